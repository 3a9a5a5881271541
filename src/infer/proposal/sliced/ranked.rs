//! The binary rules of each head, kept in order of weight, so that those under a threshold are never visited.

use crate::grammar::RuleId;
use crate::infer::RuleWeights;
use crate::infer::chart::Chart;
use crate::infer::chart::binary::{Body, Item};
use crate::infer::rows::Rows;

#[derive(Clone, Copy)]
pub struct Entry {
    numerator: f64,
    pub left: Item,
    pub right: Item,
    /// Of the two children.
    pub slots: [u32; 2],
    pub source: Option<RuleId>,
}

/// The rules of one head that are in one group.
pub struct List {
    pub head: Item,
    /// None for a helper.
    group: Option<u32>,
    pub entries: Vec<Entry>,
    /// Whether it has one rule for each pair of a left and a right child that the grammar has.
    pub is_complete: bool,
}

pub struct Ranked {
    pub lists: Vec<List>,
    pub by_head: Rows<usize>,
    /// The items that are a left child in some rule.
    pub lefts: Vec<Item>,
    /// For each binary rule, its list and the numerator that it is sorted by.
    homes: Vec<Option<(usize, f64)>>,
}

impl List {
    #[inline]
    pub fn test(&self, weights: &RuleWeights, threshold: f64) -> impl Fn(&Entry) -> bool + use<> {
        let scale = self.group.map_or(1.0, |group| weights.scales[group as usize]);
        move |entry| entry.numerator * scale > threshold
    }

    #[inline]
    pub fn above(&self, weights: &RuleWeights, threshold: f64) -> &[Entry] {
        let passes = self.test(weights, threshold);
        // As a rule either few pass, or all that share the prior's weight.
        if self.entries.last().is_some_and(&passes) {
            return &self.entries;
        }
        let count = self.entries.iter().take_while(|entry| passes(entry)).count();
        &self.entries[..count]
    }

    /// If every pair passes, the rules add up to the product of the sums of two cells.
    pub fn takes_any_pair(&self, above: &[Entry]) -> bool {
        self.is_complete && above.len() == self.entries.len()
    }
}

impl Ranked {
    pub fn new(chart: &Chart, weights: &RuleWeights) -> Self {
        let mut lists: Vec<List> = Vec::new();
        for head in 0..chart.binary.rules.len() {
            let first = lists.len();
            for rule in &chart.binary.rules[head] {
                let Body::Two(left, right) = rule.body else { continue };
                let group = rule.source.map(|source| weights.groups[source.index()]);
                let place =
                    (first..lists.len()).find(|&place| lists[place].group == group).unwrap_or(lists.len());
                if place == lists.len() {
                    lists.push(List { head: rule.head, group, entries: Vec::new(), is_complete: false });
                }
                lists[place].entries.push(Entry {
                    numerator: 1.0,
                    left,
                    right,
                    slots: [left, right].map(|item| chart.totals[item.index()]),
                    source: rule.source,
                });
            }
        }
        for list in lists.iter_mut().filter(|list| list.entries.len() == chart.lefts() * chart.rights) {
            let mut is_seen = vec![false; list.entries.len()];
            let roles = |item: Item| chart.roles[chart.totals[item.index()] as usize];
            for (left, right) in
                list.entries.iter().filter_map(|it| roles(it.left).left.zip(roles(it.right).right))
            {
                is_seen[left as usize * chart.rights + right as usize] = true;
            }
            list.is_complete = !is_seen.contains(&false);
        }
        let by_head = Rows::grouped(
            chart.binary.items(),
            lists.iter().enumerate().map(|(index, list)| (list.head.index(), index)),
        );
        let is_left = |item: &Item| chart.roles[chart.totals[item.index()] as usize].left.is_some();
        let lefts = (0..chart.binary.items()).map(Item::new).filter(is_left).collect();
        Self { lists, by_head, lefts, homes: vec![None; weights.numerators.len()] }
    }

    pub fn sort(&mut self, weights: &RuleWeights) {
        for (index, list) in self.lists.iter_mut().enumerate() {
            for entry in &mut list.entries {
                if let Some(source) = entry.source {
                    entry.numerator = weights.numerators[source.index()];
                    self.homes[source.index()] = Some((index, entry.numerator));
                }
            }
            // Most rules tie, and a stable sort is quick to see that.
            list.entries.sort_unstable_by_key(|entry| entry.source);
            list.entries.sort_by(|first, second| second.numerator.total_cmp(&first.numerator));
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
