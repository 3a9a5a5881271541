//! Tree insertion grammars (Shindo, Fujino and Nagata, "Statistical Tree Insertion Grammar Model based on the
//! Pitman-Yor Process").
//!
//! `base` binarises a treebank and reads a grammar off it. `fragments` samples the elementary trees over that,
//! and `latent` learns refinements of its symbols. `parser` puts all three to work on a `forest`.

mod base;
mod derivation;
mod forest;
mod fragments;
mod latent;
mod learner;
mod parser;
mod problem;
mod settings;
#[cfg(test)]
mod tests;

pub use derivation::Derivation;
pub use fragments::Role;
pub use learner::{Tig, elementary_trees};
pub use parser::{Parsed, TigParser, Using};
pub use problem::TigProblem;
pub use settings::TigSettings;
