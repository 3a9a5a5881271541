//! What a trained model says of new data.
//!
//! The model is the posterior mean given one sample: new data change no count. Orders are summed out, and
//! one extra state stands for all that are unused, so nothing is impossible. Its [`automaton`] of histories
//! is run forward by the [`filter`], and backward for the [`labels`].

mod automaton;
mod filter;
mod labels;
#[cfg(test)]
mod tests;

pub use labels::{Evidence, Label};

use std::ops::Range;

use anyhow::Result;
use rayon::prelude::*;

use super::emission::{Observation, Predictive};
use super::transitions::Transitions;
use crate::data::Observations;
use crate::data::Series;
use crate::stats::{Random, pick};
use automaton::Automaton;
use filter::{Filter, Pruning};

pub struct Predictor<'a> {
    automaton: Automaton<'a>,
    emission: &'a dyn Predictive,
    pruning: Pruning,
}

impl<'a> Predictor<'a> {
    /// `sizes` says how many steps each state has. The extra state is the one after the last of them.
    pub fn new(transitions: &'a Transitions, emission: &'a dyn Predictive, sizes: &[u32]) -> Self {
        let automaton = Automaton::new(transitions, sizes);
        Self { pruning: Pruning::suiting(&automaton), automaton, emission }
    }

    /// Of each sequence, given its length.
    pub fn log_probabilities(&self, data: &Observations) -> Result<Vec<f64>> {
        self.each_sequence(data, |filter, steps| filter.log_predictions(steps).sum())
    }

    /// For each sequence, the log-probability of each step given those before it.
    pub fn log_predictions(&self, data: &Observations) -> Result<Vec<Vec<f64>>> {
        self.each_sequence(data, |filter, steps| filter.log_predictions(steps).collect())
    }

    /// For each sequence, those of its steps.
    pub fn labels(&self, data: &Observations, evidence: Evidence) -> Result<Vec<Vec<Label>>> {
        self.each_sequence(data, |filter, steps| match evidence {
            Evidence::Past => labels::filtered(filter, steps),
            Evidence::Whole => labels::smoothed(filter, steps, labels::BLOCK),
        })
    }

    /// A random sequence, which never ends.
    pub fn generate(&self, random: &mut Random) -> impl Iterator<Item = Observation> {
        let mut node = self.automaton.start();
        std::iter::repeat_with(move || {
            let column = pick(self.automaton.row(node).iter().copied(), random);
            node = self.automaton.next(node, column);
            self.emission.draw(self.automaton.states()[column], random)
        })
    }

    fn each_sequence<T: Send>(
        &self,
        data: &Observations,
        work: impl Fn(&mut Filter, Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let reader = self.emission.reader(data)?;
        let sequences: Vec<_> = Series::from_lengths(data.lengths()).sequences().collect();
        let filter = || Filter::new(&self.automaton, &*reader, self.pruning);
        Ok(sequences.into_par_iter().map_init(filter, &work).collect())
    }
}
