//! Expectation-maximisation of a grammar's probabilities.
//!
//! An [`EmProblem`] is what all chains share: the compiled grammar and the sentences that count.
//! An [`Em`] is one chain: a probability for each rule, and how the likelihood has been moving.

mod convergence;
mod prior;
mod problem;
mod settings;
mod symmetry;
#[cfg(test)]
mod tests;

pub use problem::EmProblem;
pub use settings::EmSettings;

use std::sync::Arc;

use anyhow::{Context, ensure};
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::data::Data;
use super::free_rules::maximise;
use super::{Learner, ModelView, Step, moved_rules};
use crate::grammar::Grammar;
use crate::learn::saved::{IMPOSSIBLE, is_share_of};
use crate::memory::Bytes;
use crate::stats::Random;
use convergence::Progress;
use prior::Prior;

pub struct Em {
    problem: Arc<EmProblem>,
    start: Vec<f64>,
    probabilities: Vec<f64>,
    /// The expected counts behind `probabilities`, once a variational run has any.
    counts: Option<Vec<f64>>,
    progress: Progress,
}

/// There is no generator here, because EM draws only its starting point.
#[derive(Serialize, Deserialize)]
struct SavedEm {
    probabilities: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    counts: Option<Vec<f64>>,
    #[serde(rename = "log_likelihood")]
    objective: Option<f64>,
    gain: Option<f64>,
}

impl SavedEm {
    fn read(bytes: &[u8], grammar: &Grammar) -> anyhow::Result<Self> {
        let rules = grammar.rules().len();
        let saved: Self = rmp_serde::from_slice(bytes).context("the checkpoint does not hold an EM run")?;
        ensure!(
            saved.probabilities.len() == rules
                && saved.counts.as_ref().is_none_or(|counts| counts.len() == rules),
            "the checkpoint has {} rules and the grammar has {rules}; put back the grammar that the run began with",
            saved.probabilities.len()
        );
        let total = |head| grammar.rules_of(head).iter().map(|rule| saved.probabilities[rule.index()]).sum();
        ensure!(
            saved.probabilities.iter().all(|&it| it >= 0.0)
                && grammar.nonterminals().all(|head| is_share_of(total(head), 1.0))
                && saved.counts.iter().flatten().all(|&count| is_share_of(count, 1e100)),
            IMPOSSIBLE
        );
        Ok(saved)
    }
}

/// The grammar of a chain that saved `saved`, or has not begun. It needs no data and no engine.
pub fn learned_grammar(
    written: Grammar,
    settings: &EmSettings,
    chain: usize,
    mut rng: Random,
    saved: Option<&[u8]>,
) -> anyhow::Result<Grammar> {
    // Its size was measured against a limit when the run began.
    let grammar = settings.trained(written, Bytes::UNLIMITED)?;
    Ok(grammar.with_probabilities(match saved {
        Some(saved) => SavedEm::read(saved, &grammar)?.probabilities,
        None => jitter(&grammar, settings.jitter_of(chain), &mut rng),
    }))
}

impl Em {
    pub fn new(problem: Arc<EmProblem>, chain: usize, mut rng: Random) -> Self {
        let start = jitter(&problem.grammar, problem.settings.jitter_of(chain), &mut rng);
        Self { problem, probabilities: start.clone(), start, counts: None, progress: Progress::default() }
    }

    pub fn learned(&self) -> Grammar {
        self.problem.grammar.with_probabilities(self.probabilities.clone())
    }
}

impl Learner for Em {
    fn columns(&self) -> Vec<&'static str> {
        let holdout = self.problem.holdout.iter().map(|_| "holdout_log_likelihood");
        holdout.chain(self.problem.settings.prior().column()).collect()
    }

    /// The row describes the probabilities as they were before this update.
    fn iterate(&mut self) -> anyhow::Result<Step> {
        let EmProblem { grammar, engine, training, holdout, settings, .. } = &*self.problem;
        let prior = settings.prior();
        let model = engine.weigh(&self.probabilities);
        let (log_weights, mean_field) = match (prior, &self.counts) {
            (Prior::Variational(alpha), Some(counts)) => {
                let log_weights = prior::mean_field_weights(grammar, alpha, counts);
                let model = engine.weigh_logarithms(&log_weights);
                (log_weights, Some(model))
            }
            _ => (prior::logarithms(&self.probabilities), None),
        };
        let expectation = mean_field.as_ref().unwrap_or(&model).expectation(&training.sentences);
        let (log_weight, counts) = (training.total(&expectation.log_probabilities), expectation.rule_counts);
        // Sentences that need a rule written with weight 0 have no parse until the prior has given it some.
        let awaits_prior = prior != Prior::None && self.progress.objective.is_none() && log_weight < 0.0;
        ensure!(
            (log_weight.is_finite() || awaits_prior) && counts.iter().all(|count| count.is_finite()),
            "the likelihood left the range of floating-point numbers; start from less extreme probabilities"
        );
        let score = |data: &Data| data.total(&model.log_probabilities(&data.sentences));
        let log_likelihood = if mean_field.is_some() { score(training) } else { log_weight };
        let objective = log_weight + prior.penalty(grammar, &log_weights, &counts);
        let values = holdout.iter().map(score).chain(prior.column().map(|_| objective)).collect();

        self.probabilities = prior.update(grammar, &self.probabilities, &counts);
        self.counts = settings.variational.then_some(counts);
        let converged = self.progress.record(objective, settings.tolerance);
        Ok(Step { log_likelihood, values, converged })
    }

    fn view(&self) -> ModelView {
        ModelView::Rules {
            moved: moved_rules(&self.problem.grammar, &self.start, &self.probabilities),
            unused: self.problem.unused.clone(),
        }
    }

    fn save(&self) -> anyhow::Result<Vec<u8>> {
        let Progress { objective, gain } = self.progress;
        let saved = SavedEm {
            probabilities: self.probabilities.clone(),
            counts: self.counts.clone(),
            objective,
            gain,
        };
        Ok(rmp_serde::to_vec_named(&saved)?)
    }

    fn restore(&mut self, saved: &[u8]) -> anyhow::Result<()> {
        let SavedEm { probabilities, counts, objective, gain } = SavedEm::read(saved, &self.problem.grammar)?;
        (self.probabilities, self.counts) = (probabilities, counts);
        self.progress = Progress { objective, gain };
        Ok(())
    }
}

/// A random start near the grammar's own probabilities. A rule of probability 0 stays at 0.
fn jitter(grammar: &Grammar, spread: f64, rng: &mut Random) -> Vec<f64> {
    let written = grammar.probabilities();
    if spread == 0.0 {
        return written.to_vec();
    }
    let shake = |probability: &f64| probability * (spread * rng.sample::<f64, _>(StandardNormal)).exp();
    maximise(grammar, written, &written.iter().map(shake).collect::<Vec<_>>())
}
