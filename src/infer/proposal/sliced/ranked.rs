//! The binary rules of each head, kept in order of weight, so that those under a threshold are never visited.

use std::collections::BTreeMap;

use crate::grammar::RuleId;
use crate::infer::RuleWeights;
use crate::infer::chart::Chart;
use crate::infer::chart::binary::{Body, Item};
use crate::infer::rows::Rows;

const NEAR: usize = 32;

#[derive(Clone, Copy)]
pub struct Entry {
    numerator: f64,
    pub left: Item,
    pub right: Item,
    pub source: Option<RuleId>,
}

/// The rules of one head that are in one group.
pub struct List {
    pub head: Item,
    /// None for a helper.
    group: Option<u32>,
    pub entries: Vec<Entry>,
    /// Whether it has one rule for each pair of a left and a right child that the grammar has.
    is_complete: bool,
}

pub struct Ranked {
    pub lists: Vec<List>,
    pub by_head: Rows<usize>,
    /// For each binary rule, its list and the numerator that it is sorted by.
    homes: Vec<Option<(usize, f64)>>,
}

impl List {
    pub fn above(&self, weights: &RuleWeights, threshold: f64) -> &[Entry] {
        let scale = self.group.map_or(1.0, |group| weights.scales[group as usize]);
        let passes = |entry: &Entry| entry.numerator * scale > threshold;
        // Usually few rules pass, so the search first narrows to the head of the list.
        let near = if self.entries.get(NEAR).is_none_or(passes) { self.entries.len() } else { NEAR };
        let count = self.entries[..near].partition_point(passes);
        &self.entries[..count]
    }

    /// If every pair passes, the rules add up to the product of the sums of two cells.
    pub fn takes_any_pair(&self, above: &[Entry]) -> bool {
        self.is_complete && above.len() == self.entries.len()
    }
}

impl Ranked {
    pub fn new(chart: &Chart, weights: &RuleWeights) -> Self {
        let mut grouped: BTreeMap<(Item, Option<u32>), Vec<Entry>> = BTreeMap::new();
        for rule in chart.binary.rules.entries() {
            if let Body::Two(left, right) = rule.body {
                let group = rule.source.map(|source| weights.groups[source.index()]);
                grouped.entry((rule.head, group)).or_default().push(Entry {
                    numerator: 1.0,
                    left,
                    right,
                    source: rule.source,
                });
            }
        }
        let list = |((head, group), entries): (_, Vec<Entry>)| {
            let mut pairs: Vec<_> = entries.iter().map(|entry| (entry.left, entry.right)).collect();
            pairs.sort_unstable();
            pairs.dedup();
            List {
                head,
                group,
                is_complete: pairs.len() == entries.len() && pairs.len() == chart.lefts() * chart.rights,
                entries,
            }
        };
        let lists: Vec<List> = grouped.into_iter().map(list).collect();
        let by_head = Rows::grouped(
            chart.binary.items(),
            lists.iter().enumerate().map(|(index, list)| (list.head.index(), index)),
        );
        Self { lists, by_head, homes: vec![None; weights.numerators.len()] }
    }

    pub fn sort(&mut self, weights: &RuleWeights) {
        for (index, list) in self.lists.iter_mut().enumerate() {
            for entry in &mut list.entries {
                if let Some(source) = entry.source {
                    entry.numerator = weights.numerators[source.index()];
                    self.homes[source.index()] = Some((index, entry.numerator));
                }
            }
            list.entries.sort_unstable_by(|first, second| {
                second.numerator.total_cmp(&first.numerator).then(first.source.cmp(&second.source))
            });
        }
    }

    pub fn update(&mut self, weights: &RuleWeights, rule: RuleId) {
        let Some((list, numerator)) = &mut self.homes[rule.index()] else { return };
        let (old, new) = (*numerator, weights.numerators[rule.index()]);
        *numerator = new;
        let entries = &mut self.lists[*list].entries;
        let first_tie = entries.partition_point(|entry| entry.numerator > old);
        let Some(offset) = entries[first_tie..].iter().position(|entry| entry.source == Some(rule)) else {
            return;
        };
        if new > old {
            entries.swap(first_tie, first_tie + offset);
            entries[first_tie].numerator = new;
            let place = entries[..first_tie].partition_point(|entry| entry.numerator >= new);
            entries[place..=first_tie].rotate_right(1);
        } else if new < old {
            let rest = &mut entries[first_tie + offset..];
            rest[0].numerator = new;
            let place = rest[1..].partition_point(|entry| entry.numerator > new);
            rest[..=place].rotate_left(1);
        }
    }
}
