//! The verdicts on a grammar.

use super::Grammar;
use crate::analysis;

/// What can be said of a grammar without any data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Whether all derivations end.
    pub soundness: Soundness,
    /// The probability that a derivation from the start symbol ends.
    pub termination: f64,
    /// Whether the grammar is left-acyclic, and so equal to a hierarchical HMM.
    pub lag: bool,
    /// Whether no nonterminal embeds itself, so that time can be linear in a sequence's length.
    pub linear_time: bool,
}

/// Whether the probabilities of a grammar's sentences sum to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Soundness {
    /// Sound, and derivations have a finite mean size.
    Subcritical,
    /// Sound, but derivations have an infinite mean size.
    Critical,
    /// Some probability is lost to derivations that never end.
    Unsound,
    /// Too close to call, and too large for exact arithmetic.
    Undecided,
}

impl Grammar {
    /// Judges the grammar as `espalier check` does.
    pub fn check(&self) -> Check {
        let report = analysis::analyse(&self.inner);
        Check {
            soundness: match report.soundness {
                analysis::Soundness::Subcritical => Soundness::Subcritical,
                analysis::Soundness::Critical => Soundness::Critical,
                analysis::Soundness::Unsound => Soundness::Unsound,
                analysis::Soundness::Undecided => Soundness::Undecided,
            },
            termination: report.termination[self.inner.start().index()],
            lag: report.lag_cycle.is_none(),
            linear_time: report.linear_time(),
        }
    }
}
