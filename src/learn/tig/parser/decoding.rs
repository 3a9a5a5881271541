//! What each edge of a forest is worth.
//!
//! The tree insertion grammar and each latent grammar say how likely an edge is, given its item. The weighted
//! geometric mean of those makes one distribution over the forest's trees. The parse is the tree whose
//! brackets have the largest sum of posterior - price under it.

use super::{TigParser, Using};
use crate::learn::tig::forest::{Below, Forest};
use crate::learn::tig::fragments::Decomposition;
use crate::learn::tig::latent::Sums;

/// The first latent grammar prunes at this posterior, which makes all other grammars cheap.
const LEAST_REFINED_POSTERIOR: f64 = 1e-6;
/// Beside that of all latent grammars together.
const WEIGHT_OF_FRAGMENTS: f64 = 0.3;
/// Keeps one grammar from ruling an edge out alone.
const FLOOR: f64 = 1e-12;
/// About half the F1 that is to be expected, which is where a bracket begins to pay.
const PRICE_OF_A_BRACKET: f64 = 0.4;
const WEIGHT_OF_AN_EDGE: f64 = 0.01;

impl TigParser {
    pub(super) fn base_posteriors(&self, forest: &Forest) -> Vec<f64> {
        forest.posteriors(
            &forest.edges.iter().map(|edge| self.problem.base.weight(edge).ln()).collect::<Vec<_>>(),
        )
    }

    fn fragment_posteriors(&self, forest: &Forest) -> Option<Vec<f64>> {
        let (annotated, origins) = self.problem.annotated.forest(&self.problem.base, forest);
        let (mut sums, mut posteriors) = (Decomposition::default(), vec![0.0; forest.edges.len()]);
        sums.sum(&self.problem.annotated, &self.mean, &annotated).is_finite().then(|| {
            sums.posteriors(&annotated)
                .into_iter()
                .zip(origins)
                .for_each(|(share, edge)| posteriors[edge] += share);
            posteriors
        })
    }

    /// What is left of the forest, and the score of each edge.
    pub(super) fn scored(&self, mut forest: Forest) -> (Forest, Vec<f64>) {
        let mut sums = Sums::default();
        if let Some(posteriors) =
            self.latent.first().and_then(|it| sums.posteriors(&self.problem, it, &forest))
        {
            forest = forest.pruned(&posteriors, LEAST_REFINED_POSTERIOR);
        }
        let latent =
            self.latent.iter().filter_map(|grammar| sums.posteriors(&self.problem, grammar, &forest));
        let mut opinions: Vec<(f64, Vec<f64>)> = latent.map(|posteriors| (1.0, posteriors)).collect();
        if matches!(self.using, Using::All | Using::Fragments) {
            let weight = (opinions.len() as f64 * WEIGHT_OF_FRAGMENTS).max(1.0);
            opinions.extend(self.fragment_posteriors(&forest).map(|posteriors| (weight, posteriors)));
        }
        if opinions.is_empty() {
            opinions.push((1.0, self.base_posteriors(&forest)));
        }
        let total: f64 = opinions.iter().map(|(weight, _)| weight).sum();
        let mut log_weights = vec![0.0; forest.edges.len()];

        for (weight, posteriors) in &opinions {
            for item in &forest.items {
                let reached: f64 = posteriors[item.edges()].iter().map(|posterior| posterior + FLOOR).sum();
                item.edges().for_each(|edge| {
                    log_weights[edge] += weight / total * ((posteriors[edge] + FLOOR) / reached).ln()
                });
            }
        }

        let scores = self.bracket_scores(&forest, &forest.posteriors(&log_weights));
        (forest, scores)
    }

    /// A bracket is worth its posterior less a price. The edge's own posterior chooses tags, and breaks ties.
    pub(super) fn bracket_scores(&self, forest: &Forest, posteriors: &[f64]) -> Vec<f64> {
        let mut scores: Vec<f64> =
            posteriors.iter().map(|posterior| WEIGHT_OF_AN_EDGE * (posterior + FLOOR).ln()).collect();
        for item in &forest.items {
            let is_bracket = |edge: &usize| {
                !self.problem.base.labels[item.symbol.index()].is_added()
                    && !matches!(forest.edges[*edge].below, Below::Word(_))
            };
            let posterior: f64 = item.edges().filter(is_bracket).map(|edge| posteriors[edge]).sum();
            item.edges().filter(is_bracket).for_each(|edge| scores[edge] += posterior - PRICE_OF_A_BRACKET);
        }
        scores
    }
}
