//! From counts to probabilities.
//!
//! A rule's probability under one subsymbol is drawn a little toward its mean under all of them. A word
//! refines the base lexicon by the ratio P(subsymbol | tag, word) / P(subsymbol | tag), where the first is drawn
//! toward what the tag's rare words do.

use anyhow::Result;

use super::counts::{Counts, SavedCounts};
use super::row::Row;
use crate::learn::tig::TigProblem;
use crate::learn::tig::base::{Symbol, Terminal};

/// The shares that go to the mean over all subsymbols.
const RULE_SMOOTHING: f32 = 0.01;
const WORD_SMOOTHING: f32 = 0.2;
/// How many occurrences the broader distribution counts as, which matters to rare subsymbols and words.
const PULL: f32 = 3.0;

pub struct LatentGrammar {
    /// Laid out as the counts were.
    pub(super) weights: Counts,
    /// Of each tag: the ratios for a word that it never had.
    unseen: Vec<Row>,
}

impl LatentGrammar {
    pub fn restore(problem: &TigProblem, saved: &SavedCounts) -> Result<Self> {
        Ok(Self::new(problem, Counts::restore(problem, saved)?))
    }

    pub(super) fn new(problem: &TigProblem, mut weights: Counts) -> Self {
        let (pcfg, pairs) = (&problem.base.pcfg, &problem.pairs.all);
        let totals = weights.totals(pcfg);
        let is_live = |total: Row| total.over(total);
        for rule in pcfg.rules() {
            let total = totals[pcfg[rule].head.index()];
            let live = is_live(total);
            let shared = total.with(live, |total, live| {
                live * (RULE_SMOOTHING + (1.0 - RULE_SMOOTHING) * PULL / (total + PULL))
            });
            let own = live.with(shared, |live, shared| live - shared).over(total);
            let rows = weights.rows(rule);
            let even = live.normalized().over(total);

            weights.rules[rows].iter_mut().for_each(|row| *row = *row * own + shared * (*row * even).sum());
        }
        let (mut usual, mut rare) = (vec![Row::ZERO; totals.len()], vec![Row::ZERO; totals.len()]);
        for (&row, &(tag, terminal)) in weights.words.iter().zip(pairs) {
            usual[tag.index()] += row;
            if problem.base.lexicon.is_class(terminal) {
                rare[tag.index()] += row;
            }
        }
        for (usual, rare) in usual.iter_mut().zip(&mut rare) {
            *usual = usual.normalized();
            *rare = (*rare + *usual).normalized();
        }
        let ratios = |row: Row, tag: usize| {
            (row + rare[tag] * PULL).normalized().over(usual[tag]) * (1.0 - WORD_SMOOTHING)
                + is_live(usual[tag]) * WORD_SMOOTHING
        };
        weights.words.iter_mut().zip(pairs).for_each(|(row, (tag, _))| *row = ratios(*row, tag.index()));
        weights.root = weights.root.normalized();
        Self { unseen: (0..totals.len()).map(|tag| ratios(Row::ZERO, tag)).collect(), weights }
    }

    /// The number of the pair if the treebank has it, and its ratios.
    #[inline(always)]
    pub(super) fn word(&self, problem: &TigProblem, tag: Symbol, terminal: Terminal) -> (Option<usize>, Row) {
        let pair = problem.pairs.numbers.get(&(tag, terminal)).copied();
        (pair, pair.map_or(self.unseen[tag.index()], |pair| self.weights.words[pair]))
    }
}

#[cfg(test)]
impl LatentGrammar {
    /// The probability of a tree, summed over every way to give its nodes subsymbols.
    pub fn enumerated(&self, problem: &TigProblem, tree: &crate::learn::tig::forest::Forest) -> f64 {
        let mut assignments = vec![Vec::new()];
        for item in &tree.items {
            let own = || 0..self.weights.sizes[item.symbol.index()];
            assignments =
                assignments.iter().flat_map(|before| own().map(|it| [&before[..], &[it]].concat())).collect();
        }
        let probability = |given: &Vec<u8>| {
            let node = |(index, edge): (usize, &crate::learn::tig::forest::Edge)| {
                let (own, mut below) =
                    (usize::from(given[index]), edge.below.items().map(|it| given[it.index()]));
                let children = [(); 2].map(|()| below.next().unwrap_or(0));
                let row = self.weights.rows(edge.rule).find(|&row| self.weights.children[row] == children);
                let word = match edge.below {
                    crate::learn::tig::forest::Below::Word(leaf) => {
                        leaf.probability
                            * self.word(problem, tree.items[index].symbol, leaf.terminal).1.0[own]
                    }
                    _ => 1.0,
                };
                f64::from(row.map_or(0.0, |row| self.weights.rules[row].0[own]) * word)
            };
            let root = self.weights.root.0[usize::from(given[given.len() - 1])];
            tree.edges.iter().enumerate().map(node).product::<f64>() * f64::from(root)
        };
        assignments.iter().map(probability).sum()
    }
}
