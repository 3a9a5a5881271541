//! What can be said of a grammar without any data.

mod fixed_point;
mod graph;
mod lint;
mod resolvent;
mod structure;

pub use fixed_point::{empty_probabilities, termination_probabilities};
pub use lint::lint;
pub use structure::{Recursion, SelfEmbedding, Structure};
