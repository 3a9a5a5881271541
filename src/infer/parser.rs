//! The most probable parses of a sentence.

use super::Engine;
use super::engine::Compiled;
use super::forest::Explorer;
use super::number::{Best, Semiring};
use super::ranking::Ranking;
use super::valuation::{Valuation, without_duplicates};
use crate::grammar::{RuleId, Terminal};

/// In the search, a rule that has siblings costs at least this, so that no cycle is free by rounding.
const LEAST_COST: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    /// In leftmost order.
    pub rules: Vec<RuleId>,
    pub log_probability: f64,
}

pub struct Parser<'a> {
    engine: &'a Engine,
    logarithms: Vec<f64>,
    valuation: Valuation<Best>,
}

impl<'a> Parser<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        let grammar = &engine.grammar;
        let logarithms: Vec<f64> = without_duplicates(grammar).into_iter().map(f64::ln).collect();
        let capped = grammar.rules().iter().zip(&logarithms).map(|(rule, &logarithm)| {
            Best(logarithm.min(if grammar.rules_of(rule.head).len() > 1 { -LEAST_COST } else { 0.0 }))
        });
        let rules: Vec<Best> = capped.collect();
        let empty = engine.empties.best(grammar, &rules);
        Self { engine, logarithms, valuation: Valuation::new(engine, rules, empty) }
    }

    /// At most `count` derivations with different trees, best first.
    pub fn best(&self, tokens: &[Terminal], count: usize) -> Vec<Derivation> {
        let derivation = |rules: Vec<RuleId>| {
            let log_probability = rules.iter().map(|rule| self.logarithms[rule.index()]).sum();
            Derivation { rules, log_probability }
        };
        let found = self.engine.explore(&self.valuation, tokens, Ranking(count));
        let mut derivations: Vec<Derivation> = found.into_iter().map(derivation).collect();
        derivations.sort_by(|first, second| second.log_probability.total_cmp(&first.log_probability));
        derivations
    }
}

impl Engine {
    pub(super) fn explore<T: Semiring, E: Explorer<T>>(
        &self,
        valuation: &Valuation<T>,
        tokens: &[Terminal],
        explorer: E,
    ) -> E::Output {
        match &self.compiled {
            Compiled::Linear(network) => network.explore(self, valuation, tokens, explorer),
            Compiled::Chart(chart) => chart.explore(&valuation.formulas, tokens, explorer),
        }
    }
}
