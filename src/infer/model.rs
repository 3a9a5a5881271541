//! A compiled grammar with probabilities.

use std::sync::OnceLock;

use pulp::Arch;

use super::chart::{Chart, Prefixes};
use super::circuit::Leaf;
use super::engine::Compiled;
use super::number::{Real, Wide};
use super::schedule::{Outcome, Schedule, Weights};
use super::{Engine, Sentences};
use crate::analysis;

/// Work runs on the current rayon pool, and results do not depend on its size.
pub struct Model<'a> {
    pub(super) engine: &'a Engine,
    pub(super) weights: Weights,
    pub(super) arch: Arch,
    probabilities: Vec<f64>,
    empty: Vec<Wide>,
    prefixes: OnceLock<Option<Prefixes<'a>>>,
}

pub struct Expectation {
    /// One for each sequence of the corpus; minus infinity where there is no parse.
    pub log_probabilities: Vec<f64>,
    /// One for each rule, over the sequences that have a parse.
    pub rule_counts: Vec<f64>,
}

impl Engine {
    /// One probability for each rule. Those of a head may sum to less than 1.
    pub fn weigh(&self, probabilities: &[f64]) -> Model<'_> {
        let empty = self.empties.probabilities(&self.grammar, probabilities);
        let wide = self.circuit.evaluate(|leaf| leaf_value(leaf, probabilities, &empty, &[]));
        let plain = wide.iter().map(|weight| weight.to_f64()).collect();
        let weights = Weights { wide, plain };
        Model {
            engine: self,
            weights,
            arch: Arch::new(),
            probabilities: probabilities.to_vec(),
            empty,
            prefixes: OnceLock::new(),
        }
    }
}

fn leaf_value(leaf: Leaf, probabilities: &[f64], empty: &[Wide], ends: &[f64]) -> Wide {
    match leaf {
        Leaf::Rule(rule) => Wide::new(probabilities[rule.index()]),
        Leaf::Empty(symbol) => empty[symbol.index()],
        Leaf::Ends(symbol) => Wide::new(ends[symbol.index()]),
    }
}

impl<'a> Model<'a> {
    /// One for each sequence of the corpus; minus infinity where there is no parse.
    pub fn log_probabilities(&self, sentences: &Sentences) -> Vec<f64> {
        sentences.in_corpus_order(&self.run(sentences, false).log_probabilities, f64::NEG_INFINITY)
    }

    pub fn expectation(&self, sentences: &Sentences) -> Expectation {
        let Engine { grammar, circuit, empties, .. } = self.engine;
        let Outcome { log_probabilities, uses } = self.run(sentences, true);
        let mut rule_counts = vec![0.0; grammar.rules().len()];
        let mut vanishings = vec![0.0; grammar.nonterminal_count()];
        circuit.distribute(&self.weights.wide, uses, |leaf, count| match leaf {
            Leaf::Rule(rule) => rule_counts[rule.index()] += count,
            Leaf::Empty(symbol) => vanishings[symbol.index()] += count,
            Leaf::Ends(_) => {}
        });
        empties.add_counts(grammar, &self.probabilities, &self.empty, vanishings, &mut rule_counts);
        Expectation {
            log_probabilities: sentences.in_corpus_order(&log_probabilities, f64::NEG_INFINITY),
            rule_counts,
        }
    }

    fn run(&self, sentences: &Sentences, counting: bool) -> Outcome {
        let (weights, limit, arch) = (&self.weights, self.engine.limit, self.arch);
        match &self.engine.compiled {
            Compiled::Linear(kernel) => {
                Schedule { kernel, weights, limit, counting, arch }.run(sentences.distinct())
            }
            Compiled::Chart(chart) => {
                Schedule { kernel: &**chart, weights, limit, counting, arch }.run(sentences.distinct())
            }
        }
    }

    /// None if the grammar's left corners are too tangled.
    pub(super) fn prefixes(&self, chart: &'a Chart) -> Option<&Prefixes<'a>> {
        let build = || {
            let ends = analysis::termination_probabilities(&self.engine.grammar, &self.probabilities);
            let value_of = |leaf| leaf_value(leaf, &self.probabilities, &self.empty, &ends);
            Prefixes::new(chart, self.engine.circuit.clone(), value_of).ok()
        };
        self.prefixes.get_or_init(build).as_ref()
    }
}
