//! Expectation-maximisation of a grammar's probabilities.
//!
//! An [`EmProblem`] is what all chains share: the compiled grammar and the sentences that count.
//! An [`Em`] is one chain: a probability for each rule, and how the likelihood has been moving.

mod convergence;
mod notice;
mod problem;
mod settings;
mod symmetry;
#[cfg(test)]
mod tests;
mod update;

pub use notice::{Input, Notice};
pub use problem::EmProblem;
pub use settings::EmSettings;

use std::sync::Arc;

use anyhow::{Context, ensure};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::{Learner, ModelView, RuleChange, Step};
use crate::grammar::{Grammar, RuleId};
use convergence::Progress;

/// More than any screen shows, and few enough to publish often.
const MOVED_RULES: usize = 100;

pub struct Em {
    problem: Arc<EmProblem>,
    start: Vec<f64>,
    probabilities: Vec<f64>,
    progress: Progress,
}

/// There is no generator here, because EM draws only its starting point.
#[derive(Serialize, Deserialize)]
struct SavedEm {
    probabilities: Vec<f64>,
    log_likelihood: Option<f64>,
    gain: Option<f64>,
}

impl Em {
    pub fn new(problem: Arc<EmProblem>, chain: usize, mut rng: ChaCha8Rng) -> Self {
        let start = update::jitter(&problem.grammar, problem.settings.jitter_of(chain), &mut rng);
        Self { problem, probabilities: start.clone(), start, progress: Progress::default() }
    }

    pub fn learned(&self) -> Grammar {
        self.problem.grammar.with_probabilities(self.probabilities.clone())
    }

    fn moved_rules(&self) -> Vec<RuleChange> {
        let distance = |rule: &RuleId| (self.probabilities[rule.index()] - self.start[rule.index()]).abs();
        let further = |a: &RuleId, b: &RuleId| distance(b).total_cmp(&distance(a)).then(a.cmp(b));
        let grammar = &self.problem.grammar;
        let mut moved: Vec<RuleId> = grammar.rule_ids().filter(|rule| distance(rule) > 0.0).collect();
        if moved.len() > MOVED_RULES {
            moved.select_nth_unstable_by(MOVED_RULES, further);
            moved.truncate(MOVED_RULES);
        }
        moved.sort_unstable_by(further);
        let change = |rule: RuleId| RuleChange {
            rule: grammar.rule_text(rule),
            before: self.start[rule.index()],
            now: self.probabilities[rule.index()],
        };
        moved.into_iter().map(change).collect()
    }
}

impl Learner for Em {
    fn columns(&self) -> Vec<&'static str> {
        self.problem.holdout.iter().map(|_| "holdout_log_likelihood").collect()
    }

    /// The row describes the probabilities as they were before this update.
    fn iterate(&mut self) -> anyhow::Result<Step> {
        let EmProblem { grammar, engine, training, holdout, settings, .. } = &*self.problem;
        let model = engine.weigh(&self.probabilities);
        let expectation = model.expectation(&training.sentences);
        let log_likelihood = training.total(&expectation.log_probabilities);
        ensure!(
            log_likelihood.is_finite() && expectation.rule_counts.iter().all(|count| count.is_finite()),
            "the likelihood left the range of floating-point numbers; start from less extreme probabilities"
        );
        let values = holdout.iter().map(|data| data.total(&model.log_probabilities(&data.sentences)));
        let values = values.collect();
        self.probabilities = update::maximise(grammar, &self.probabilities, &expectation.rule_counts);
        let converged = self.progress.record(log_likelihood, settings.tolerance);
        Ok(Step { log_likelihood, values, converged })
    }

    fn view(&self) -> ModelView {
        ModelView::Rules { moved: self.moved_rules(), unused: self.problem.unused.clone() }
    }

    fn save(&self) -> anyhow::Result<Vec<u8>> {
        let Progress { log_likelihood, gain } = self.progress;
        let saved = SavedEm { probabilities: self.probabilities.clone(), log_likelihood, gain };
        Ok(rmp_serde::to_vec_named(&saved)?)
    }

    fn restore(&mut self, saved: &[u8]) -> anyhow::Result<()> {
        let SavedEm { probabilities, log_likelihood, gain } =
            rmp_serde::from_slice(saved).context("the checkpoint does not hold an EM run")?;
        ensure!(
            probabilities.len() == self.start.len(),
            "the checkpoint has {} rules and the grammar has {}; put back the grammar that the run began with",
            probabilities.len(),
            self.start.len()
        );
        self.probabilities = probabilities;
        self.progress = Progress { log_likelihood, gain };
        Ok(())
    }

    fn grammar(&self) -> Option<Grammar> {
        Some(self.learned())
    }
}
