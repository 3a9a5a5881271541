//! The weights of a compiled grammar in some semiring.

use super::Engine;
use super::circuit::{Formula, Leaf};
use super::number::Semiring;
use crate::grammar::{Grammar, RuleId};

pub struct Valuation<T> {
    pub rules: Vec<T>,
    /// For each nonterminal, the weight of its deriving the empty string.
    pub empty: Vec<T>,
    pub formulas: Vec<T>,
}

impl<T: Semiring> Valuation<T> {
    pub fn new(engine: &Engine, rules: Vec<T>, empty: Vec<T>) -> Self {
        let mut valuation = Self { rules, empty, formulas: Vec::new() };
        valuation.formulas = engine.circuit.evaluate(|leaf| valuation.leaf(leaf));
        valuation
    }

    pub fn leaf(&self, leaf: Leaf) -> T {
        match leaf {
            Leaf::Rule(rule) => self.rules[rule.index()],
            Leaf::Empty(symbol) => self.empty[symbol.index()],
            Leaf::Ends(_) | Leaf::Descent | Leaf::Return => T::ONE,
        }
    }

    pub fn of(&self, formula: Formula) -> T {
        self.formulas[formula.index()]
    }
}

/// The probabilities with each rule's duplicates added to it and set to 0, so that a tree has one derivation.
pub fn without_duplicates(grammar: &Grammar) -> Vec<f64> {
    let mut first = rustc_hash::FxHashMap::<_, RuleId>::default();
    let mut merged = vec![0.0; grammar.rules().len()];
    for id in grammar.rule_ids().filter(|&id| grammar.probability(id) > 0.0) {
        let rule = grammar.rule(id);
        merged[first.entry((rule.head, &rule.body)).or_insert(id).index()] += grammar.probability(id);
    }
    merged
}
