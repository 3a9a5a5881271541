//! From counts to probabilities.
//!
//! A rule's probability under one subsymbol is drawn a little toward its mean under all of them. A word
//! refines the base lexicon by the ratio P(subsymbol | tag, word) / P(subsymbol | tag), where the first is drawn
//! toward what the tag's rare words do.

use anyhow::Result;

use super::counts::{Counts, SavedCounts};
use super::row::Row;
use crate::learn::tig::base::{Symbol, Terminal};
use crate::learn::tig::{TigProblem, knob};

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
        let (smoothing, pull, word_smoothing, word_pull) = (knob("SMOOTH", 0.02) as f32, knob("RPULL", 0.0) as f32, knob("WSMOOTH", 0.05) as f32, knob("WPULL", 1.0) as f32);
        let is_live = |total: Row| total.over(total);
        for rule in pcfg.rules() {
            let total = totals[pcfg[rule].head.index()];
            let (live, all) = (is_live(total), total.sum());
            let shared = total.with(live, |total, live| live * (smoothing + (1.0 - smoothing) * pull / (total + pull + 1e-9)));
            let own = live.with(shared, |live, shared| live - shared).over(total);
            let rows = weights.rows(rule);
            let even = live.normalized().over(total);
            let weighted = knob("WEIGHTED", 0.0) > 0.0;
            weights.rules[rows].iter_mut().for_each(|row| *row = *row * own + shared * if weighted { row.sum() / all } else { (*row * even).sum() });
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
            (row + rare[tag] * word_pull).normalized().over(usual[tag]) * (1.0 - word_smoothing) + is_live(usual[tag]) * word_smoothing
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
