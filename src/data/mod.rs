//! What users train on and score, with its readers.

mod corpus;

pub use corpus::{Corpus, Sequence, Word};
