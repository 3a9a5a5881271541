//! Groups of flags that several commands share.

use std::num::NonZeroUsize;

use anyhow::{Result, bail};

use crate::analysis::Structure;
use crate::data::{DataOptions, TextOptions};
use crate::grammar::Grammar;
use crate::infer::EngineChoice;

#[derive(Clone, Debug, clap::Args)]
pub struct GrammarFlags {
    /// The start symbol [default: the grammar's own]
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true, help_heading = "Grammar")]
    pub start: Option<String>,
    /// How to sum over parses; auto takes the cheaper way that the grammar allows
    #[arg(long, value_enum, default_value_t, help_heading = "Grammar")]
    pub engine: EngineChoice,
}

impl GrammarFlags {
    /// For a command that runs no engine, and still must not let `--engine linear` pass where it cannot hold.
    pub fn check_engine(&self, grammar: &Grammar) -> Result<()> {
        if self.engine == EngineChoice::Linear
            && let Some(witness) = Structure::new(grammar).self_embedding(grammar)
        {
            bail!("the linear engine cannot take this grammar: {}", witness.describe(grammar));
        }
        Ok(())
    }

    /// Each flag, with whether it was given.
    pub fn given(&self) -> [(&'static str, bool); 2] {
        [("--start", self.start.is_some()), ("--engine", self.engine != EngineChoice::default())]
    }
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

impl TextFlags {
    pub fn options(self) -> TextOptions {
        TextOptions { chars: self.chars, lowercase: self.lowercase }
    }

    /// For new data under a trained model, whose own options hold too.
    pub fn over(self, trained: TextOptions) -> TextOptions {
        TextOptions { chars: self.chars || trained.chars, lowercase: self.lowercase || trained.lowercase }
    }
}

#[derive(Clone, Debug, clap::Args)]
pub struct TableFlags {
    /// The columns to model, by name or number [default: the numeric ones, less constants, counters and dates]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Tables")]
    columns: Vec<String>,
    /// A new sequence starts where this column changes
    #[arg(long, value_name = "C", help_heading = "Tables")]
    sequence_column: Option<String>,
    /// Labels the time axis; a step back or a gap starts a new sequence
    #[arg(long, value_name = "C", help_heading = "Tables")]
    time_column: Option<String>,
    /// Gold labels, for display and scoring only
    #[arg(long, value_name = "C", help_heading = "Tables")]
    label_column: Option<String>,
}

#[derive(Clone, Debug, clap::Args)]
pub struct DataFlags {
    #[command(flatten)]
    pub text: TextFlags,
    #[command(flatten)]
    pub table: TableFlags,
}

impl DataFlags {
    pub fn options(&self) -> DataOptions {
        let TableFlags { columns, sequence_column, time_column, label_column } = self.table.clone();
        let text = self.text.options();
        DataOptions { columns, sequence_column, time_column, label_column, text }
    }

    /// For new data under a trained model: what is not given is as it was in training.
    pub fn over(&self, trained: &DataOptions) -> DataOptions {
        let (given, trained) = (self.options(), trained.clone());
        DataOptions {
            columns: if given.columns.is_empty() { trained.columns } else { given.columns },
            sequence_column: given.sequence_column.or(trained.sequence_column),
            time_column: given.time_column.or(trained.time_column),
            label_column: given.label_column,
            text: self.text.over(trained.text),
        }
    }
}

pub fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give a whole number, 1 or more")
}
