//! The k best derivations of a forest, found lazily.
//!
//! Any derivation is the best one with a few *detours*: places where it takes a worse edge than the
//! best. Each derivation that is given out proposes its successors, by making its last detour one edge
//! worse or by adding a detour after that one (Lawler, "A procedure for computing the K best solutions
//! to discrete optimization problems"). Cycles need no special care.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::forest::{Edge, Explorer, Forest};
use super::number::{Best, Semiring};
use crate::grammar::RuleId;

/// Asks for this many derivations, best first.
pub struct Ranking(pub usize);

/// At its `step`th node, a derivation takes the edge of this `rank`.
#[derive(Clone, Copy)]
struct Detour {
    step: usize,
    rank: usize,
}

impl Explorer<Best> for Ranking {
    type Output = Vec<Vec<RuleId>>;

    fn explore(self, forest: &mut impl Forest<Weight = Best, Derivation = Vec<RuleId>>) -> Self::Output {
        best_derivations(forest, self.0)
    }
}

/// At most `wanted`, best first.
pub fn best_derivations<F: Forest<Weight = Best>>(forest: &mut F, wanted: usize) -> Vec<F::Derivation> {
    match (forest.root(), wanted) {
        (None, _) | (_, 0) => Vec::new(),
        (Some(root), 1) => vec![forest.derive(root, best_edge)],
        (Some(root), _) => ranked(forest, root, wanted),
    }
}

fn best_edge<F: Forest<Weight = Best>>(forest: &mut F, node: F::Node) -> Edge<F::Node, F::Label> {
    let mut best = (Best::ZERO, None);
    forest.edges(node, |weight, edge| {
        if weight.0 > best.0.0 {
            best = (weight, Some(edge));
        }
    });
    best.1.expect("a node with weight has an edge with weight")
}

fn ranked<F: Forest<Weight = Best>>(forest: &mut F, root: F::Node, wanted: usize) -> Vec<F::Derivation> {
    let mut sorted_edges = FxHashMap::default();
    let mut found = Vec::new();
    // By loss against the best derivation, whose bits sort as it does, and then by age.
    let mut candidates: BTreeMap<(u64, usize), Vec<Detour>> = BTreeMap::from([((0, 0), Vec::new())]);
    let mut proposed = 0;
    while found.len() < wanted
        && let Some(((loss, _), detours)) = candidates.pop_first()
    {
        let room = wanted - found.len() - 1;
        let (mut step, mut taken) = (0, 0);
        found.push(forest.derive(root, |forest, node| {
            let edges = sorted_edges.entry(node).or_insert_with(|| best_edges(forest, node, wanted));
            let earlier = &detours[..taken];
            let rank =
                detours.get(taken).filter(|detour| detour.step == step).map_or(0, |detour| detour.rank);
            taken += usize::from(rank > 0);
            if taken == detours.len()
                && let Some((worse, _)) = edges.get(rank + 1)
            {
                proposed += 1;
                let loss = f64::from_bits(loss) + (edges[rank].0 - worse);
                candidates.insert(
                    (loss.to_bits(), proposed),
                    [earlier, &[Detour { step, rank: rank + 1 }]].concat(),
                );
                if candidates.len() > room {
                    candidates.pop_last();
                }
            }
            step += 1;
            edges[rank].1
        }));
    }
    found
}

type Scored<F> = (f64, Edge<<F as Forest>::Node, <F as Forest>::Label>);

fn best_edges<F: Forest<Weight = Best>>(forest: &mut F, node: F::Node, most: usize) -> Box<[Scored<F>]> {
    let mut edges = Vec::new();
    forest.edges(node, |weight, edge| edges.extend((!weight.is_zero()).then_some((weight.0, edge))));
    edges.sort_by(|first, second| second.0.total_cmp(&first.0));
    edges.truncate(most);
    edges.into()
}
