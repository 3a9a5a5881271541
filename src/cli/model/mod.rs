//! The MODEL of a command: a grammar, or a session of any learner.

mod grammar;
pub mod tig;
mod vhmm;

pub use grammar::{Loaded, grammar_source, load_grammar};
pub use vhmm::{Trained, vhmm_session};

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::flags::{GrammarFlags, TextFlags};
use crate::session::{Method, Session};

#[derive(Debug, clap::Args)]
pub struct ModelAndData {
    /// A grammar file, or a session, which reads the data as it read its own
    pub model: PathBuf,
    /// One sequence a line; - is standard input
    pub data: PathBuf,
    #[command(flatten)]
    pub grammar: GrammarFlags,
    #[command(flatten)]
    pub text: TextFlags,
}

fn session_of(model: &Path, is_wanted: fn(&Method) -> bool) -> Result<Option<Session>> {
    let session = model.is_dir().then(|| Session::open(model)).transpose()?;
    Ok(session.filter(|session| is_wanted(&session.settings().method)))
}

/// Each flag comes with whether it was given.
pub fn refuse_grammar_flags(session: &Session, flags: &[(&str, bool)]) -> Result<()> {
    match flags.iter().find(|(_, is_given)| *is_given) {
        Some((flag, _)) => {
            let method = &session.settings().method;
            let kind = if method.is_tig() { "context-free grammars" } else { "grammars" };
            bail!("{flag} is for {kind}, and this is a run of `train {}`; leave it out", method.name())
        }
        None => Ok(()),
    }
}
