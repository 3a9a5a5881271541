//! The `.pcfg` dialect, a superset of NLTK's.
//!
//! `lexer` cuts a line into tokens, and `parser` makes alternatives of them. A line with an error is left
//! out, and reading goes on with the next.

mod lexer;
mod parser;
#[cfg(test)]
mod tests;
mod writer;

pub(super) use lexer::ARROWS;
pub(super) use parser::parse;
pub use writer::{decimal_text, label_text, terminal_text, weight_text, write_pcfg};

use super::{Dialect, Grammar};
use crate::diagnostic::Reading;

/// `start` overrides both `%start` and the first rule's head.
pub fn read_pcfg(text: &str, start: Option<&str>) -> Reading<Grammar> {
    super::read(text, Dialect::Pcfg, start)
}
