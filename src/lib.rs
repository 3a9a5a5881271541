//! Probabilistic context-free grammars: load one, check it, score sequences and train it by EM.
//!
//! ```
//! use espalier::{Corpus, EmOptions, Grammar, Soundness};
//!
//! let grammar = Grammar::from_pcfg("S -> S S [0.6] | 'a' [0.4]")?;
//! let check = grammar.check();
//! assert_eq!(check.soundness, Soundness::Unsound);
//! assert!((check.termination - 2.0 / 3.0).abs() < 1e-9);
//!
//! let corpus = Corpus::from_text("a\na a\na a a")?;
//! let scores = grammar.score(&corpus)?;
//! assert!((scores[0].log_probability - 0.4_f64.ln()).abs() < 1e-9);
//!
//! let mut options = EmOptions::default();
//! options.iterations = 50;
//! let training = grammar.train_em(&corpus, &options)?;
//! assert!(training.converged);
//! assert_eq!(training.grammar.check().soundness, Soundness::Subcritical);
//! print!("{}", training.grammar.to_pcfg());
//! # Ok::<(), espalier::Error>(())
//! ```
//!
//! Nothing here reads a file or prints. Work is spread over all cores, and results do not depend on how many.

#![warn(missing_docs)]

mod analysis;
mod api;
mod cli;
mod data;
mod diagnostic;
mod eval;
mod examples;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(all(test, not(fuzzing)))]
mod fuzzing;
mod grammar;
mod infer;
mod input;
mod learn;
mod memory;
mod names;
mod plot;
mod scoring;
mod session;
mod stats;
mod text;
mod tui;

pub use api::{Check, Corpus, EmOptions, Error, Grammar, Parse, Score, Soundness, Training};
// For the binary alone: it is no part of the API.
#[doc(hidden)]
pub use cli::run as run_command_line;
