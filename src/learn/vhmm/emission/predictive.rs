//! What a trained emission model can say of new data, and of itself.

use serde::Serialize;

use super::Emission;
use crate::data::Observations;
use crate::learn::Portrait;
use crate::learn::vhmm::history::State;
use crate::stats::Random;

/// An [`Emission`] that is also of use outside the sampler. A state that holds nothing has the prior's answers.
pub trait Predictive: Emission {
    /// An error if `data` is of another kind, or lacks a channel.
    fn reader<'a>(&'a self, data: &'a Observations) -> anyhow::Result<Box<Reader<'a>>>;

    fn draw(&self, state: State, random: &mut Random) -> Observation;

    /// For the states from 0 up to `count`.
    fn portraits(&self, count: usize) -> Vec<Portrait>;
}

/// Given a step of new data, writes the log-probability of its observation, in the data's own units,
/// for the states from 0 on.
pub type Reader<'a> = dyn Fn(usize, &mut [f64]) + Sync + 'a;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Observation {
    Word(String),
    Numbers(Vec<f64>),
}
