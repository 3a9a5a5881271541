//! Groups of flags that several commands share.

use crate::infer::EngineChoice;

#[derive(Clone, Debug, clap::Args)]
pub struct GrammarFlags {
    /// The start symbol [default: the grammar's own]
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true, help_heading = "Grammar")]
    pub start: Option<String>,
    /// The inference engine; auto takes the cheaper one
    #[arg(long, value_enum, default_value_t, help_heading = "Grammar")]
    pub engine: EngineChoice,
}

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct TextFlags {
    /// Take each character that is not a space as a token
    #[arg(long, help_heading = "Text")]
    pub chars: bool,
    /// Turn the text into lower case
    #[arg(long, help_heading = "Text")]
    pub lowercase: bool,
}
