//! The trees of a forest with the highest sums of their edges' scores.

use crate::infer::{self, Best, best_derivations};
use crate::learn::tig::forest::{Edge, Forest, ItemId};

/// Up to `wanted` of them, the best first.
pub fn best_trees(forest: &Forest, scores: &[f64], wanted: usize) -> impl Iterator<Item = Forest> {
    let mut scored = Scored { forest, scores, best: Vec::with_capacity(forest.items.len()) };
    for item in &forest.items {
        scored.best.push(item.edges().map(|edge| scored.through(edge)).fold(f64::NEG_INFINITY, f64::max));
    }
    best_derivations(&mut scored, wanted).into_iter()
}

struct Scored<'a> {
    forest: &'a Forest,
    scores: &'a [f64],
    /// Of each item's best tree.
    best: Vec<f64>,
}

impl Scored<'_> {
    fn through(&self, edge: usize) -> f64 {
        self.forest.edges[edge]
            .below
            .items()
            .fold(self.scores[edge], |sum, child| sum + self.best[child.index()])
    }
}

impl infer::Forest for Scored<'_> {
    type Node = ItemId;
    /// An item and its edge.
    type Label = (ItemId, usize);
    type Weight = Best;
    type Derivation = Forest;

    fn root(&self) -> Option<ItemId> {
        Some(self.forest.root())
    }

    fn edges(&mut self, item: ItemId, mut visit: impl FnMut(Best, infer::Edge<ItemId, Self::Label>)) {
        for edge in self.forest.items[item.index()].edges() {
            let mut children = self.forest.edges[edge].below.items();
            visit(
                Best(self.through(edge)),
                infer::Edge { label: Some((item, edge)), children: [(); 3].map(|()| children.next()) },
            );
        }
    }

    fn assemble(&self, mut chosen: Vec<Self::Label>) -> Forest {
        chosen.sort_unstable();
        let mut tree = Forest::default();
        for &(item, edge) in &chosen {
            let edge = self.forest.edges[edge];
            let below = edge.below.map(|_, child| ItemId::new(chosen.partition_point(|it| it.0 < child)));
            tree.add(self.forest.items[item.index()].symbol, [Edge { below, ..edge }]);
        }
        tree
    }
}
