//! One chain: the sampler, with the tally of its sweeps.

use std::cmp::Reverse;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::emission::Predictive;
use super::labelling::Labelling;
use super::predict::{Evidence, Predictor};
use super::problem::VhmmProblem;
use super::sampler::{Sampler, SavedSampler};
use super::settings::VhmmSettings;
use super::summary;
use super::tally::{SavedTally, Tally};
use crate::data::Observations;
use crate::learn::saved::{IMPOSSIBLE, is_sweep_count};
use crate::learn::{Learner, ModelView, Sample, Step, restarts_at};
use crate::stats::Random;

pub struct Vhmm {
    problem: Arc<VhmmProblem>,
    sampler: Sampler<dyn Predictive>,
    tally: Tally,
    sweeps: u64,
    planned: u64,
}

#[derive(Serialize, Deserialize)]
struct SavedVhmm {
    sweeps: u64,
    sampler: SavedSampler,
    tally: SavedTally,
}

impl SavedVhmm {
    fn read(bytes: &[u8]) -> Result<Self> {
        let saved: Self = rmp_serde::from_slice(bytes).context("the checkpoint does not hold a vHMM run")?;
        ensure!(is_sweep_count(saved.sweeps) && saved.tally.steps() == saved.sampler.steps(), IMPOSSIBLE);
        Ok(saved)
    }
}

/// The labelling of a chain that saved `saved`, and how many of the latest sweeps went into it.
pub fn learned_labelling(settings: &VhmmSettings, saved: &[u8]) -> Result<(Labelling, u64)> {
    let tally = Tally::restored(SavedVhmm::read(saved)?.tally, settings.max_order)?;
    Ok((tally.labelling().0, tally.sweeps().into()))
}

impl Vhmm {
    pub fn new(problem: Arc<VhmmProblem>, random: Random) -> Result<Self> {
        Ok(Self::around(problem.started_sampler(random)?, problem))
    }

    /// Skips the search for a start, and is good only for [`Learner::restore`].
    pub fn blank(problem: Arc<VhmmProblem>) -> Result<Self> {
        Ok(Self::around(problem.blank_sampler()?, problem))
    }

    fn around(sampler: Sampler<dyn Predictive>, problem: Arc<VhmmProblem>) -> Self {
        let tally = Tally::new(sampler.states().len(), problem.settings.max_order);
        Self { problem, sampler, tally, sweeps: 0, planned: u64::MAX }
    }

    /// What it was trained on.
    pub fn observations(&self) -> &Observations {
        &self.problem.observations
    }

    pub fn predictor(&self) -> Predictor<'_> {
        Predictor::new(self.sampler.transitions(), self.sampler.emission(), self.sampler.sizes())
    }

    /// Labels new data, with the states numbered as in the labelling of the training data.
    pub fn tag(&self, data: &Observations, evidence: Evidence) -> Result<Labelling> {
        let (labels, numbers) = (self.predictor().labels(data, evidence)?, self.numbers());
        let labels = labels.iter().flatten();
        Ok(Labelling {
            states: labels.clone().map(|label| numbers[label.state.index()]).collect(),
            orders: labels.clone().map(|label| label.order).collect(),
            confidence: labels.map(|label| label.confidence).collect(),
        })
    }

    /// For each of the sampler's states, and for one more, its number in the labelling.
    /// Those that lead at no step come after all that do, the largest first, and the unused share the last.
    fn numbers(&self) -> Vec<u32> {
        let (names, sizes) = (self.sampler.names(), self.sampler.sizes());
        let mut numbers: FxHashMap<u32, u32> = self.tally.labelling().1.into_iter().zip(0..).collect();
        let mut by_size: Vec<usize> = (0..names.len()).collect();
        by_size.sort_by_key(|&state| Reverse(sizes[state]));
        for name in by_size.into_iter().filter_map(|state| names[state]) {
            let next = numbers.len() as u32;
            numbers.entry(name).or_insert(next);
        }
        let number = |name: &Option<u32>| name.map_or(numbers.len() as u32, |name| numbers[&name]);
        names.iter().chain([&None]).map(number).collect()
    }
}

/// The name of the state of each step.
fn names(sampler: &Sampler<dyn Predictive>) -> impl Iterator<Item = u32> {
    sampler.states().iter().map(|state| sampler.names()[state.index()].unwrap_or_default())
}

impl Learner for Vhmm {
    fn columns(&self) -> Vec<&'static str> {
        let holdout = self.problem.holdout.iter().map(|_| "holdout_log_likelihood");
        let alpha = (self.problem.settings.max_order > 0).then_some("alpha");
        holdout.chain(["acceptance", "states", "mean_order", "gamma"]).chain(alpha).collect()
    }

    fn plan(&mut self, total: u64) {
        self.planned = total;
    }

    fn iterate(&mut self) -> Result<Step> {
        let acceptance = self.sampler.sweep();
        self.sweeps += 1;
        if restarts_at(self.sweeps, self.planned) {
            self.tally.clear();
        }
        self.tally.add(names(&self.sampler), self.sampler.orders());

        let log_likelihood = self.sampler.log_likelihood();
        let mut values = Vec::from_iter(self.problem.score_holdout(&self.sampler)?);
        let orders = self.sampler.orders();
        let mean_order = orders.iter().map(|&order| f64::from(order)).sum::<f64>() / orders.len() as f64;
        values.extend([acceptance, self.sampler.states_in_use() as f64, mean_order]);
        values.extend(self.sampler.transitions().concentrations.iter().take(2));
        Ok(Step { log_likelihood, values, converged: false })
    }

    fn view(&self) -> ModelView {
        summary::view(&self.problem, &self.sampler, &self.tally)
    }

    fn hidden(&self) -> Option<Vec<u8>> {
        Some(self.tally.labelling().0.to_bytes())
    }

    fn sample(&self) -> Option<Sample> {
        let names: Vec<u32> = names(&self.sampler).collect();
        let sequences = self.problem.design.series.sequences();
        Some(Sample::States {
            states: sequences.clone().map(|steps| names[steps].to_vec()).collect(),
            orders: sequences.map(|steps| self.sampler.orders()[steps].to_vec()).collect(),
        })
    }

    fn save(&self) -> Result<Vec<u8>> {
        let saved =
            SavedVhmm { sweeps: self.sweeps, sampler: self.sampler.save()?, tally: self.tally.save() };
        Ok(rmp_serde::to_vec_named(&saved)?)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<()> {
        let SavedVhmm { sweeps, sampler, tally } = SavedVhmm::read(saved)?;
        self.sampler.restore(sampler)?;
        (self.sweeps, self.tally) = (sweeps, Tally::restored(tally, self.problem.settings.max_order)?);
        Ok(())
    }
}
