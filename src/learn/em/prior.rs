//! Dirichlet priors: pseudo-counts, and mean-field Bayes (Kurihara and Sato, "Variational Bayesian Grammar
//! Induction for Natural Language").
//!
//! The K free rules of a head divide the mass m that its pins leave, as p(r) = m φ(r). With expected counts
//! c(r) that sum to C, both methods set φ(r) = (c(r) + α) / (C + K α). They differ in the weights w of the
//! next E step, and in what never falls:
//!
//! ```text
//! pseudo-counts   w(r) = p(r)                                ln Z + α Σ ln φ(r)
//! variational     w(r) = m exp(ψ(c(r) + α) - ψ(C + K α))     ln Z - Σ c(r) ln(w(r) / m) + Σ ln(B(c + α) / B(α))
//! ```
//!
//! Z is the corpus's weight under w, and B the multivariate beta function of a head. The second is the
//! evidence bound of the parses that w gives, with the best Dirichlet for them, so it holds for any w.

use crate::grammar::Grammar;
use crate::learn::free_rules::{FreeRules, free_rules, maximise};
use crate::stats::ln_gamma;

/// A rule this rare whose weight no `f64` holds gets 0, which keeps the engines on their fast numbers.
const NEGLIGIBLE_COUNT: f64 = 1e-14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prior {
    None,
    PseudoCounts(f64),
    Variational(f64),
}

impl Prior {
    /// The trace column of the objective, unless that is the likelihood.
    pub fn column(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::PseudoCounts(_) => Some("log_posterior"),
            Self::Variational(_) => Some("variational_bound"),
        }
    }

    /// Probabilities that are positive for just the rules that can ever have weight.
    pub fn support(self, grammar: &Grammar) -> Vec<f64> {
        let written = grammar.probabilities();
        if self == Self::None {
            return written.to_vec();
        }
        maximise(grammar, written, &vec![1.0; written.len()])
    }

    pub fn update(self, grammar: &Grammar, current: &[f64], counts: &[f64]) -> Vec<f64> {
        let alpha = match self {
            Self::None => 0.0,
            Self::PseudoCounts(alpha) | Self::Variational(alpha) => alpha,
        };
        maximise(grammar, current, &counts.iter().map(|count| count + alpha).collect::<Vec<_>>())
    }

    /// What the objective adds to ln Z, where `log_weights` gave `counts`.
    pub fn penalty(self, grammar: &Grammar, log_weights: &[f64], counts: &[f64]) -> f64 {
        let of_head = |free: FreeRules| {
            let log_share = |rule: usize| log_weights[rule] - free.mass.ln();
            let rules = free.rules.iter().copied();
            match self {
                Self::None => 0.0,
                Self::PseudoCounts(alpha) => alpha * rules.map(log_share).sum::<f64>(),
                Self::Variational(alpha) => {
                    let rising = |from: f64, count: f64| ln_gamma(from + count) - ln_gamma(from);
                    let used = rules.filter(|&rule| counts[rule] > 0.0);
                    let total = used.clone().map(|rule| counts[rule]).sum();
                    let own = used.map(|rule| rising(alpha, counts[rule]) - counts[rule] * log_share(rule));
                    own.sum::<f64>() - rising(alpha * free.rules.len() as f64, total)
                }
            }
        };
        free_rules(grammar).map(of_head).sum()
    }
}

/// ln w. Under a small prior w itself is out of range: ψ(1e-5) is about -100,000.
pub fn mean_field_weights(grammar: &Grammar, alpha: f64, counts: &[f64]) -> Vec<f64> {
    let mut log_weights = logarithms(grammar.probabilities());
    for free in free_rules(grammar) {
        let of_head = digamma(free.rules.iter().map(|&rule| counts[rule] + alpha).sum());
        for rule in free.rules {
            let log_weight = free.mass.ln() + (digamma(counts[rule] + alpha) - of_head);
            let is_dead = counts[rule] < NEGLIGIBLE_COUNT && log_weight < f64::MIN_POSITIVE.ln();
            log_weights[rule] = if is_dead { f64::NEG_INFINITY } else { log_weight };
        }
    }
    log_weights
}

pub fn logarithms(probabilities: &[f64]) -> Vec<f64> {
    probabilities.iter().map(|probability| probability.ln()).collect()
}

/// ψ(x) for x > 0: by ψ(x) = ψ(x + 1) - 1/x up to where the asymptotic series is exact to rounding.
fn digamma(mut x: f64) -> f64 {
    const SERIES: [f64; 5] = [1.0 / 12.0, -1.0 / 120.0, 1.0 / 252.0, -1.0 / 240.0, 1.0 / 132.0];
    let mut steps = 0.0;
    while x < 16.0 {
        steps += x.recip();
        x += 1.0;
    }
    let tail = SERIES.iter().rev().fold(0.0, |tail, coefficient| (tail + coefficient) / (x * x));
    x.ln() - 0.5 / x - tail - steps
}

#[cfg(test)]
mod tests {
    use super::digamma;

    #[test]
    fn digamma_has_its_known_values() {
        let at_one = -0.577_215_664_901_532_9;
        let harmonic: f64 = (1..100).map(|n| f64::from(n).recip()).sum();
        let near_zero = -1e5 + at_one + 1e-5 * std::f64::consts::PI.powi(2) / 6.0;
        for (x, value) in
            [(1.0, at_one), (0.5, at_one - 4f64.ln()), (100.0, at_one + harmonic), (1e-5, near_zero)]
        {
            assert!((digamma(x) / value - 1.0).abs() < 1e-14, "{x}");
        }
    }
}
