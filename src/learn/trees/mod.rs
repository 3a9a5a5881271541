//! Markov chains over the trees of a corpus, under a grammar whose probabilities have Dirichlet priors.
//!
//! [`Counts`] holds the prior and the uses of each rule, and [`Chain`] resamples one tree after another.
//! A learner is a [`Run`] of one over the [`TreeData`] that all chains share.

mod chain;
mod counts;
mod data;
mod posterior;
mod published;
mod run;
#[cfg(test)]
mod tests;

pub use chain::{Chain, Sampler};
pub use counts::{Counts, Share};
pub use data::TreeData;
pub use posterior::{LearnedRules, Posterior};
pub use published::read_trees;
pub use run::{Run, SavedRun};

const MISFIT: &str = "the checkpoint does not fit the inputs; put back those that the run began with";
