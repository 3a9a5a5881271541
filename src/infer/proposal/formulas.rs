//! Keeps a part of a circuit's values up to date, as the weights change.

use super::RuleWeights;
use crate::infer::Engine;
use crate::infer::circuit::{Formula, Leaf};
use crate::infer::number::{Real, Wide};
use crate::infer::valuation::Valuation;

pub struct Formulas<'a> {
    engine: &'a Engine,
    /// Those that every sentence needs.
    common: Vec<Formula>,
    pub valuation: Valuation<f64>,
    pub is_stale: bool,
}

impl<'a> Formulas<'a> {
    pub fn new(engine: &'a Engine, common: impl Iterator<Item = Formula>) -> Self {
        let grammar = &engine.grammar;
        let valuation =
            Valuation::new(engine, vec![0.0; grammar.rules().len()], vec![0.0; grammar.nonterminal_count()]);
        Self { engine, common: engine.circuit.with_parts(common), valuation, is_stale: true }
    }

    pub fn refresh(&mut self, weights: &RuleWeights) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let Engine { grammar, empties, .. } = self.engine;
        if empties.exist() {
            self.valuation.rules = weights.probabilities();
            self.valuation.empty =
                empties.probabilities(grammar, &self.valuation.rules).into_iter().map(Wide::to_f64).collect();
        }
        let common = std::mem::take(&mut self.common);
        self.evaluate(weights, &common);
        self.common = common;
    }

    #[inline]
    pub fn evaluate(&mut self, weights: &RuleWeights, which: &[Formula]) {
        let Valuation { empty, formulas, .. } = &mut self.valuation;
        self.engine.circuit.evaluate_again(which, formulas, |leaf| match leaf {
            Leaf::Rule(rule) => weights.of(rule),
            Leaf::Empty(symbol) => empty[symbol.index()],
            _ => 1.0,
        });
    }
}
