//! One chain of EM, in memory.

use rand::SeedableRng;

use super::{Corpus, Error, Grammar};
use crate::infer::EngineChoice;
use crate::learn::Learner;
use crate::learn::em::{Em, EmProblem, EmSettings};
use crate::memory::Bytes;
use crate::stats::Random;

/// The settings of [`Grammar::train_em`]. Start from `default()` and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmOptions {
    /// The most updates to make; 1,000 by default.
    pub iterations: usize,
    /// Stop when gains fall below this fraction of the log-likelihood; 1e-7 by default. 0 never stops early.
    pub tolerance: f64,
    /// Multiply each starting probability by exp(`jitter` * a standard normal); from 0, the default, to 10.
    pub jitter: f64,
    /// The seed of the jitter; 0 by default.
    pub seed: u64,
}

impl Default for EmOptions {
    fn default() -> Self {
        Self { iterations: 1000, tolerance: EmSettings::default().tolerance, jitter: 0.0, seed: 0 }
    }
}

/// The result of [`Grammar::train_em`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training {
    /// The grammar after the last update.
    pub grammar: Grammar,
    /// The log-likelihood before each update, over the sequences that have a parse.
    pub log_likelihoods: Vec<f64>,
    /// Whether the tolerance was met.
    pub converged: bool,
    /// Sequences left out, unused nonterminals, a symmetric start; one line each, for people to read.
    pub warnings: Vec<String>,
}

impl Grammar {
    /// Fits the probabilities to a corpus by expectation-maximisation, as `espalier train em` does.
    ///
    /// # Errors
    /// If no sequence has a parse, an option is out of range, or the work would need more than half of the
    /// memory of the machine or container.
    pub fn train_em(&self, corpus: &Corpus, options: &EmOptions) -> Result<Training, Error> {
        let settings = EmSettings {
            tolerance: options.tolerance,
            jitter: Some(options.jitter),
            ..EmSettings::default()
        };
        let (grammar, limit) = (self.inner.clone(), Bytes::limit());
        let problem = EmProblem::new(grammar, &corpus.0, None, EngineChoice::Auto, limit, &settings, 1);
        let problem = problem.map_err(Error::new)?;
        let warnings = problem.notices().iter().map(ToString::to_string).collect();
        let mut em = Em::new(problem, 0, Random::seed_from_u64(options.seed));
        let (mut log_likelihoods, mut converged) = (Vec::new(), false);
        while !converged && log_likelihoods.len() < options.iterations {
            let step = em.iterate().map_err(Error::new)?;
            log_likelihoods.push(step.log_likelihood);
            converged = step.converged;
        }
        let grammar = Grammar { inner: em.learned(), warnings: Vec::new() };
        Ok(Training { grammar, log_likelihoods, converged, warnings })
    }
}
