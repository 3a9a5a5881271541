//! Inference under a grammar: likelihood and expected rule counts.
//!
//! An [`Engine`] compiles a grammar's structure once, as an automaton ([`linear`]) or as tables for a
//! [`chart`]. Both leave their weights as formulas in a [`circuit`], so that a [`Model`] with new
//! probabilities costs one pass over it. The [`schedule`] then runs either engine over [`Sentences`].

mod chart;
mod circuit;
mod empties;
mod engine;
mod kernel;
mod linear;
mod model;
mod no_parse;
mod number;
mod rows;
mod schedule;
mod sentences;
mod silent;
#[cfg(test)]
mod tests;
mod trimmed;

pub use engine::{Engine, EngineChoice, EngineError, EngineKind};
pub use model::Model;
pub use sentences::Sentences;
