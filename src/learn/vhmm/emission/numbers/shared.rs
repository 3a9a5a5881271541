//! The paper's model: a mean for each state, and one precision for all states and channels (equations 19, 20).
//!
//! The precision is Gamma(f / 2, s / 2), where f starts as variance weight · channels and s as f · variance.
//! A channel of a state has κ = mean weight + its values, and a mean m. A value x adds 1 to f and
//! c (x - m)² to s, with c = κ / (κ + 1). The o observed channels of a row follow Student's t:
//!
//! p(x) = Γ((f + o) / 2) / Γ(f / 2) · Π √(c / (π s)) · (1 + Σ c (x - m)² / s)^(-(f + o) / 2)

use std::f64::consts::PI;

use super::{Family, Prior, student_noise};
use crate::learn::vhmm::history::State;
use crate::stats::{Random, ln_gamma};

pub struct Shared {
    prior: Prior,
    /// f and s before any value, and what the values add.
    prior_freedom: f64,
    values: usize,
    squares: f64,
    unused: Vec<Mean>,
    states: Vec<Vec<Mean>>,
}

#[derive(Clone, Copy)]
struct Mean {
    count: u32,
    value: f64,
    shrinkage: f64,
    log_shrinkage: f64,
}

impl Mean {
    fn new(count: u32, value: f64, prior: &Prior) -> Self {
        let weight = prior.mean_weight + f64::from(count);
        let shrinkage = weight / (weight + 1.0);
        Self { count, value: if count == 0 { 0.0 } else { value }, shrinkage, log_shrinkage: shrinkage.ln() }
    }

    fn square(&self, value: f64) -> f64 {
        self.shrinkage * (value - self.value).powi(2)
    }
}

impl Shared {
    fn means(&self, state: State) -> &[Mean] {
        self.states.get(state.index()).unwrap_or(&self.unused)
    }

    /// f and s.
    fn precision(&self) -> (f64, f64) {
        (
            self.prior_freedom + self.values as f64,
            self.prior_freedom * self.prior.variance + self.squares.max(0.0),
        )
    }
}

impl Family for Shared {
    const NEEDS_WHOLE_ROWS: bool = false;

    fn new(width: usize, prior: Prior) -> Self {
        let (prior_freedom, unused) =
            (prior.variance_weight * width.max(1) as f64, vec![Mean::new(0, 0.0, &prior); width]);
        Self { prior, prior_freedom, values: 0, squares: 0.0, unused, states: Vec::new() }
    }

    fn log_density(&self, state: State, row: &[f64]) -> f64 {
        let (mut width, mut log_shrinkage, mut distance) = (0.0, 0.0, 0.0);
        for (mean, &value) in self.means(state).iter().zip(row).filter(|(_, value)| !value.is_nan()) {
            width += 1.0;
            log_shrinkage += mean.log_shrinkage;
            distance += mean.square(value);
        }
        let (freedom, squares) = self.precision();
        ln_gamma((freedom + width) / 2.0) - ln_gamma(freedom / 2.0)
            + (log_shrinkage - width * (PI * squares).ln() - (freedom + width) * (distance / squares).ln_1p())
                / 2.0
    }

    fn is_unused(&self, state: State) -> bool {
        self.means(state).iter().all(|mean| mean.count == 0)
    }

    fn add(&mut self, state: State, row: &[f64]) -> f64 {
        let before = self.log_density(state, row);
        if self.states.len() <= state.index() {
            self.states.resize(state.index() + 1, self.unused.clone());
        }
        for (mean, &value) in
            self.states[state.index()].iter_mut().zip(row).filter(|(_, value)| !value.is_nan())
        {
            self.values += 1;
            self.squares += mean.square(value);
            let weight = self.prior.mean_weight + f64::from(mean.count + 1);
            *mean = Mean::new(mean.count + 1, mean.value + (value - mean.value) / weight, &self.prior);
        }
        before
    }

    fn remove(&mut self, state: State, row: &[f64]) -> f64 {
        for (mean, &value) in
            self.states[state.index()].iter_mut().zip(row).filter(|(_, value)| !value.is_nan())
        {
            let weight = self.prior.mean_weight + f64::from(mean.count - 1);
            *mean = Mean::new(mean.count - 1, mean.value - (value - mean.value) / weight, &self.prior);
            self.values -= 1;
            self.squares -= mean.square(value);
        }
        self.log_density(state, row)
    }

    fn fill(&self, state: State, row: &mut [f64], random: &mut Random) {
        let (mut freedom, mut squares) = self.precision();
        for (mean, &value) in self.means(state).iter().zip(&*row).filter(|(_, value)| !value.is_nan()) {
            freedom += 1.0;
            squares += mean.square(value);
        }
        let noise = student_noise(row.len(), freedom, squares, random);
        for ((mean, value), noise) in self.means(state).iter().zip(row).zip(noise) {
            if value.is_nan() {
                *value = mean.value + noise / mean.shrinkage.sqrt();
            }
        }
    }
}
