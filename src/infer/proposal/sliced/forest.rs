//! The sliced chart as a forest.

use super::Slicing;
use super::inside::Cells;
use super::ranked::Entry;
use crate::grammar::RuleId;
use crate::infer::chart::binary::{Body, Item};
use crate::infer::forest::{Edge, Forest};
use crate::infer::number::Real;

pub struct SlicedForest<'a, T> {
    pub(super) slicing: Slicing<'a>,
    pub formulas: &'a [T],
    pub cells: &'a Cells<T>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// With the start and the end of what it covers, which may be nothing.
    Item(Item, u32, u32),
    /// Any rule of a list, with its start, split and end.
    AnyPair(u32, [u32; 3]),
    /// The same, once the left child is chosen.
    AnyRight(u32, Item, [u32; 3]),
}

impl<T: Real> SlicedForest<'_, T> {
    #[inline(always)]
    fn weight(&self, item: Item, start: u32, end: u32) -> T {
        let chart = self.slicing.tables.chart;
        if start == end {
            return chart.binary.empty[item.index()].map_or(T::ZERO, |empty| self.formulas[empty.index()]);
        }
        self.cells.value(start as usize, end as usize, chart.totals[item.index()])
    }

    #[inline(always)]
    fn pair(
        &self,
        left: Item,
        right: Item,
        [start, split, end]: [u32; 3],
        source: Option<RuleId>,
    ) -> (T, Edge<Node, RuleId>) {
        let weight = self.weight(left, start, split).times(self.weight(right, split, end));
        (weight, Edge::new(source, &[Node::Item(left, start, split), Node::Item(right, split, end)]))
    }

    fn sliced<'e>(
        &self,
        entries: impl Iterator<Item = &'e Entry>,
        places: [u32; 3],
        visit: &mut impl FnMut(T, Edge<Node, RuleId>),
    ) {
        for entry in entries.filter(|entry| !self.weight(entry.left, places[0], places[1]).is_zero()) {
            let (weight, edge) = self.pair(entry.left, entry.right, places, entry.source);
            visit(weight, edge);
        }
    }

    fn unsliced(&self, item: Item, start: u32, end: u32, visit: &mut impl FnMut(T, Edge<Node, RuleId>)) {
        for rule in &self.slicing.tables.unsliced[item.index()] {
            let own = self.formulas[rule.weight.index()];
            match rule.body {
                Body::Nothing if start == end => visit(own, Edge::new(rule.source, &[])),
                Body::One(child) => visit(
                    own.times(self.weight(child, start, end)),
                    Edge::new(rule.source, &[Node::Item(child, start, end)]),
                ),
                Body::Two(left, right) => {
                    for &split in &[start, end][usize::from(start == end)..] {
                        let (weight, edge) = self.pair(left, right, [start, split, end], rule.source);
                        visit(own.times(weight), edge);
                    }
                }
                Body::Nothing | Body::Token(_) => {}
            }
        }
    }
}

impl<T: Real> Forest for SlicedForest<'_, T> {
    type Node = Node;
    type Label = RuleId;
    type Weight = T;
    type Derivation = Vec<RuleId>;

    fn root(&self) -> Option<Node> {
        let (start, end) = (self.slicing.tables.chart.binary.start, self.slicing.tokens.len() as u32);
        (!self.weight(start, 0, end).is_zero()).then_some(Node::Item(start, 0, end))
    }

    fn edges(&mut self, node: Node, mut visit: impl FnMut(T, Edge<Node, RuleId>)) {
        let Slicing { tables, weights, tokens, thresholds, .. } = self.slicing;
        let (item, start, end) = match node {
            Node::AnyPair(list, places) => {
                let edge = |left| Edge::new(None, &[Node::AnyRight(list, left, places)]);
                return tables
                    .ranked
                    .lefts
                    .iter()
                    .for_each(|&left| visit(self.weight(left, places[0], places[1]), edge(left)));
            }
            Node::AnyRight(list, left, places) => {
                let entries = tables.ranked.lists[list as usize].entries.iter();
                return self.sliced(entries.filter(|entry| entry.left == left), places, &mut visit);
            }
            Node::Item(item, start, end) => (item, start, end),
        };
        self.unsliced(item, start, end, &mut visit);
        if end == start + 1 {
            for rule in
                tables.by_token[tokens[start as usize].index()].iter().filter(|rule| rule.head == item)
            {
                if self.slicing.passes(rule, start as usize) {
                    visit(T::ONE, Edge::new(rule.source, &[]));
                }
            }
        }
        for &index in &tables.ranked.by_head[item.index()] {
            let list = &tables.ranked.lists[index];
            for split in start + 1..end {
                let above = list.above(weights, thresholds.gaps[split as usize]);
                if list.takes_any_pair(above) {
                    let weight = self.cells.any_pair(start as usize, split as usize, end as usize);
                    visit(weight, Edge::new(None, &[Node::AnyPair(index as u32, [start, split, end])]));
                } else {
                    self.sliced(above.iter(), [start, split, end], &mut visit);
                }
            }
        }
    }

    fn assemble(&self, labels: Vec<RuleId>) -> Vec<RuleId> {
        labels
    }
}
