//! A filled chart as a forest, whose edges are the rules of the binary grammar.

use super::binary::{Body, Item};
use super::cells::{Cells, Span};
use super::tables::Chart;
use crate::grammar::{RuleId, Terminal};
use crate::infer::forest::{Edge, Explorer, Forest};
use crate::infer::number::{Scratch, Semiring, Single};

impl Chart {
    pub fn explore<T: Semiring, E: Explorer<T>>(
        &self,
        weights: &[T],
        tokens: &[Terminal],
        explorer: E,
    ) -> E::Output {
        let mut scratch = Scratch::of_this_thread();
        let buffers = scratch.slices(self.inside_sizes(tokens.len()));
        let cells = self.inside(Single::NEW, weights, &[tokens], buffers, None);
        explorer.explore(&mut ChartForest { chart: self, weights, tokens, cells })
    }
}

struct ChartForest<'a, T> {
    chart: &'a Chart,
    weights: &'a [T],
    tokens: &'a [Terminal],
    cells: Cells<'a, T>,
}

/// An item, and the start and end of what it covers, which may be nothing.
type Node = (Item, usize, usize);

impl<T: Semiring> ChartForest<'_, T> {
    fn weight(&self, (item, start, end): Node) -> T {
        let weight = if start == end {
            self.chart.binary.empty[item.index()].map(|empty| &self.weights[empty.index()])
        } else {
            self.cells.value(Span { start, end }, self.chart.totals[item.index()])
        };
        weight.copied().unwrap_or(T::ZERO)
    }
}

impl<T: Semiring> Forest for ChartForest<'_, T> {
    type Node = Node;
    type Label = RuleId;
    type Weight = T;
    type Derivation = Vec<RuleId>;

    fn root(&self) -> Option<Node> {
        Some((self.chart.binary.start, 0, self.tokens.len())).filter(|&root| !self.weight(root).is_zero())
    }

    fn edges(&mut self, (item, start, end): Node, mut visit: impl FnMut(T, Edge<Node, RuleId>)) {
        for rule in &self.chart.binary.rules[item.index()] {
            let own = self.weights[rule.weight.index()];
            let mut offer = |children: &[Node]| {
                let weight = children.iter().try_fold(own, |weight, &child| {
                    Some(weight.times(self.weight(child))).filter(|weight| !weight.is_zero())
                });
                weight.inspect(|&weight| visit(weight, Edge::new(rule.source, children)));
            };
            match rule.body {
                Body::Nothing if start == end => offer(&[]),
                Body::Token(token) if self.tokens[start..end] == [token] => offer(&[]),
                Body::One(child) => offer(&[(child, start, end)]),
                Body::Two(left, right) => {
                    (start..=end).for_each(|split| offer(&[(left, start, split), (right, split, end)]))
                }
                Body::Nothing | Body::Token(_) => {}
            }
        }
    }

    fn assemble(&self, labels: Vec<RuleId>) -> Vec<RuleId> {
        labels
    }
}
