//! A walk down a forest that takes each edge in proportion to its weight.

use rand::RngExt;

use crate::grammar::RuleId;
use crate::infer::forest::{Explorer, Forest};
use crate::infer::number::Real;
use crate::stats::Random;

/// Gives None where there is no parse, or where its probability may have underflowed.
pub struct Drawing<'a>(pub &'a mut Random);

impl<T: Real> Explorer<T> for Drawing<'_> {
    type Output = Option<Vec<RuleId>>;

    fn explore(self, forest: &mut impl Forest<Weight = T, Derivation = Vec<RuleId>>) -> Self::Output {
        let root = forest.root()?;
        let mut total = T::ZERO;
        forest.edges(root, |weight, _| total = total.plus(weight));
        if !total.is_trusted() {
            return None;
        }
        let mut edges = Vec::new();
        Some(forest.derive(root, |forest, node| {
            let mut total = T::ZERO;
            edges.clear();
            forest.edges(node, |weight, edge| {
                if !weight.is_zero() {
                    total = total.plus(weight);
                    edges.push((total, edge));
                }
            });
            let last = edges.len() - 1;
            let level = if last > 0 { self.0.random::<f64>() } else { 0.0 };
            edges[edges[..last].partition_point(|(sum, _)| sum.share_of(total) <= level)].1
        }))
    }
}
