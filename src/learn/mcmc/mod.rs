//! The posterior of a given grammar's probabilities under a symmetric Dirichlet prior, by sampling trees.

mod settings;

pub use settings::McmcSettings;

use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::free_rules::maximise;
use super::trees::{Counts, LearnedRules, Posterior, Run, SavedRun, TreeData};
use super::{Learner, ModelView, Sample, Step, moved_rules, restarts_at};
use crate::data::Corpus;
use crate::grammar::Grammar;
use crate::infer::EngineChoice;
use crate::memory::Bytes;
use crate::stats::Random;

/// What all chains share.
pub struct McmcProblem {
    pub data: TreeData,
    alpha: f64,
    /// The probabilities in the grammar's file, which only start a chain.
    written: Vec<f64>,
}

impl McmcProblem {
    pub fn new(
        grammar: Grammar,
        corpus: Corpus,
        holdout: Option<&Corpus>,
        choice: EngineChoice,
        limit: Bytes,
        settings: &McmcSettings,
    ) -> Result<Arc<Self>> {
        settings.validate()?;
        let written = grammar.probabilities().to_vec();
        // The prior gives weight to rules that start with none, which an engine would leave out.
        let support = grammar.with_probabilities(maximise(&grammar, &written, &vec![1.0; written.len()]));
        drop(grammar);
        let data = TreeData::new(support, corpus, holdout, settings.sampler, choice, limit)?;
        Ok(Arc::new(Self { data, alpha: settings.alpha, written }))
    }

    fn prior(&self) -> Counts {
        Counts::of_grammar(&self.data.grammar, self.alpha)
    }
}

pub struct Mcmc {
    problem: Arc<McmcProblem>,
    run: Run,
    /// Over the second half of the planned sweeps, once that has begun.
    posterior: Posterior,
    /// What [`Learner::plan`] was told.
    planned: u64,
}

#[derive(Serialize, Deserialize)]
struct SavedMcmc {
    run: SavedRun,
    posterior: Posterior,
}

impl SavedMcmc {
    fn read(bytes: &[u8]) -> Result<Self> {
        rmp_serde::from_slice(bytes).context("the checkpoint does not hold a run of `train mcmc`")
    }
}

/// The posterior mean of a chain that saved `saved`; the grammar as written if it has not begun.
pub fn learned_rules(written: Grammar, saved: Option<&[u8]>) -> Result<LearnedRules> {
    let Some(saved) = saved.map(SavedMcmc::read).transpose()? else { return Ok(written.into()) };
    let posterior = saved.posterior.checked(written.rules().len())?;
    // This takes out the rounding of the sums, so that pinned and lone rules keep their exact values.
    let means = maximise(&written, written.probabilities(), &posterior.means());
    Ok(LearnedRules {
        grammar: written.with_probabilities(means),
        mean_squares: Some(posterior.mean_squares()),
    })
}

impl Mcmc {
    pub fn new(problem: Arc<McmcProblem>, random: Random) -> Self {
        Self::around(Run::start(&problem.data, problem.prior(), &problem.written, random), problem)
    }

    /// Draws no trees, and is good only for [`Learner::restore`].
    pub fn blank(problem: Arc<McmcProblem>, random: Random) -> Self {
        Self::around(Run::blank(problem.prior(), random), problem)
    }

    fn around(run: Run, problem: Arc<McmcProblem>) -> Self {
        Self { run, posterior: Posterior::new(problem.written.len()), planned: u64::MAX, problem }
    }
}

impl Learner for Mcmc {
    fn columns(&self) -> Vec<&'static str> {
        self.problem.data.columns()
    }

    fn plan(&mut self, total: u64) {
        self.planned = total;
    }

    fn iterate(&mut self) -> Result<Step> {
        let acceptance = self.run.sweep(&self.problem.data);
        let step = self.run.record(&self.problem.data, acceptance);
        if restarts_at(self.run.sweeps(), self.planned) {
            self.posterior = Posterior::new(self.problem.written.len());
        }
        self.posterior.add(&self.run.chain.counts);
        Ok(step)
    }

    fn view(&self) -> ModelView {
        let McmcProblem { data: TreeData { grammar, .. }, written, .. } = &*self.problem;
        let mut is_used = vec![false; grammar.nonterminal_count()];
        self.run
            .chain
            .trees()
            .iter()
            .flatten()
            .for_each(|&rule| is_used[grammar.rule(rule).head.index()] = true);
        let unused = grammar.nonterminals().filter(|head| !is_used[head.index()]);
        ModelView::Rules {
            moved: moved_rules(grammar, written, &maximise(grammar, written, &self.posterior.means())),
            unused: unused.map(|head| grammar.nonterminal_name(head).to_owned()).collect(),
        }
    }

    fn hidden(&self) -> Option<Vec<u8>> {
        self.run.hidden(&self.problem.data)
    }

    fn sample(&self) -> Option<Sample> {
        Some(self.run.sample(&self.problem.data))
    }

    fn save(&self) -> Result<Vec<u8>> {
        Ok(rmp_serde::to_vec_named(&SavedMcmc { run: self.run.save(), posterior: self.posterior.clone() })?)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<()> {
        let SavedMcmc { run, posterior } = SavedMcmc::read(saved)?;
        let posterior = posterior.checked(self.problem.written.len())?;
        self.run.restore(&self.problem.data, self.problem.prior(), run)?;
        self.posterior = posterior;
        Ok(())
    }
}
