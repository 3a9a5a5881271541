//! Holds the rows of a table in the states of a [`Family`], and speaks of them in the data's own units.
//!
//! A row with no values is never added. Where a family needs whole rows, the missing values of the others
//! are hidden variables, drawn anew each time their row is added.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{Family, Prior, Units};
use crate::data::Observations;
use crate::learn::saved::IMPOSSIBLE;
use crate::learn::vhmm::emission::{Emission, Observation, Portrait, Predictive, Reader};
use crate::learn::vhmm::history::State;
use crate::stats::Random;

pub(super) struct Gaussian<F> {
    units: Units,
    width: usize,
    prior: Prior,
    family: F,
    rows: Vec<f64>,
    /// The rows with their drawn values. None if nothing is ever drawn.
    filled: Option<Vec<f64>>,
    /// The state of each step, and the log-probability of all rows, when the last sweep ended.
    states: Vec<State>,
    log_probability: f64,
    changes: Vec<Change>,
    /// What `filled` held before each addition in `changes` that drew values.
    overwritten: Vec<f64>,
}

enum Change {
    Added(usize, State),
    Removed(usize, State),
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedGaussian {
    pub prior: Prior,
    /// Standardised, in the order of the table.
    pub drawn: Vec<f64>,
}

impl<F: Family> Gaussian<F> {
    pub fn new(units: Units, rows: Vec<f64>, prior: Prior) -> Self {
        let width = units.width();
        let filled = (F::NEEDS_WHOLE_ROWS && rows.iter().any(|value| value.is_nan()))
            .then(|| rows.iter().map(|&value| if value.is_nan() { 0.0 } else { value }).collect());
        let (states, changes, overwritten) = Default::default();
        let family = F::new(width, prior);
        Self { units, width, prior, family, rows, filled, states, log_probability: 0.0, changes, overwritten }
    }

    fn span(&self, step: usize) -> std::ops::Range<usize> {
        step * self.width..(step + 1) * self.width
    }

    fn row(&self, step: usize) -> &[f64] {
        &self.rows[self.span(step)]
    }

    fn is_blank(&self, step: usize) -> bool {
        self.row(step).iter().all(|value| value.is_nan())
    }

    fn is_filled(&self, step: usize) -> bool {
        self.filled.is_some() && self.row(step).iter().any(|value| value.is_nan())
    }

    /// Adds a row with the values last drawn for it. Returns the log-predictive of its observed part.
    fn hold(&mut self, step: usize, state: State) -> f64 {
        let marginal = self.is_filled(step).then(|| self.log_predictive(step, state));
        let row = &self.filled.as_ref().unwrap_or(&self.rows)[self.span(step)];
        marginal.unwrap_or(self.family.add(state, row))
    }

    fn release(&mut self, step: usize, state: State) -> f64 {
        let row = &self.filled.as_ref().unwrap_or(&self.rows)[self.span(step)];
        let whole = self.family.remove(state, row);
        if self.is_filled(step) { self.log_predictive(step, state) } else { whole }
    }

    /// Clears the rounding errors of a sweep.
    fn rebuild(&mut self, states: &[State]) {
        (self.family, self.log_probability) = (F::new(self.width, self.prior), 0.0);
        for (step, &state) in states.iter().enumerate() {
            if !self.is_blank(step) {
                self.log_probability += self.hold(step, state);
            }
        }
        states.clone_into(&mut self.states);
        self.commit();
    }
}

impl<F: Family> Emission for Gaussian<F> {
    fn log_predictive(&self, step: usize, state: State) -> f64 {
        self.family.log_density(state, self.row(step))
    }

    fn weights(&self, step: usize, weights: &mut [f64]) {
        self.family.log_densities(self.row(step), weights);
        let largest = weights.iter().copied().fold(f64::MIN, f64::max);
        weights.iter_mut().for_each(|weight| *weight = (*weight - largest).exp());
    }

    fn add(&mut self, step: usize, state: State, random: &mut Random) -> f64 {
        if self.is_blank(step) {
            return 0.0;
        }
        let span = self.span(step);
        if self.is_filled(step)
            && let Some(filled) = &mut self.filled
        {
            let row = &mut filled[span.clone()];
            self.overwritten.extend_from_slice(row);
            row.copy_from_slice(&self.rows[span]);
            self.family.fill(state, row, random);
        }
        self.changes.push(Change::Added(step, state));
        self.hold(step, state)
    }

    fn remove(&mut self, step: usize, state: State, _: &mut Random) -> f64 {
        if self.is_blank(step) {
            return 0.0;
        }
        self.changes.push(Change::Removed(step, state));
        self.release(step, state)
    }

    fn commit(&mut self) {
        self.changes.clear();
        self.overwritten.clear();
    }

    fn roll_back(&mut self) {
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Removed(step, state) => _ = self.hold(step, state),
                Change::Added(step, state) => {
                    self.release(step, state);
                    let span = self.span(step);
                    if self.is_filled(step)
                        && let Some(filled) = &mut self.filled
                    {
                        let kept = self.overwritten.len() - self.width;
                        filled[span].copy_from_slice(&self.overwritten[kept..]);
                        self.overwritten.truncate(kept);
                    }
                }
            }
        }
    }

    /// The prior stays as it is: fitted to the data, it would let states narrow into spikes.
    fn finish_sweep(&mut self, states: &[State], _: bool, _: &mut Random) {
        self.rebuild(states);
    }

    /// As of the end of the last sweep. Each row is predicted from those before it, drawn values included.
    fn log_probability(&self) -> f64 {
        self.log_probability + self.units.log_stretch(&self.rows)
    }

    fn save(&self) -> Result<Vec<u8>> {
        let drawn = self.filled.iter().flatten().zip(&self.rows).filter(|(_, given)| given.is_nan());
        let drawn = drawn.map(|(&value, _)| value).collect();
        Ok(rmp_serde::to_vec_named(&SavedGaussian { prior: self.prior, drawn })?)
    }

    fn restore(&mut self, states: &[State], saved: &[u8]) -> Result<()> {
        let SavedGaussian { prior, drawn } = rmp_serde::from_slice(saved)?;
        let gaps: Vec<_> =
            self.filled.iter_mut().flatten().zip(&self.rows).filter(|(_, given)| given.is_nan()).collect();
        ensure!(
            gaps.len() == drawn.len() && states.len() * self.width == self.rows.len() && prior.is_proper(),
            "the checkpoint does not fit the table; put back the data that the run began with"
        );
        ensure!(drawn.iter().all(|value| value.abs() < 1e100), IMPOSSIBLE);
        gaps.into_iter().zip(drawn).for_each(|((gap, _), value)| *gap = value);
        self.prior = prior;
        self.rebuild(states);
        Ok(())
    }
}

impl<F: Family> Predictive for Gaussian<F> {
    fn reader<'a>(&'a self, data: &'a Observations) -> Result<Box<Reader<'a>>> {
        let Observations::Numbers(table) = data else {
            bail!(
                "the model was trained on numbers and the data is text; give it a table with the same columns"
            )
        };
        let convert = self.units.converter(table)?;
        Ok(Box::new(move |step, log_densities| {
            let (row, log_stretch) = convert(step);
            self.family.log_densities(&row, log_densities);
            log_densities.iter_mut().for_each(|log_density| *log_density += log_stretch);
        }))
    }

    fn draw(&self, state: State, random: &mut Random) -> Observation {
        let mut row = vec![f64::NAN; self.width];
        if self.width > 0 {
            self.family.fill(state, &mut row, random);
        }
        Observation::Numbers(self.units.values(&row))
    }

    /// Describes the values that each state held when the last sweep ended, which the prior does not blur.
    /// Where it held none, the whole channel is described.
    fn portraits(&self, count: usize) -> Vec<Portrait> {
        // Welford's running count, mean and sum of squares.
        let mut moments = vec![vec![(0.0, 0.0, 0.0); self.width]; count];
        for (step, state) in self.states.iter().enumerate().filter(|(_, state)| state.index() < count) {
            for ((count, mean, squares), value) in moments[state.index()].iter_mut().zip(self.row(step)) {
                if !value.is_nan() {
                    let offset = value - *mean;
                    *count += 1.0;
                    *mean += offset / *count;
                    *squares += offset * (value - *mean);
                }
            }
        }
        let portrait = |moments: Vec<(f64, f64, f64)>| {
            let variance = |count: f64, squares: f64| if count > 0.0 { squares / count } else { 1.0 };
            let (means, deviations): (Vec<_>, Vec<_>) = moments
                .into_iter()
                .map(|(count, mean, squares)| (mean, variance(count, squares).sqrt()))
                .unzip();
            Portrait::Channels {
                means: self.units.values(&means),
                deviations: self.units.lengths(&deviations),
            }
        };
        moments.into_iter().map(portrait).collect()
    }
}
