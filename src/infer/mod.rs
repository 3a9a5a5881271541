//! Inference under a grammar: likelihood, expected rule counts, parses and surprisal.
//!
//! An [`Engine`] compiles a grammar's structure once, as an automaton ([`linear`]) or as tables for a
//! [`chart`]. Both leave their weights as formulas in a [`circuit`], so that a [`Model`] with new
//! probabilities costs one pass over it. The [`schedule`] then runs either engine over [`Sentences`].

mod chart;
mod circuit;
mod counter;
mod empties;
mod engine;
mod forest;
mod kernel;
mod linear;
mod model;
mod no_parse;
mod number;
mod parser;
mod proposal;
mod ranking;
mod rows;
mod schedule;
mod sentences;
mod silent;
mod surprisal;
#[cfg(test)]
mod tests;
mod valuation;

pub use chart::LatticeChart;
pub use counter::{Counter, ParseCount};
pub use engine::{Engine, EngineChoice, EngineError};
pub use forest::{Edge, Forest};
pub use model::Model;
pub use number::Best;
pub use parser::Parser;
pub use proposal::{Proposal, RuleWeights};
pub use ranking::best_derivations;
pub use sentences::{Sentences, UNKNOWN_WORD, terminal_for};
