//! The `.pcfg` dialect, a superset of NLTK's.
//!
//! `lexer` cuts a line into tokens, `parser` makes alternatives of them, and `assemble` settles the
//! weights and the start symbol. A line with an error is left out, and reading goes on with the next.

mod assemble;
mod lexer;
mod parser;
#[cfg(test)]
mod tests;
mod writer;

pub use writer::{label_text, terminal_text, write_pcfg};

use super::Grammar;
use crate::diagnostic::Reading;

/// `start` overrides both `%start` and the first rule's head.
pub fn read_pcfg(text: &str, start: Option<&str>) -> Reading<Grammar> {
    let mut reading = assemble::assemble(parser::parse(text), start);
    reading.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    reading
}
