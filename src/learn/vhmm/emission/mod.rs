//! How a state produces what is observed. The parameters are integrated out.

pub mod numbers;
mod predictive;
pub mod words;

pub use predictive::{Observation, Predictive, Reader};
#[cfg(test)]
pub use words::DirichletEmission;

use super::history::State;
use crate::learn::Portrait;
use crate::stats::Random;

/// The training observations, and the state that holds each of them.
///
/// A move removes some steps, last first, adds them again, first first, and then commits or rolls back.
/// Whatever else the model hides (tables, missing values) is dropped by `remove`, and drawn from its
/// exact conditional by `add`. The two sums of log-probabilities then give an exact acceptance ratio.
pub trait Emission: Send + Sync {
    /// The log-probability of the observation at `step`, which no state holds, given all that are held.
    /// Any state may be named; one that holds nothing has the prior's prediction.
    fn log_predictive(&self, step: usize, state: State) -> f64;

    /// In proportion to the predictive probability, for the states from 0 on. One at least is positive.
    fn weights(&self, step: usize, weights: &mut [f64]);

    /// Returns the log-predictive from before the change.
    fn add(&mut self, step: usize, state: State, random: &mut Random) -> f64;

    /// Returns the log-predictive from after the change.
    fn remove(&mut self, step: usize, state: State, random: &mut Random) -> f64;

    fn commit(&mut self);

    /// Returns to the last commit.
    fn roll_back(&mut self);

    /// Ends a sweep, resampling the hyperparameters if asked. Afterwards the model must behave, to the
    /// last bit, as one that was saved and restored.
    fn finish_sweep(&mut self, states: &[State], resample: bool, random: &mut Random);

    /// Of all observations, given their states.
    fn log_probability(&self) -> f64;

    /// What the states of the steps do not tell.
    fn save(&self) -> anyhow::Result<Vec<u8>>;

    /// Replaces all that is held.
    fn restore(&mut self, states: &[State], saved: &[u8]) -> anyhow::Result<()>;
}
