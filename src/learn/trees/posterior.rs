//! The posterior of each rule's probability, over many sweeps.
//!
//! Given the trees, its mean and its mean square have closed forms. Their averages over the sweeps estimate the
//! posterior's own, and a credible interval is that of the Beta distribution with the same two moments.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Counts, MISFIT};
use crate::grammar::{Grammar, RuleId};
use crate::learn::saved::{IMPOSSIBLE, is_share_of, is_sweep_count};
use crate::stats::Beta;

/// What a 95% interval leaves out on each side.
const TAIL: f64 = 0.025;

#[derive(Clone, Serialize, Deserialize)]
pub struct Posterior {
    sweeps: u64,
    /// For each rule, summed over the sweeps.
    means: Vec<f64>,
    squares: Vec<f64>,
}

impl Posterior {
    pub fn new(rules: usize) -> Self {
        Self { sweeps: 0, means: vec![0.0; rules], squares: vec![0.0; rules] }
    }

    pub fn add(&mut self, counts: &Counts) {
        self.sweeps += 1;
        let weights = counts.weights();
        self.means.iter_mut().enumerate().for_each(|(rule, sum)| *sum += weights.of(RuleId::new(rule)));
        self.squares.iter_mut().zip(counts.mean_squares()).for_each(|(sum, square)| *sum += square);
    }

    /// A saved one, if it is of a grammar with so many rules.
    pub fn checked(self, rules: usize) -> Result<Self> {
        ensure!(self.means.len() == rules && self.squares.len() == rules, MISFIT);
        let mut sums = self.means.iter().chain(&self.squares);
        ensure!(
            is_sweep_count(self.sweeps) && sums.all(|&sum| is_share_of(sum, self.sweeps as f64)),
            IMPOSSIBLE
        );
        Ok(self)
    }

    pub fn means(&self) -> Vec<f64> {
        self.averages(&self.means)
    }

    pub fn mean_squares(&self) -> Vec<f64> {
        self.averages(&self.squares)
    }

    fn averages(&self, sums: &[f64]) -> Vec<f64> {
        sums.iter().map(|sum| sum / self.sweeps.max(1) as f64).collect()
    }
}

/// A learned grammar, and how sure its probabilities are.
pub struct LearnedRules {
    pub grammar: Grammar,
    /// For each rule, if the probabilities are posterior means.
    pub mean_squares: Option<Vec<f64>>,
}

impl From<Grammar> for LearnedRules {
    fn from(grammar: Grammar) -> Self {
        Self { grammar, mean_squares: None }
    }
}

impl LearnedRules {
    /// The central 95% credible interval of each rule's probability.
    pub fn intervals(&self) -> Option<Vec<(f64, f64)>> {
        let interval = |(&mean, &square): (&f64, &f64)| {
            let beta = Beta::with_moments(mean, square);
            beta.map_or((mean, mean), |beta| (beta.quantile(TAIL), beta.quantile(1.0 - TAIL)))
        };
        Some(self.grammar.probabilities().iter().zip(self.mean_squares.as_ref()?).map(interval).collect())
    }
}
