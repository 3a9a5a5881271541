//! A compiled grammar with probabilities.

use std::sync::OnceLock;

use pulp::Arch;

use super::circuit::Leaf;
use super::engine::Compiled;
use super::number::{Real, Wide};
use super::schedule::{Outcome, Schedule};
use super::surprisal::Prefixes;
use super::valuation::Valuation;
use super::{Engine, Sentences};

/// Work runs on the current rayon pool, and results do not depend on its size.
pub struct Model<'a> {
    pub(super) engine: &'a Engine,
    pub(super) probabilities: Vec<f64>,
    pub(super) valuation: Valuation<Wide>,
    plain: Vec<f64>,
    pub(super) arch: Arch,
    /// None inside if the grammar is too tangled.
    pub(super) prefixes: OnceLock<Option<Prefixes<'a>>>,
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
        self.weigh_wide(probabilities, probabilities.iter().copied().map(Wide::new).collect())
    }

    /// For weights that may be too small for an `f64`. Within an empty constituent those count as 0.
    pub fn weigh_logarithms(&self, logarithms: &[f64]) -> Model<'_> {
        let weights: Vec<Wide> = logarithms.iter().copied().map(Wide::exp).collect();
        self.weigh_wide(&weights.iter().map(|weight| weight.to_f64()).collect::<Vec<_>>(), weights)
    }

    fn weigh_wide(&self, probabilities: &[f64], weights: Vec<Wide>) -> Model<'_> {
        let empty = self.empties.probabilities(&self.grammar, probabilities);
        let valuation = Valuation::new(self, weights, empty);
        let plain = valuation.formulas.iter().map(|weight| weight.to_f64()).collect();
        Model {
            engine: self,
            probabilities: probabilities.to_vec(),
            valuation,
            plain,
            arch: Arch::new(),
            prefixes: OnceLock::new(),
        }
    }
}

impl Model<'_> {
    /// One for each sequence of the corpus; minus infinity where there is no parse.
    pub fn log_probabilities(&self, sentences: &Sentences) -> Vec<f64> {
        sentences.in_corpus_order(&self.run(sentences, false).log_probabilities, f64::NEG_INFINITY)
    }

    pub fn expectation(&self, sentences: &Sentences) -> Expectation {
        let Engine { grammar, circuit, empties, .. } = self.engine;
        let Outcome { log_probabilities, uses } = self.run(sentences, true);
        let mut rule_counts = vec![0.0; grammar.rules().len()];
        let mut vanishings = vec![0.0; grammar.nonterminal_count()];
        circuit.distribute(&self.valuation.formulas, uses, |leaf, count| match leaf {
            Leaf::Rule(rule) => rule_counts[rule.index()] += count,
            Leaf::Empty(symbol) => vanishings[symbol.index()] += count,
            Leaf::Ends(_) | Leaf::Descent | Leaf::Return => {}
        });
        empties.add_counts(grammar, &self.probabilities, &self.valuation.empty, vanishings, &mut rule_counts);
        Expectation {
            log_probabilities: sentences.in_corpus_order(&log_probabilities, f64::NEG_INFINITY),
            rule_counts,
        }
    }

    fn run(&self, sentences: &Sentences, counting: bool) -> Outcome {
        let (wide, plain, limit, arch) =
            (&self.valuation.formulas[..], &self.plain[..], self.engine.limit, self.arch);
        match &self.engine.compiled {
            Compiled::Linear(network) => {
                Schedule { kernel: &**network, wide, plain, limit, counting, arch }.run(sentences.distinct())
            }
            Compiled::Chart(chart) => {
                Schedule { kernel: &**chart, wide, plain, limit, counting, arch }.run(sentences.distinct())
            }
        }
    }
}
