//! The `.lt` and `.gr` dialects. Their symbols are bare: a terminal is whatever heads no rule.

mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use reader::parse;
pub use writer::write;

const ARROW: &str = "-->";
/// The start symbol of a `.gr` file.
const ROOT: &str = "ROOT";
