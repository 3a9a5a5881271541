//! The `.lt` and `.gr` dialects. Their symbols are bare: a terminal is whatever heads no rule.

mod reader;

pub use reader::parse;

const ARROW: &str = "-->";
/// The start symbol of a `.gr` file.
const ROOT: &str = "ROOT";
