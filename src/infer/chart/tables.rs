//! A binary grammar indexed for the chart.
//!
//! Cells cover at least one token. A rule with a child that can vanish therefore also acts as a unary
//! rule on its other child. A cell's values stand in *slots*, ordered so that every unary step leads to
//! a later one; an item on a unary cycle has one slot where its weight enters and one for its total.

use std::collections::BTreeMap;

use super::binary::{BinaryGrammar, Body, Item};
use super::dense::DenseRules;
use crate::analysis::Structure;
use crate::grammar::{Grammar, Terminal};
use crate::infer::circuit::{Circuit, Formula};
use crate::infer::rows::Rows;
use crate::infer::silent::{SilentGraph, TooTangled};

/// Weight that goes to a slot.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub slot: u32,
    pub weight: Formula,
}

/// A slot's numbers among the left and among the right children, where it is one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Roles {
    pub left: Option<u32>,
    pub right: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub(in crate::infer) binary: BinaryGrammar,
    /// For each item, the slot where its weight enters, and that of its total.
    pub(in crate::infer) entries: Vec<u32>,
    pub(in crate::infer) totals: Vec<u32>,
    /// For each slot.
    pub(in crate::infer) roles: Vec<Roles>,
    pub(in crate::infer) unary: Rows<Arc>,
    /// For each terminal.
    pub(in crate::infer) lexicon: Rows<Arc>,
    /// For each left child, the right children that it stands beside. Each entry is a *pair*.
    pub(in crate::infer) pairs: Rows<u32>,
    /// For each pair.
    pub(in crate::infer) heads: Rows<Arc>,
    pub(in crate::infer) rights: usize,
    /// How many pairs can meet at any split of a span, and not only one token from its end.
    pub(in crate::infer) wide_pairs: usize,
    pub(in crate::infer) dense: Option<DenseRules>,
}

impl Chart {
    pub fn new(grammar: &Grammar, structure: &Structure, circuit: &mut Circuit) -> Result<Self, TooTangled> {
        let binary = BinaryGrammar::new(grammar, structure, circuit);
        let mut graph = unary_graph(&binary, circuit);
        let exits = graph.open_cycles(circuit)?;
        let order = graph.topological_order();
        let mut slots = vec![0; order.len()];
        for (slot, &vertex) in order.iter().enumerate() {
            slots[vertex] = slot as u32;
        }
        let totals: Vec<u32> = exits.iter().map(|&exit| slots[exit]).collect();
        let arc = |vertex: usize, weight| Arc { slot: slots[vertex], weight };
        let unary: Rows<Arc> =
            order.iter().map(|&from| graph.outgoing(from).map(|(to, weight)| arc(to, weight))).collect();

        let mut lexicon = Vec::new();
        let mut by_children: BTreeMap<(u32, u32), BTreeMap<Item, Formula>> = BTreeMap::new();
        for rule in binary.rules.entries() {
            match rule.body {
                Body::Token(terminal) => {
                    lexicon.push((terminal.index(), arc(rule.head.index(), rule.weight)))
                }
                Body::Nothing | Body::One(_) => {}
                Body::Two(left, right) => {
                    let heads = by_children.entry((totals[left.index()], totals[right.index()])).or_default();
                    heads
                        .entry(rule.head)
                        .and_modify(|twin| *twin = circuit.sum(*twin, rule.weight))
                        .or_insert(rule.weight);
                }
            }
        }
        let heads: Rows<Arc> = by_children
            .values()
            .map(|heads| heads.iter().map(|(head, &weight)| arc(head.index(), weight)))
            .collect();

        let mut roles = vec![Roles::default(); order.len()];
        let (mut lefts, mut rights) = (0, 0);
        let number = |role: &mut Option<u32>, count: &mut usize| {
            *role.get_or_insert_with(|| {
                *count += 1;
                *count as u32 - 1
            })
        };
        let mut pairs = Vec::new();
        for &(left, right) in by_children.keys() {
            let left = number(&mut roles[left as usize].left, &mut lefts);
            pairs.push((left as usize, number(&mut roles[right as usize].right, &mut rights)));
        }
        let pairs = Rows::grouped(lefts, pairs);

        let is_wide = wide_slots(&unary, &heads);
        let wide_pairs = by_children
            .keys()
            .filter(|&&(left, right)| is_wide[left as usize] && is_wide[right as usize])
            .count();
        let dense = DenseRules::new(&pairs, rights, &heads, wide_pairs);
        let lexicon = Rows::grouped(grammar.terminal_count(), lexicon);
        slots.truncate(binary.items());
        Ok(Self {
            binary,
            entries: slots,
            totals,
            roles,
            unary,
            lexicon,
            pairs,
            heads,
            rights,
            wide_pairs,
            dense,
        })
    }

    /// The weights with which a token is read.
    pub fn formulas_of(&self, token: Terminal) -> impl Iterator<Item = Formula> {
        self.lexicon[token.index()].iter().map(|entry| entry.weight)
    }

    #[inline(always)]
    pub(in crate::infer) fn slots(&self) -> usize {
        self.roles.len()
    }

    #[inline(always)]
    pub(in crate::infer) fn lefts(&self) -> usize {
        self.pairs.len()
    }

    /// The item whose total each slot holds.
    pub(super) fn items_by_slot(&self) -> Vec<Option<Item>> {
        let mut items = vec![None; self.slots()];
        for (item, &slot) in self.totals.iter().enumerate() {
            items[slot as usize] = Some(Item::new(item));
        }
        items
    }

    pub(in crate::infer) fn root(&self) -> u32 {
        self.totals[self.binary.start.index()]
    }

    /// The weight of the empty sentence, if there is one.
    pub(in crate::infer) fn empty_sentence(&self) -> Option<Formula> {
        self.binary.empty[self.binary.start.index()]
    }
}

/// Arcs from child to head for every way that a head covers the same tokens as one child.
fn unary_graph(binary: &BinaryGrammar, circuit: &mut Circuit) -> SilentGraph {
    let mut graph = SilentGraph::with_vertices(binary.items());
    for rule in binary.rules.entries() {
        match rule.body {
            Body::Nothing | Body::Token(_) => {}
            Body::One(child) => graph.add_arc(circuit, child.index(), rule.head.index(), rule.weight),
            Body::Two(left, right) => {
                for (child, sibling) in [(left, right), (right, left)] {
                    if let Some(empty) = binary.empty[sibling.index()] {
                        let weight = circuit.product(empty, rule.weight);
                        graph.add_arc(circuit, child.index(), rule.head.index(), weight);
                    }
                }
            }
        }
    }
    graph
}

/// Which slots can cover more than one token.
fn wide_slots(unary: &Rows<Arc>, heads: &Rows<Arc>) -> Vec<bool> {
    let mut is_wide = vec![false; unary.len()];
    for head in heads.entries() {
        is_wide[head.slot as usize] = true;
    }
    for slot in 0..unary.len() {
        for arc in &unary[slot] {
            is_wide[arc.slot as usize] |= is_wide[slot];
        }
    }
    is_wide
}
