//! Surprisal: how unexpected each token is, given those before it.
//!
//! surprisal(i) = -log2(prefix(i) / prefix(i - 1)), where prefix(i) is the probability of all sentences
//! that begin with the first i tokens. prefix(0) is the probability that a derivation ends.

use super::circuit::Leaf;
use super::engine::Compiled;
use super::number::{Semiring, Wide};
use super::silent::TooTangled;
use super::{EngineError, Model, chart, linear};
use crate::analysis;
use crate::grammar::Terminal;

pub(super) struct Prefixes<'a> {
    of_nothing: Wide,
    engine: OfEngine<'a>,
}

enum OfEngine<'a> {
    Linear(linear::Prefixes<'a>),
    Chart(chart::Prefixes<'a>),
}

impl<'a> Model<'a> {
    /// In bits. Infinite for the first token that cannot follow, and NaN after it.
    pub fn surprisals(&self, tokens: &[Terminal]) -> Result<Vec<f64>, EngineError> {
        let prefixes = self.prefix_probabilities(tokens)?;
        let bits = |pair: &[Wide]| match pair[0].is_zero() {
            true => f64::NAN,
            // Rounding can leave a certain token a hair below zero.
            false => (-pair[1].over(pair[0]).ln() / std::f64::consts::LN_2).max(0.0) + 0.0,
        };
        Ok(prefixes.windows(2).map(bits).collect())
    }

    /// From the empty prefix to the whole.
    pub(super) fn prefix_probabilities(&self, tokens: &[Terminal]) -> Result<Vec<Wide>, TooTangled> {
        let prefixes =
            self.prefixes.get_or_init(|| self.prepare_prefixes().ok()).as_ref().ok_or(TooTangled)?;
        let mut probabilities = match &prefixes.engine {
            OfEngine::Linear(linear) => linear.probabilities(tokens),
            OfEngine::Chart(chart) => chart.probabilities(tokens),
        };
        probabilities.insert(0, prefixes.of_nothing);
        Ok(probabilities)
    }

    fn prepare_prefixes(&self) -> Result<Prefixes<'a>, TooTangled> {
        let ends = analysis::termination_probabilities(&self.engine.grammar, &self.probabilities);
        let value_of = |leaf| match leaf {
            Leaf::Ends(symbol) => Wide::new(ends[symbol.index()]),
            _ => self.valuation.leaf(leaf),
        };
        let circuit = self.engine.circuit.clone();
        let engine = match &self.engine.compiled {
            Compiled::Linear(network) => OfEngine::Linear(linear::Prefixes::new(network, circuit, value_of)?),
            Compiled::Chart(chart) => OfEngine::Chart(chart::Prefixes::new(chart, circuit, value_of)?),
        };
        Ok(Prefixes { of_nothing: value_of(Leaf::Ends(self.engine.grammar.start())), engine })
    }
}
