//! What users train on and score, with its readers.

mod corpus;
mod plain;

mod tree;

pub use corpus::{Corpus, Sequence};
pub use plain::{TextOptions, read_text_corpus};
pub use tree::{Tree, TreeBuilder};
