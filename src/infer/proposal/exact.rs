//! Draws a tree from its posterior, on either engine: an inside or forward pass, then a walk down the forest.

use super::drawing::Drawing;
use super::formulas::Formulas;
use super::{Proposal, RuleWeights};
use crate::grammar::{RuleId, Terminal};
use crate::infer::Engine;
use crate::infer::circuit::{Formula, Gate, Leaf};
use crate::infer::engine::Compiled;
use crate::infer::linear::Walker;
use crate::infer::rows::Rows;
use crate::stats::Random;

pub struct Exact<'a> {
    engine: &'a Engine,
    /// A lexicon can be far larger than a sentence, so its formulas are evaluated token by token.
    lexical: Rows<Formula>,
    formulas: Formulas<'a>,
    walker: Walker,
}

impl<'a> Exact<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        let circuit = &engine.circuit;
        let of_token = |token| match &engine.compiled {
            Compiled::Linear(network) => circuit.with_parts(network.formulas_of(token)),
            Compiled::Chart(chart) => circuit.with_parts(chart.formulas_of(token)),
        };
        let lexical: Rows<Formula> =
            (0..engine.grammar.terminal_count()).map(Terminal::new).map(of_token).collect();
        let mut is_lexical = vec![false; circuit.len()];
        for &formula in lexical.entries() {
            is_lexical[formula.index()] = !matches!(circuit.gate_of(formula), Gate::Leaf(Leaf::Empty(_)));
        }
        let others = (0..circuit.len()).filter(|&index| !is_lexical[index]).map(Formula::new);
        Self { engine, lexical, formulas: Formulas::new(engine, others), walker: Walker::default() }
    }
}

impl Proposal for Exact<'_> {
    fn reweigh(&mut self, _: &RuleWeights) {
        self.formulas.is_stale = true;
    }

    fn update(&mut self, _: &RuleWeights, _: &[RuleId]) {
        self.formulas.is_stale = true;
    }

    fn draw(
        &mut self,
        weights: &RuleWeights,
        tokens: &[Terminal],
        _: &[RuleId],
        random: &mut Random,
    ) -> Option<Vec<RuleId>> {
        self.formulas.refresh(weights);
        for token in tokens {
            self.formulas.evaluate(weights, &self.lexical[token.index()]);
        }
        let Self { engine, formulas: Formulas { valuation, .. }, walker, .. } = self;
        let drawn = match &engine.compiled {
            Compiled::Linear(network) if Walker::takes(network) => {
                walker.draw(network, &engine.circuit, &valuation.formulas, tokens, random)
            }
            _ => engine.explore(valuation, tokens, Drawing(random)),
        };
        drawn.or_else(|| draw_without_underflow(self.engine, weights, tokens, random))
    }
}

pub fn draw_without_underflow(
    engine: &Engine,
    weights: &RuleWeights,
    tokens: &[Terminal],
    random: &mut Random,
) -> Option<Vec<RuleId>> {
    engine.explore(&engine.weigh(&weights.probabilities()).valuation, tokens, Drawing(random))
}
