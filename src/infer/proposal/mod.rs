//! Draws of a sentence's tree, under weights that may change from one sentence to the next.

mod dense;
mod drawing;
mod exact;
mod formulas;
mod sliced;
mod weights;

pub use weights::RuleWeights;

use super::Engine;
use super::engine::Compiled;
use crate::grammar::{RuleId, Terminal};
use crate::stats::Random;

/// A move from a tree of a sentence to another, which is reversible with respect to the weights.
///
/// After [`Self::reweigh`], the draws depend on nothing that came before, so that resuming is exact.
pub trait Proposal: Send {
    /// Any of the weights may have changed.
    fn reweigh(&mut self, weights: &RuleWeights);

    /// The numerators of these rules have changed, and the scales of their groups. A rule may be named twice.
    fn update(&mut self, weights: &RuleWeights, changed: &[RuleId]);

    /// Trees are leftmost derivations. `current` may be empty for a proposal that is not sliced.
    /// None if the sentence has no parse.
    fn draw(
        &mut self,
        weights: &RuleWeights,
        tokens: &[Terminal],
        current: &[RuleId],
        random: &mut Random,
    ) -> Option<Vec<RuleId>>;
}

impl Engine {
    /// Independent draws from the posterior over trees. Only the groups of `weights` are looked at.
    pub fn exact_proposal(&self, weights: &RuleWeights) -> Box<dyn Proposal + '_> {
        match dense::Dense::new(self, weights) {
            Some(dense) => Box::new(dense),
            None => Box::new(exact::Exact::new(self)),
        }
    }

    /// The split-position slice sampler. It needs the chart, and is the exact proposal on the linear engine.
    pub fn sliced_proposal(&self, weights: &RuleWeights) -> Box<dyn Proposal + '_> {
        match &self.compiled {
            Compiled::Chart(chart) => Box::new(sliced::Sliced::new(self, chart, weights)),
            Compiled::Linear(_) => self.exact_proposal(weights),
        }
    }
}
