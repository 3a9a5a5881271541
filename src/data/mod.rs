//! What users train on and score, with its readers.

mod corpus;
mod dataset;
mod fasta;
mod format;
mod labelled;
mod options;
mod plain;
mod series;
mod table;
mod tagged;
#[cfg(test)]
mod tests;

mod tree;
mod treebank;

pub use corpus::{Corpus, Sequence, Word};
pub use dataset::{Dataset, Observations, Table};
pub use format::{DataFormat, read_corpus, read_dataset};
pub use options::DataOptions;
pub use plain::{TextOptions, read_text_corpus};
pub use series::Series;
pub use table::Sheet;
pub use tree::{Node, Tree, TreeBuilder, Visit};
pub use treebank::{
    Cleaning, PlacedTree, clean_held_out, clean_treebank, looks_like_treebank, read_placed_trees,
    read_treebank,
};
