//! How well a treebank pins a rule down.
//!
//! Each of the n uses of a head is a trial. For the relative frequency p, Wilson's interval is
//!
//! ```text
//! (n p + z²/2 ± z sqrt(n p (1 - p) + z²/4)) / (n + z²)
//! ```
//!
//! Setting the part after ± to a given precision leaves a quadratic in n.

use std::fmt;
use std::str::FromStr;

use super::Moment;
use crate::grammar::Grammar;

/// The normal quantile for 95%.
const Z: f64 = 1.959_963_984_540_054;

/// The 95% interval of a probability, after at least one trial.
pub fn wilson_interval(successes: u64, trials: u64) -> [f64; 2] {
    let low = |successes: u64| {
        let (k, n) = (successes as f64, trials as f64);
        // The lower end without its subtraction, so that it is exactly 0 for no success.
        k * k / n / (k + Z * Z / 2.0 + Z * (k * (n - k) / n + Z * Z / 4.0).sqrt())
    };
    [low(successes), 1.0 - low(trials - successes)]
}

/// Half the width of a 95% interval.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Precision(f64);

impl Precision {
    /// For a rule whose head is used so often in an average tree. Not a number if that is infinite.
    pub fn trees_needed(self, probability: f64, head_uses: f64) -> f64 {
        if head_uses == 0.0 {
            return f64::INFINITY;
        }
        let (variance, square) = (probability * (1.0 - probability), self.0 * self.0);
        let root = (variance * variance + square * (1.0 - 4.0 * variance)).sqrt();
        let trials = Z * Z * ((variance + root) / (2.0 * square) - 1.0);
        if head_uses.is_finite() { (trials / head_uses).ceil() } else { f64::NAN }
    }

    /// For each rule, from the expected `uses` of all.
    pub fn trees_needed_by_rule(self, grammar: &Grammar, uses: &[Moment]) -> Vec<f64> {
        let mut heads = vec![0.0; grammar.nonterminal_count()];
        let rules = || grammar.rules().iter().map(|rule| rule.head.index()).zip(uses);
        rules().for_each(|(head, uses)| heads[head] += uses.mean);
        rules().map(|(head, uses)| self.trees_needed(uses.mean / heads[head], heads[head])).collect()
    }
}

impl Default for Precision {
    fn default() -> Self {
        Self(0.01)
    }
}

impl FromStr for Precision {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let value = text.parse().ok().filter(|value| (1e-9..0.5).contains(value));
        value.map(Self).ok_or("write a number from 1e-9 to below 0.5, such as 0.01")
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "±{}", self.0)
    }
}
