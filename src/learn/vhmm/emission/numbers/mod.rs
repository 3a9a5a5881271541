//! Gaussian models of rows of numbers. Their means and covariances are integrated out.

mod factor;
mod full;
mod gaussian;
mod prior;
mod shared;
#[cfg(test)]
mod tests;
mod units;

pub use units::Units;

use anyhow::{Result, ensure};
use rand::RngExt;
use rand_distr::{ChiSquared, StandardNormal};

use super::Predictive;
use crate::data::Table;
use crate::learn::vhmm::history::State;
use crate::stats::Random;
use full::Full;
use gaussian::Gaussian;
use prior::Prior;
use shared::Shared;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Gaussian,
    GaussianShared,
}

/// A model of `table` that holds nothing yet.
pub fn new(kind: Kind, table: &Table) -> Result<Box<dyn Predictive>> {
    if let Some(place) = table.values.iter().position(|value| value.is_infinite()) {
        let (step, channel) =
            (place / table.channels.len() + 1, &table.channels[place % table.channels.len()]);
        anyhow::bail!(
            "step {step} of `{}` is infinite; write NA for a value that is missing",
            crate::text::visible(channel)
        );
    }
    ensure!(
        table.values.iter().any(|value| !value.is_nan()),
        "every value is missing; choose columns that hold numbers"
    );
    let units = Units::of(table);
    let rows = units.standardise(table);
    let prior = Prior::of(&rows, units.width());
    Ok(match kind {
        Kind::Gaussian => Box::new(Gaussian::<Full>::new(units, rows, prior)),
        Kind::GaussianShared => Box::new(Gaussian::<Shared>::new(units, rows, prior)),
    })
}

/// The posterior of the parameters of all states. Rows are standardised, and NaN is a missing value.
trait Family: Send + Sync {
    /// Whether the missing values of a row must be drawn before it is added.
    const NEEDS_WHOLE_ROWS: bool;

    fn new(width: usize, prior: Prior) -> Self;

    /// The log-predictive of the observed channels.
    fn log_density(&self, state: State, row: &[f64]) -> f64;

    fn is_unused(&self, state: State) -> bool;

    /// For the states from 0 on.
    fn log_densities(&self, row: &[f64], log_densities: &mut [f64]) {
        let mut of_unused = None;
        for (state, log_density) in log_densities.iter_mut().enumerate() {
            let compute = || self.log_density(State::new(state), row);
            *log_density = if self.is_unused(State::new(state)) {
                *of_unused.get_or_insert_with(compute)
            } else {
                compute()
            };
        }
    }

    /// Returns the log-density from before the change.
    fn add(&mut self, state: State, row: &[f64]) -> f64;

    /// Returns the log-density from after the change.
    fn remove(&mut self, state: State, row: &[f64]) -> f64;

    /// Draws the missing values, of which there is one at least, given the others.
    fn fill(&self, state: State, row: &mut [f64], random: &mut Random);
}

/// Normal values with one variance, which is `squares` over a chi-squared draw.
fn student_noise(count: usize, freedom: f64, squares: f64, random: &mut Random) -> Vec<f64> {
    let divisor = ChiSquared::new(freedom).map_or(1.0, |divisors| random.sample(divisors));
    (0..count).map(|_| random.sample::<f64, _>(StandardNormal) * (squares / divisor).sqrt()).collect()
}
