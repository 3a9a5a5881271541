//! The linear-time engine, for every grammar without self-embedding.
//!
//! Such a grammar is a finite automaton whose states are the stacks of what is still to be produced
//! (Wakabayashi's absolute path states, merged where they have the same future). [`choices`] factors
//! the rules, [`unfold`] lists the stacks, [`network`] removes most silent arcs, and [`sweep`] and
//! [`counts`] run forward-backward over what is left.

mod assemble;
mod choices;
mod counts;
mod emissions;
mod forest;
mod network;
mod prefix;
mod sweep;
mod trimmed;
mod unfold;
mod walker;

pub use network::Network;
pub use prefix::Prefixes;
pub use unfold::TooManyStates;
pub use walker::Walker;
