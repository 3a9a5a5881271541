//! A chain with all that a learner keeps around it: its generator, and the tally of its sweeps.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::published::write_trees;
use super::{Chain, Counts, Posterior, TreeData};
use crate::grammar::RuleId;
use crate::learn::{Sample, Step, restarts_at};
use crate::stats::Random;

pub struct Run {
    pub chain: Chain,
    pub random: Random,
    /// Over the second half of the planned sweeps, once that has begun.
    pub posterior: Posterior,
    /// What [`crate::learn::Learner::plan`] was told.
    pub planned: u64,
    sweeps: u64,
}

#[derive(Serialize, Deserialize)]
pub struct SavedRun {
    sweeps: u64,
    /// The leftmost derivation of each sentence that has a parse.
    trees: Vec<Vec<u32>>,
    posterior: Posterior,
    random: Random,
}

const MISFIT: &str = "the checkpoint does not fit the inputs; put back those that the run began with";

impl SavedRun {
    /// `rules` is how many the grammar has.
    pub fn posterior(&self, rules: usize) -> Result<&Posterior> {
        ensure!(self.posterior.fits(rules), MISFIT);
        Ok(&self.posterior)
    }

    /// `counts` has the priors of the saved run, and no uses yet.
    pub fn chain(&self, counts: Counts) -> Result<Chain> {
        ensure!(self.trees.iter().flatten().all(|&rule| (rule as usize) < counts.uses().len()), MISFIT);
        let derivation = |tree: &Vec<u32>| tree.iter().map(|&rule| RuleId::new(rule as usize)).collect();
        Ok(Chain::with_trees(counts, self.trees.iter().map(derivation).collect()))
    }
}

impl Run {
    /// Draws the first trees under `probabilities`. `counts` has no uses yet.
    pub fn start(data: &TreeData, counts: Counts, probabilities: &[f64], mut random: Random) -> Self {
        Self::around(
            Chain::start(counts, &data.engine, probabilities, &data.sentences(), &mut random),
            random,
        )
    }

    /// Draws no trees, and is good only for [`Self::restore`].
    pub fn blank(counts: Counts, random: Random) -> Self {
        Self::around(Chain::with_trees(counts, Vec::new()), random)
    }

    fn around(chain: Chain, random: Random) -> Self {
        let posterior = Posterior::new(chain.counts.uses().len());
        Self { chain, random, posterior, planned: u64::MAX, sweeps: 0 }
    }

    pub fn sweeps(&self) -> u64 {
        self.sweeps
    }

    /// Resamples every tree, and returns the share of proposals that were accepted.
    pub fn sweep(&mut self, data: &TreeData) -> f64 {
        self.chain.sweep(data.sampler, &data.engine, &data.sentences(), &mut self.random)
    }

    /// Ends an iteration: adds it to the tally, and gives its row with [`TreeData::columns`].
    pub fn record(&mut self, data: &TreeData, acceptance: f64) -> Step {
        let counts = &self.chain.counts;
        self.sweeps += 1;
        if restarts_at(self.sweeps, self.planned) {
            self.posterior = Posterior::new(counts.uses().len());
        }
        self.posterior.add(counts);
        let holdout = data.holdout.iter().map(|holdout| {
            let model = data.engine.weigh(&counts.weights().probabilities());
            holdout.total(&model.log_probabilities(&holdout.sentences))
        });
        let values = holdout.chain([acceptance]).collect();
        Step { log_likelihood: self.chain.log_likelihood(), values, converged: false }
    }

    /// The current trees, for [`super::read_trees`].
    pub fn hidden(&self, data: &TreeData) -> Option<Vec<u8>> {
        write_trees(data.trees(self.chain.trees()))
    }

    pub fn sample(&self, data: &TreeData) -> Sample {
        Sample::Trees { trees: data.trees(self.chain.trees()).map(|(_, tree)| tree.to_string()).collect() }
    }

    pub fn save(&self) -> SavedRun {
        let numbers = |tree: &Vec<RuleId>| tree.iter().map(|rule| rule.index() as u32).collect();
        SavedRun {
            sweeps: self.sweeps,
            trees: self.chain.trees().iter().map(numbers).collect(),
            posterior: self.posterior.clone(),
            random: self.random.clone(),
        }
    }

    /// `counts` has the priors of the saved run, and no uses yet.
    pub fn restore(&mut self, data: &TreeData, counts: Counts, saved: SavedRun) -> Result<()> {
        let (rules, chain) = (counts.uses().len(), saved.chain(counts)?);
        let SavedRun { sweeps, trees, posterior, random } = saved;
        ensure!(posterior.fits(rules) && trees.len() == data.sentences().len(), MISFIT);
        *self = Self { chain, random, posterior, planned: self.planned, sweeps };
        Ok(())
    }
}
