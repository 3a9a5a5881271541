//! Probabilistic grammars and hidden Markov models.

mod analysis;
mod cli;
mod data;
mod diagnostic;
mod examples;
mod grammar;
mod infer;
mod input;
mod learn;
mod memory;
mod names;
mod session;
mod text;
mod tui;

#[doc(hidden)]
pub use cli::run as run_command_line;
