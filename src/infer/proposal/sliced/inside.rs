//! The inside pass over the rules that are above their thresholds.

use super::thresholds::Thresholds;
use super::{Slicing, Tables};
use crate::infer::RuleWeights;
use crate::infer::number::Real;

/// The binary rules that pass at each gap, in slots of the chart.
#[derive(Default)]
pub struct Survivors {
    /// By gap and left child: the right child and the head.
    by_left: Vec<Vec<(u32, u32)>>,
    /// By gap: the heads that take any pair of children.
    any_pair: Vec<Vec<u32>>,
}

impl Survivors {
    pub fn list(&mut self, tables: &Tables, weights: &RuleWeights, thresholds: &Thresholds) {
        let (chart, gaps) = (tables.chart, thresholds.gaps.len());
        self.by_left.resize_with(self.by_left.len().max(gaps * chart.slots()), Vec::new);
        self.any_pair.resize_with(self.any_pair.len().max(gaps), Vec::new);
        for gap in 1..gaps {
            let by_left = &mut self.by_left[gap * chart.slots()..][..chart.slots()];
            by_left.iter_mut().for_each(Vec::clear);
            self.any_pair[gap].clear();
            for list in &tables.ranked.lists {
                let (head, above) =
                    (chart.entries[list.head.index()], list.above(weights, thresholds.gaps[gap]));
                if list.takes_any_pair(above) {
                    self.any_pair[gap].push(head);
                    continue;
                }
                for entry in above {
                    by_left[chart.totals[entry.left.index()] as usize]
                        .push((chart.totals[entry.right.index()], head));
                }
            }
        }
    }
}

pub struct Cells<T> {
    slots: usize,
    /// By cell and slot.
    values: Vec<T>,
    summaries: Vec<Summary<T>>,
    live_lefts: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Summary<T> {
    /// Over the slots that are left children, and over those that are right children.
    left_sum: T,
    right_sum: T,
    /// Its part of `live_lefts`.
    live: (usize, usize),
}

impl<T> Default for Cells<T> {
    fn default() -> Self {
        Self { slots: 0, values: Vec::new(), summaries: Vec::new(), live_lefts: Vec::new() }
    }
}

/// By end, and then from the narrowest, which puts both children before their parent.
fn number(start: usize, end: usize) -> usize {
    end * (end + 1) / 2 - 1 - start
}

impl<T: Real> Cells<T> {
    pub fn value(&self, start: usize, end: usize, slot: u32) -> T {
        self.values[number(start, end) * self.slots + slot as usize]
    }

    pub fn any_pair(&self, start: usize, split: usize, end: usize) -> T {
        self.summaries[number(start, split)].left_sum.times(self.summaries[number(split, end)].right_sum)
    }

    pub(super) fn fill(&mut self, slicing: Slicing, formulas: &[T]) {
        let (chart, length) = (slicing.tables.chart, slicing.tokens.len());
        self.slots = chart.slots();
        self.values.clear();
        self.summaries.clear();
        self.live_lefts.clear();
        let mut cell = vec![T::ZERO; self.slots];
        for (start, end) in (1..=length).flat_map(|end| (0..end).rev().map(move |start| (start, end))) {
            cell.fill(T::ZERO);
            if end == start + 1 {
                for rule in slicing.tables.by_token[slicing.tokens[start].index()]
                    .iter()
                    .filter(|rule| slicing.passes(rule, start))
                {
                    add(&mut cell, chart.entries[rule.head.index()], T::ONE);
                }
            }
            (start + 1..end)
                .for_each(|split| self.combine(slicing.survivors, (start, split, end), &mut cell));
            let mut summary =
                Summary { left_sum: T::ZERO, right_sum: T::ZERO, live: (self.live_lefts.len(), 0) };
            for (slot, roles) in chart.roles.iter().enumerate() {
                let value = cell[slot];
                if value.is_zero() {
                    continue;
                }
                chart.unary[slot]
                    .iter()
                    .for_each(|arc| add(&mut cell, arc.slot, value.times(formulas[arc.weight.index()])));
                if roles.left.is_some() {
                    self.live_lefts.push(slot as u32);
                    summary.left_sum = summary.left_sum.plus(value);
                }
                if roles.right.is_some() {
                    summary.right_sum = summary.right_sum.plus(value);
                }
            }
            summary.live.1 = self.live_lefts.len();
            self.summaries.push(summary);
            self.values.extend_from_slice(&cell);
        }
    }

    #[inline]
    fn combine(&self, survivors: &Survivors, (start, split, end): (usize, usize, usize), cell: &mut [T]) {
        let any_pair = self.any_pair(start, split, end);
        if any_pair.is_zero() {
            return;
        }
        survivors.any_pair[split].iter().for_each(|&head| add(cell, head, any_pair));
        let lefts = &self.values[number(start, split) * self.slots..][..self.slots];
        let rights = &self.values[number(split, end) * self.slots..][..self.slots];
        let (first, last) = self.summaries[number(start, split)].live;
        let by_left = &survivors.by_left[split * self.slots..];
        for &left in &self.live_lefts[first..last] {
            let inside = lefts[left as usize];
            for &(right, head) in &by_left[left as usize] {
                add(cell, head, inside.times(rights[right as usize]));
            }
        }
    }
}

#[inline(always)]
fn add<T: Real>(cell: &mut [T], slot: u32, value: T) {
    cell[slot as usize] = cell[slot as usize].plus(value);
}
