//! The data and the settings of a run, checked once and shared by its chains.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};

use super::emission::{Predictive, numbers, words};
use super::history::State;
use super::predict::Predictor;
use super::sampler::{Design, Sampler, WordTypes};
use super::settings::{EmissionKind, Init, VhmmSettings};
use super::start;
use super::transitions::Transitions;
use crate::data::Series;
use crate::data::{Observations, Word};
use crate::memory::Bytes;
use crate::stats::Random;
use crate::text::counted;

pub struct VhmmProblem {
    pub(super) settings: VhmmSettings,
    pub(super) observations: Observations,
    pub(super) holdout: Option<Observations>,
    pub(super) design: Arc<Design>,
}

impl VhmmProblem {
    /// Refuses if `at_once` chains together would need more memory than `limit`.
    pub fn new(
        settings: &VhmmSettings,
        observations: Observations,
        holdout: Option<Observations>,
        at_once: usize,
        limit: Bytes,
    ) -> Result<Arc<Self>> {
        settings.validate(&observations)?;
        let series = Series::from_lengths(observations.lengths());
        ensure!(series.steps() > 0, "the data has no steps; give a file with at least one word or row");
        check_memory(settings, &observations, series.steps(), at_once, limit)?;
        let word_types = words_of(&observations).map(|words| WordTypes::new(&words));
        let design = Arc::new(Design {
            series,
            word_types,
            most_states: settings.most_states(),
            lambda: settings.lambda,
            resamples_hyperparameters: !settings.fixed_hyper,
        });
        let problem = Self { settings: settings.clone(), observations, holdout, design };
        let emission = problem.emission()?;
        if let Some(holdout) = &problem.holdout {
            drop(emission.reader(holdout).context("--holdout does not fit the training data")?);
        }
        Ok(Arc::new(problem))
    }

    /// The settings and the size of the data, as a phrase.
    pub fn describe(&self) -> String {
        let series = &self.design.series;
        let variety = match &self.observations {
            Observations::Words(corpus) => counted(corpus.vocabulary().len(), "distinct token"),
            Observations::Numbers(table) => counted(table.channels.len(), "channel"),
        };
        let (steps, sequences) =
            (counted(series.steps(), "step"), counted(series.sequences().len(), "sequence"));
        format!("{} on {steps} in {sequences}, with {variety}", self.settings)
    }

    pub(super) fn started_sampler(&self, mut random: Random) -> Result<Sampler<dyn Predictive>> {
        let (count, steps) = (self.settings.states, self.design.series.steps());
        let states = match (self.settings.init, &self.observations) {
            (Init::Random, observations) => words_of(observations)
                .and_then(|words| start::search(&self.design.series, &words, count, &mut random))
                .unwrap_or_else(|| (0..steps).map(|_| State::new(random.random_range(0..count))).collect()),
            (Init::Classes, Observations::Words(corpus)) => start::word_classes(corpus, count, &mut random),
            (Init::Classes, Observations::Numbers(table)) => start::clusters(table, count, &mut random),
        };
        let mut sampler = self.sampler(states, random)?;
        sampler.settle_orders();
        Ok(sampler)
    }

    /// With every step in one state.
    pub(super) fn blank_sampler(&self) -> Result<Sampler<dyn Predictive>> {
        self.sampler(vec![State::new(0); self.design.series.steps()], Random::seed_from_u64(0))
    }

    pub(super) fn score_holdout(&self, sampler: &Sampler<dyn Predictive>) -> Result<Option<f64>> {
        let score = |holdout| {
            let predictor = Predictor::new(sampler.transitions(), sampler.emission(), sampler.sizes());
            Ok(predictor.log_probabilities(holdout)?.iter().sum())
        };
        self.holdout.as_ref().map(score).transpose()
    }

    fn sampler(&self, states: Vec<State>, random: Random) -> Result<Sampler<dyn Predictive>> {
        let transitions = Transitions::new(self.settings.orders(), self.settings.gamma, self.settings.alpha);
        Ok(Sampler::new(self.design.clone(), transitions, self.emission()?, states, random))
    }

    fn emission(&self) -> Result<Box<dyn Predictive>> {
        let (kind, phi) = (self.settings.emission, self.settings.phi);
        match &self.observations {
            Observations::Words(corpus) => {
                let kind = if kind == EmissionKind::Spelling {
                    words::Kind::Spelling
                } else {
                    words::Kind::Dirichlet
                };
                Ok(words::new(kind, corpus, phi))
            }
            Observations::Numbers(table) if kind == EmissionKind::Gaussian => {
                numbers::new(numbers::Kind::Gaussian, table)
            }
            Observations::Numbers(table) => numbers::new(numbers::Kind::GaussianShared, table),
        }
    }
}

fn words_of(observations: &Observations) -> Option<Vec<Word>> {
    let Observations::Words(corpus) = observations else { return None };
    Some(corpus.words().collect())
}

/// For each step of a chain: its state, its emission, its tally, and their copies in a checkpoint.
const BYTES_PER_STEP: f64 = 160.0;
/// A context with its restaurant, in the model, in the copy that gives the likelihood, and in a checkpoint.
const BYTES_PER_CONTEXT: f64 = 250.0;

fn check_memory(
    settings: &VhmmSettings,
    observations: &Observations,
    steps: usize,
    at_once: usize,
    limit: Bytes,
) -> Result<()> {
    let channels = match observations {
        Observations::Words(_) => 0.0,
        Observations::Numbers(table) => table.channels.len() as f64,
    };
    let (steps, states, order) = (steps as f64, settings.states as f64, settings.max_order as i32);
    // If orders are uniform, a step brings at most one context at each depth that it reaches.
    let reaching =
        |depth: i32| if settings.fixed_order { 1.0 } else { 1.0 - f64::from(depth - 1) / f64::from(order) };
    let contexts: f64 = (1..=order).map(|depth| states.powi(depth + 1).min(steps * reaching(depth))).sum();
    let per_step = BYTES_PER_STEP + 8.0 * (f64::from(order) + channels);
    let chain = steps * per_step + contexts * BYTES_PER_CONTEXT + 32.0 * states * channels * channels;
    let needed = Bytes((chain * at_once as f64) as u64);
    let fewer = if at_once > 1 { "run fewer chains at once with --threads, " } else { "" };
    ensure!(
        needed <= limit,
        "{} would need about {needed}, and the limit is {limit}; {fewer}lower --max-order or --states, \
         train on less data, or raise --max-memory",
        if at_once > 1 { format!("{at_once} chains at once") } else { "this run".to_owned() }
    );
    Ok(())
}
