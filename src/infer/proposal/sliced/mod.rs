//! The split-position slice sampler (Takei, Makino and Takagi).
//!
//! In the binary form of a tree, each word has one lexical rule, and each gap between words is the split
//! point of one binary rule. Each such place gets a threshold, uniformly below the probability of the rule
//! that the current tree has there. A rule then weighs 1 at that place if it is above the threshold, and
//! else 0. Unary rules, and binary ones with an empty child, own no place and keep their probabilities.

mod forest;
mod inside;
mod ranked;
mod thresholds;

use super::drawing::Drawing;
use super::formulas::Formulas;
use super::{Proposal, RuleWeights};
use crate::grammar::{RuleId, Terminal};
use crate::infer::Engine;
use crate::infer::chart::Chart;
use crate::infer::chart::binary::{BinaryRule, Body};
use crate::infer::forest::Explorer;
use crate::infer::number::Real;
use crate::infer::rows::Rows;
use crate::stats::Random;
use inside::Cells;
use ranked::Ranked;
use thresholds::Thresholds;

pub struct Sliced<'a> {
    engine: &'a Engine,
    tables: Tables<'a>,
    formulas: Formulas<'a>,

    cells: Cells<f64>,
}

struct Tables<'a> {
    chart: &'a Chart,
    ranked: Ranked,
    by_token: Rows<BinaryRule>,
    /// By head, the rules that can apply without owning a place.
    unsliced: Rows<BinaryRule>,
    with_unary_rules: Vec<usize>,
}

/// One sentence with its thresholds.
#[derive(Clone, Copy)]
struct Slicing<'a> {
    tables: &'a Tables<'a>,
    weights: &'a RuleWeights,
    tokens: &'a [Terminal],
    thresholds: &'a Thresholds,
}

impl<'a> Sliced<'a> {
    pub fn new(engine: &'a Engine, chart: &'a Chart, weights: &RuleWeights) -> Self {
        let binary = &chart.binary;
        let (mut by_token, mut unsliced) = (Vec::new(), Vec::new());
        for &rule in binary.rules.entries() {
            match rule.body {
                Body::Token(token) => by_token.push((token.index(), rule)),
                Body::Two(left, right)
                    if binary.empty[left.index()].or(binary.empty[right.index()]).is_none() => {}
                _ => unsliced.push((rule.head.index(), rule)),
            }
        }
        let needed =
            chart.unary.entries().iter().map(|arc| arc.weight).chain(binary.empty.iter().flatten().copied());
        let formulas = Formulas::new(engine, needed.chain(unsliced.iter().map(|(_, rule)| rule.weight)));
        let tables = Tables {
            chart,
            ranked: Ranked::new(chart, weights),
            by_token: Rows::grouped(engine.grammar.terminal_count(), by_token),
            unsliced: Rows::grouped(binary.items(), unsliced),
            with_unary_rules: (0..chart.slots()).filter(|&slot| !chart.unary[slot].is_empty()).collect(),
        };
        Self { engine, tables, formulas, cells: Cells::default() }
    }
}

impl Proposal for Sliced<'_> {
    fn reweigh(&mut self, weights: &RuleWeights) {
        self.formulas.is_stale = true;
        self.tables.ranked.sort(weights);
    }

    fn update(&mut self, weights: &RuleWeights, changed: &[RuleId]) {
        self.formulas.is_stale = true;
        changed.iter().for_each(|&rule| self.tables.ranked.update(weights, rule));
    }

    fn draw(
        &mut self,
        weights: &RuleWeights,
        tokens: &[Terminal],
        current: &[RuleId],
        random: &mut Random,
    ) -> Option<Vec<RuleId>> {
        self.formulas.refresh(weights);
        let thresholds = Thresholds::draw(&self.engine.grammar, weights, current, tokens.len(), random);

        let slicing = Slicing { tables: &self.tables, weights, tokens, thresholds: &thresholds };
        // The cells count trees, so on a long sentence they overflow.
        slicing.draw(&self.formulas.valuation.formulas, &mut self.cells, random).or_else(|| {
            slicing.draw(
                &self.engine.weigh(&weights.probabilities()).valuation.formulas,
                &mut Cells::default(),
                random,
            )
        })
    }
}

impl Slicing<'_> {
    fn draw<T: Real>(self, formulas: &[T], cells: &mut Cells<T>, random: &mut Random) -> Option<Vec<RuleId>> {
        cells.fill(self, formulas);
        Drawing(random).explore(&mut forest::SlicedForest { slicing: self, formulas, cells })
    }

    /// Whether a rule that reads the token at `position` is above its threshold.
    fn passes(&self, rule: &BinaryRule, position: usize) -> bool {
        rule.source.is_none_or(|source| self.weights.of(source) > self.thresholds.words[position])
    }
}
