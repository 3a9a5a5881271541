//! Markov chains over the trees of a corpus, under a grammar whose probabilities have Dirichlet priors.
//!
//! [`Counts`] holds the prior and the uses of each rule, and [`Chain`] resamples one tree after another.

mod chain;
mod counts;
#[cfg(test)]
mod tests;

pub use chain::{Chain, Sampler};
pub use counts::{Counts, Share};
