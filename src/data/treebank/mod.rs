//! Trees in brackets, as in the Penn Treebank. Reading keeps them as they are; cleaning is a later step.

mod clean;
mod reader;
#[cfg(test)]
mod tests;

pub use clean::{Cleaning, clean_held_out, clean_treebank};
pub use reader::{PlacedTree, looks_like_treebank, read_placed_trees, read_treebank};
