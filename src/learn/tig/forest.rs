//! Packed sets of binary trees over one sentence. A training tree is a forest with one edge to each item,
//! so the same code sums over the derivations of a tree and over the parses of a sentence.

use std::ops::Range;

use super::base::{Rule, Symbol, Terminal};
use crate::names::index_type;

index_type!(ItemId);

/// Children stand before their parents, and the root last. Every item has an edge.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    pub items: Vec<Item>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub symbol: Symbol,
    first_edge: u32,
    end_of_edges: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub rule: Rule,
    pub below: Below,
}

#[derive(Clone, Copy, Debug)]
pub enum Below {
    Word(Leaf),
    One(ItemId),
    Two(ItemId, ItemId),
}

/// A word under a tag.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub terminal: Terminal,
    /// Of the terminal, given the tag.
    pub probability: f32,
    /// How much better the tag suits the word itself than the class that stands for it.
    pub evidence: f32,
}

impl Item {
    pub fn edges(&self) -> Range<usize> {
        self.first_edge as usize..self.end_of_edges as usize
    }
}

impl Below {
    #[inline]
    pub fn items(self) -> impl DoubleEndedIterator<Item = ItemId> {
        let (items, count) = match self {
            Self::Word(_) => ([ItemId::new(0); 2], 0),
            Self::One(only) => ([only; 2], 1),
            Self::Two(left, right) => ([left, right], 2),
        };
        (0..count).map(move |side| items[side])
    }

    pub fn map(self, mut renamed: impl FnMut(usize, ItemId) -> ItemId) -> Self {
        match self {
            Self::Word(_) => self,
            Self::One(only) => Self::One(renamed(0, only)),
            Self::Two(left, right) => Self::Two(renamed(0, left), renamed(1, right)),
        }
    }
}

impl Forest {
    pub fn add(&mut self, symbol: Symbol, edges: impl IntoIterator<Item = Edge>) -> ItemId {
        let first_edge = self.edges.len() as u32;
        self.edges.extend(edges);
        self.items.push(Item { symbol, first_edge, end_of_edges: self.edges.len() as u32 });
        self.root()
    }

    pub fn root(&self) -> ItemId {
        ItemId::new(self.items.len() - 1)
    }

    /// Without the edges whose posterior is under the threshold. Each item keeps its best, so a tree is left.
    pub fn pruned(&self, posteriors: &[f64], threshold: f64) -> Self {
        let mut kept = vec![false; self.edges.len()];
        let mut wanted = vec![false; self.items.len()];
        wanted[self.root().index()] = true;
        for (index, item) in self.items.iter().enumerate().rev() {
            if !wanted[index] {
                continue;
            }
            let best = item.edges().max_by(|&a, &b| posteriors[a].total_cmp(&posteriors[b]));
            for edge in item.edges().filter(|&edge| posteriors[edge] >= threshold || Some(edge) == best) {
                kept[edge] = true;
                self.edges[edge].below.items().for_each(|child| wanted[child.index()] = true);
            }
        }
        let mut pruned = Self::default();
        let mut renamed = vec![ItemId::new(0); self.items.len()];
        for (index, item) in self.items.iter().enumerate().filter(|&(index, _)| wanted[index]) {
            let edges = item.edges().filter(|&edge| kept[edge]).map(|edge| self.edges[edge]);
            let moved =
                |edge: Edge| Edge { below: edge.below.map(|_, child| renamed[child.index()]), ..edge };
            renamed[index] = pruned.add(item.symbol, edges.map(moved));
        }
        pruned
    }

    /// The posterior of each edge, when a tree's weight is the product of its edges'.
    pub fn posteriors(&self, log_weights: &[f64]) -> Vec<f64> {
        let mut inside: Vec<f64> = Vec::with_capacity(self.items.len());
        let mut shares = log_weights.to_vec();
        for item in &self.items {
            for edge in item.edges() {
                shares[edge] +=
                    self.edges[edge].below.items().map(|child| inside[child.index()]).sum::<f64>();
            }
            let own = &mut shares[item.edges()];
            let largest = own.iter().copied().fold(f64::MIN, f64::max);
            let total = largest + own.iter().map(|share| (share - largest).exp()).sum::<f64>().ln();
            own.iter_mut().for_each(|share| *share = (*share - total).exp());
            inside.push(total);
        }
        let mut reached = vec![0.0; self.items.len()];
        reached[self.root().index()] = 1.0;
        for (index, item) in self.items.iter().enumerate().rev() {
            for edge in item.edges() {
                shares[edge] *= reached[index];
                self.edges[edge].below.items().for_each(|child| reached[child.index()] += shares[edge]);
            }
        }
        shares
    }

    /// Walks a forest that is one tree, from left to right.
    pub fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut pending = vec![Visit::Open(self.root())];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Open(item) = visit {
                pending.push(Visit::Close(item));
                match self.edges[item.index()].below {
                    Below::Word(_) => pending.push(Visit::Word),
                    below => pending.extend(below.items().rev().map(Visit::Open)),
                }
            }
            Some(visit)
        })
    }
}

#[derive(Clone, Copy)]
pub enum Visit {
    Open(ItemId),
    Word,
    Close(ItemId),
}

/// Keeps sums over a forest in range, however long the sentence: each item's values have a scale of their own.
#[derive(Default)]
pub struct Scales {
    /// Of each finished item: what brings its values near 1, and the logarithm of their unit after that.
    items: Vec<(f64, f64)>,
    unit: f64,
}

impl Scales {
    pub fn clear(&mut self) {
        self.items.clear();
    }

    #[inline]
    pub fn begin(&mut self, edges: &[Edge]) {
        self.unit = edges.iter().map(|edge| self.unit_of(edge)).fold(f64::MIN, f64::max);
    }

    /// Takes a product of the children's values into the unit of the item that was begun.
    #[inline]
    pub fn factor(&self, edge: &Edge) -> f64 {
        edge.below.items().fold(self.rescaling(edge), |factor, child| factor * self.items[child.index()].0)
    }

    /// The same for values that were already divided by their item's size.
    #[inline]
    pub fn rescaling(&self, edge: &Edge) -> f64 {
        let behind = self.unit_of(edge) - self.unit;
        if behind == 0.0 { 1.0 } else { behind.exp() }
    }

    /// `size` is about that of the item's values.
    pub fn end(&mut self, size: f64) {
        self.items.push(if size > 0.0 { (size.recip(), self.unit + size.ln()) } else { (0.0, -1e30) });
    }

    /// The true logarithm of a value of the last item.
    pub fn ln(&self, value: f64) -> f64 {
        self.unit + value.ln()
    }

    #[inline]
    fn unit_of(&self, edge: &Edge) -> f64 {
        edge.below.items().map(|child| self.items[child.index()].1).sum()
    }
}
