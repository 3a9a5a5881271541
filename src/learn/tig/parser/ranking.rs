//! The trees of a forest with the highest sums of their edges' scores.

use crate::learn::tig::forest::{Edge, Forest, ItemId};

#[derive(Clone, Copy)]
struct Ranked {
    score: f64,
    edge: usize,
    /// Of its children's trees.
    ranks: [usize; 2],
}

/// Up to `wanted` of them, the best first.
pub fn best_trees(forest: &Forest, scores: &[f64], wanted: usize) -> impl Iterator<Item = Forest> {
    let mut ranked: Vec<Vec<Ranked>> = Vec::with_capacity(forest.items.len());
    let no_child = [Ranked { score: 0.0, edge: 0, ranks: [0; 2] }];
    for item in &forest.items {
        let mut own = Vec::new();
        for edge in item.edges() {
            let mut children = forest.edges[edge].below.items().map(|child| &ranked[child.index()][..]);
            let [lefts, rights] = [(); 2].map(|()| children.next().unwrap_or(&no_child));
            for (i, left) in lefts.iter().enumerate() {
                // Any later pair has `wanted` better ones before it.
                for (j, right) in rights.iter().enumerate().take(wanted / (i + 1)) {
                    own.push(Ranked { score: scores[edge] + left.score + right.score, edge, ranks: [i, j] });
                }
            }
        }
        own.sort_by(|a, b| b.score.total_cmp(&a.score));
        own.truncate(wanted);
        own.shrink_to_fit();
        ranked.push(own);
    }
    (0..ranked[forest.root().index()].len()).map(move |rank| tree(forest, &ranked, rank))
}

fn tree(forest: &Forest, ranked: &[Vec<Ranked>], rank: usize) -> Forest {
    let mut chosen = vec![(forest.root(), rank)];
    let mut next = 0;
    while let Some(&(item, rank)) = chosen.get(next) {
        let Ranked { edge, ranks, .. } = ranked[item.index()][rank];
        chosen.extend(forest.edges[edge].below.items().zip(ranks));
        next += 1;
    }
    chosen.sort_unstable();
    let mut tree = Forest::default();
    for &(item, rank) in &chosen {
        let edge = forest.edges[ranked[item.index()][rank].edge];
        let below = edge.below.map(|_, child| ItemId::new(chosen.partition_point(|it| it.0 < child)));
        tree.add(forest.items[item.index()].symbol, [Edge { below, ..edge }]);
    }
    tree
}
