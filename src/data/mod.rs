//! What users train on and score, with its readers.

mod corpus;
mod dataset;
mod labelled;
mod options;
mod plain;

mod tree;
mod treebank;

pub use corpus::{Corpus, Sequence, Word};
pub use dataset::{Dataset, Observations, Table};
pub use options::DataOptions;
pub use plain::{TextOptions, read_text_corpus};
pub use tree::{Tree, TreeBuilder};
pub use treebank::{Cleaning, FunctionTags, clean_treebank, read_treebank};
