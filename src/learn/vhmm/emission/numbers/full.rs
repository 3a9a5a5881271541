//! A mean and a covariance for each state, under a normal-inverse-Wishart prior.
//!
//! After n rows of D channels a state has κ = mean weight + n, f = variance weight + n, a mean m and a
//! scatter Ψ, which starts as variance · variance weight · I. A row x adds c (x - m)(x - m)ᵀ to Ψ, with
//! c = κ / (κ + 1). Any o of its channels follow Student's t with f degrees of freedom:
//!
//! p(x) = Γ((f + o) / 2) / Γ(f / 2) · (c / π)^(o / 2) · |Ψ|^(-1 / 2) · (1 + c (x - m)ᵀ Ψ⁻¹ (x - m))^(-(f + o) / 2)

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::factor::Factor;
use super::{Family, Prior, student_noise};
use crate::learn::vhmm::history::State;
use crate::stats::{Random, ln_gamma};

type Row = SmallVec<[f64; 16]>;

pub struct Full {
    prior: Prior,
    unused: Posterior,
    states: Vec<Posterior>,
}

#[derive(Clone)]
struct Posterior {
    count: u32,
    mean: Vec<f64>,
    scatter: Factor,
    log_determinant: f64,
    freedom: f64,
    shrinkage: f64,
    /// The log-density of a whole row at the mean.
    log_peak: f64,
}

/// The missing channels of a row, given the others.
struct Gaps {
    places: Vec<usize>,
    /// Their block of Ψ⁻¹.
    precision: Factor,
    /// What is expected of them, from the mean.
    offsets: Vec<f64>,
    /// (x - m)ᵀ Ψ⁻¹ (x - m) in the observed channels.
    distance: f64,
}

impl Posterior {
    fn recount(&mut self, count: u32, prior: &Prior) {
        let weight = prior.mean_weight + f64::from(count);
        (self.count, self.freedom) = (count, prior.variance_weight + f64::from(count));
        self.shrinkage = weight / (weight + 1.0);
        self.log_peak = self.log_peak_of(self.mean.len(), self.log_determinant);
    }

    fn log_peak_of(&self, width: usize, log_determinant: f64) -> f64 {
        ln_gamma((self.freedom + width as f64) / 2.0) - ln_gamma(self.freedom / 2.0)
            + (width as f64 * (self.shrinkage / PI).ln() - log_determinant) / 2.0
    }

    fn offsets(&self, row: &[f64]) -> Row {
        let mut offsets = Row::from_slice(row);
        offsets.iter_mut().zip(&self.mean).for_each(|(value, mean)| *value -= mean);
        offsets
    }

    fn log_density(&self, row: &[f64]) -> f64 {
        let mut distance = self.scatter.whiten(&mut self.offsets(row));
        let (mut width, mut log_peak) = (row.len(), self.log_peak);
        if distance.is_nan() {
            if row.iter().all(|value| value.is_nan()) {
                return 0.0;
            }
            let gaps = self.gaps(row);
            (width, distance) = (width - gaps.places.len(), gaps.distance);
            log_peak = self.log_peak_of(width, self.log_determinant + gaps.precision.log_determinant());
        }
        log_peak - (self.freedom + width as f64) / 2.0 * (1.0 + self.shrinkage * distance).ln()
    }

    /// The expected values are those that bring the row nearest to the mean: a least-squares problem.
    fn gaps(&self, row: &[f64]) -> Gaps {
        let places: Vec<usize> = (0..row.len()).filter(|&place| row[place].is_nan()).collect();
        let mut filled = self.offsets(row);
        let mut axes = vec![0.0; places.len() * row.len()];
        for (axis, &place) in axes.chunks_exact_mut(row.len()).zip(&places) {
            (filled[place], axis[place]) = (0.0, 1.0);
            self.scatter.whiten(axis);
        }
        let mut known = filled.clone();
        self.scatter.whiten(&mut known);
        let product = |first: &[f64], second: &[f64]| -> f64 {
            first
                .iter()
                .zip(second)
                .zip(&self.scatter.pivots)
                .map(|((first, second), pivot)| first * second / pivot)
                .sum()
        };
        let mut offsets: Vec<f64> = axes.chunks_exact(row.len()).map(|axis| -product(axis, &known)).collect();
        let precision = Factor::of_products(&mut axes, row.len(), product);
        precision.whiten(&mut offsets);
        offsets.iter_mut().zip(&precision.pivots).for_each(|(offset, pivot)| *offset /= pivot);
        precision.solve_transposed(&mut offsets);
        places.iter().zip(&offsets).for_each(|(&place, &offset)| filled[place] = offset);
        Gaps { places, precision, offsets, distance: self.scatter.whiten(&mut filled) }
    }

    /// Moves the mean by `pull` and the scatter by `weight`. Returns the log of the determinant's growth.
    fn shift(&mut self, row: &[f64], pull: f64, weight: f64, prior: &Prior) -> f64 {
        let mut offsets = self.offsets(row);
        self.mean.iter_mut().zip(&offsets).for_each(|(mean, offset)| *mean += pull * offset);
        let growth = self.scatter.update(weight, &mut offsets, prior.variance * prior.variance_weight).ln();
        self.log_determinant += growth;
        growth
    }
}

impl Full {
    fn posterior(&self, state: State) -> &Posterior {
        self.states.get(state.index()).unwrap_or(&self.unused)
    }
}

impl Family for Full {
    fn new(width: usize, prior: Prior) -> Self {
        let scatter = Factor::diagonal(vec![prior.variance * prior.variance_weight; width]);
        let log_determinant = scatter.log_determinant();
        let mean = vec![0.0; width];
        let mut unused = Posterior {
            count: 0,
            mean,
            scatter,
            log_determinant,
            freedom: 0.0,
            shrinkage: 0.0,
            log_peak: 0.0,
        };
        unused.recount(0, &prior);
        Self { prior, unused, states: Vec::new() }
    }

    const NEEDS_WHOLE_ROWS: bool = true;

    fn log_density(&self, state: State, row: &[f64]) -> f64 {
        self.posterior(state).log_density(row)
    }

    fn is_unused(&self, state: State) -> bool {
        self.posterior(state).count == 0
    }

    fn add(&mut self, state: State, row: &[f64]) -> f64 {
        if self.states.len() <= state.index() {
            self.states.resize(state.index() + 1, self.unused.clone());
        }
        let posterior = &mut self.states[state.index()];
        let pull = 1.0 / (self.prior.mean_weight + f64::from(posterior.count) + 1.0);
        let growth = posterior.shift(row, pull, posterior.shrinkage, &self.prior);
        let before = posterior.log_peak - (posterior.freedom + row.len() as f64) / 2.0 * growth;
        posterior.recount(posterior.count + 1, &self.prior);
        before
    }

    fn remove(&mut self, state: State, row: &[f64]) -> f64 {
        let posterior = &mut self.states[state.index()];
        if posterior.count == 1 {
            posterior.clone_from(&self.unused);
            return posterior.log_density(row);
        }
        let left = self.prior.mean_weight + f64::from(posterior.count - 1);
        let growth = posterior.shift(row, -1.0 / left, -(left + 1.0) / left, &self.prior);
        posterior.recount(posterior.count - 1, &self.prior);
        posterior.log_peak + (posterior.freedom + row.len() as f64) / 2.0 * growth
    }

    fn fill(&self, state: State, row: &mut [f64], random: &mut Random) {
        let posterior = self.posterior(state);
        let Gaps { places, precision, offsets, distance } = posterior.gaps(row);
        let freedom = posterior.freedom + (row.len() - places.len()) as f64;
        let mut noise = student_noise(places.len(), freedom, 1.0 / posterior.shrinkage + distance, random);
        noise.iter_mut().zip(&precision.pivots).for_each(|(noise, pivot)| *noise /= pivot.sqrt());
        precision.solve_transposed(&mut noise);
        for ((place, offset), noise) in places.into_iter().zip(offsets).zip(noise) {
            row[place] = posterior.mean[place] + offset + noise;
        }
    }
}
