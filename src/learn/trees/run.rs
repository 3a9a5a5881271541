//! A chain with all that a learner keeps around it: its generator, and the count of its sweeps.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::published::write_trees;
use super::{Chain, Counts, MISFIT, TreeData};
use crate::grammar::RuleId;
use crate::learn::saved::{IMPOSSIBLE, is_sweep_count};
use crate::learn::{Sample, Step};
use crate::stats::Random;

pub struct Run {
    pub chain: Chain,
    pub random: Random,
    sweeps: u64,
}

#[derive(Serialize, Deserialize)]
pub struct SavedRun {
    sweeps: u64,
    /// The leftmost derivation of each sentence that has a parse.
    trees: Vec<Vec<u32>>,

    random: Random,
}

impl SavedRun {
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
        Self { chain, random, sweeps: 0 }
    }

    pub fn sweeps(&self) -> u64 {
        self.sweeps
    }

    /// Resamples every tree, and returns the share of proposals that were accepted.
    pub fn sweep(&mut self, data: &TreeData) -> f64 {
        self.chain.sweep(data.sampler, &data.engine, &data.sentences(), &mut self.random)
    }

    /// Ends an iteration: counts it, and gives its row with [`TreeData::columns`].
    pub fn record(&mut self, data: &TreeData, acceptance: f64) -> Step {
        let counts = &self.chain.counts;
        self.sweeps += 1;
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

            random: self.random.clone(),
        }
    }

    /// `counts` has the priors of the saved run, and no uses yet.
    pub fn restore(&mut self, data: &TreeData, counts: Counts, saved: SavedRun) -> Result<()> {
        let chain = saved.chain(counts)?;
        ensure!(saved.trees.len() == data.sentences().len(), MISFIT);
        // A sentence has no tree until one could be drawn.
        let mut pairs = chain.trees().iter().zip(data.sentences());
        ensure!(pairs.all(|(tree, tokens)| tree.is_empty() || data.grammar.derives(tree, tokens)), MISFIT);
        ensure!(is_sweep_count(saved.sweeps), IMPOSSIBLE);
        *self = Self { chain, random: saved.random, sweeps: saved.sweeps };
        Ok(())
    }
}
