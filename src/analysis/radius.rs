//! Bounds on the spectral radius of an irreducible non-negative matrix M.
//!
//! For any positive x, the radius lies between the least and the greatest (M x)_i / x_i (Collatz and
//! Wielandt), and power iteration closes the gap. Where it is slow, as on a long cycle, bisection takes
//! over: the radius is below t exactly when I - M / t has positive pivots.

use super::resolvent::{Resolvent, SparseRow, dot};

/// How far from 1 a radius in floating point must be for its side to be trusted.
pub const MARGIN: f64 = 1e-9;
const PRECISION: f64 = 8.0 * f64::EPSILON;
const MOST_POWER_STEPS: usize = 500;
/// In multiplications.
const BISECTION_BUDGET: f64 = 3e9;

pub struct RadiusBounds {
    pub low: f64,
    pub high: f64,
    /// Positive, at most 1, and near the eigenvector if power iteration settled.
    pub vector: Vec<f64>,
}

impl RadiusBounds {
    pub fn new(matrix: &[SparseRow]) -> Self {
        let mut bounds = Self { low: 0.0, high: f64::INFINITY, vector: vec![1.0; matrix.len()] };
        for _ in 0..MOST_POWER_STEPS {
            bounds.power_step(matrix);
            if bounds.within(PRECISION) {
                break;
            }
        }
        if !bounds.within(1e-13) {
            bounds.bisect(matrix);
        }
        bounds
    }

    /// Not a number if the bounds stayed apart.
    pub fn value(&self) -> f64 {
        if self.within(1e-6) { self.low.midpoint(self.high) } else { f64::NAN }
    }

    fn within(&self, precision: f64) -> bool {
        self.high - self.low <= precision * self.high
    }

    fn power_step(&mut self, matrix: &[SparseRow]) {
        let image: Vec<_> = matrix.iter().map(|row| dot(row, &self.vector)).collect();
        let ratios = image.iter().zip(&self.vector).map(|(image, value)| image / value);
        self.low = self.low.max(ratios.clone().fold(f64::INFINITY, f64::min));
        self.high = self.high.min(ratios.fold(0.0, f64::max));
        // Keeping part of the old vector stops a periodic matrix from going round for ever.
        let kept = self.high / 2.0;
        self.vector.iter_mut().zip(image).for_each(|(value, image)| *value = kept * *value + image);
        let largest = self.vector.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        self.vector.iter_mut().for_each(|value| *value = (*value / largest).max(1e-150));
    }

    fn bisect(&mut self, matrix: &[SparseRow]) {
        let factor = |scale: f64| {
            let scaled =
                |row: &SparseRow| row.iter().map(|&(column, value)| (column, value / scale)).collect();
            Resolvent::new(&matrix.iter().map(scaled).collect::<Vec<SparseRow>>())
        };
        let Some(trial) = factor(2.0 * self.high).filter(Resolvent::is_direct) else { return };
        let steps = (BISECTION_BUDGET / (trial.cost() as f64).powf(1.5)).clamp(2.0, 100.0);
        for _ in 0..steps as usize {
            // The side of 1 matters most, so it is settled first.
            let mut near_one = [1.0 - 2.0 * MARGIN, 1.0 + 2.0 * MARGIN].into_iter();
            let probe = near_one.find(|&probe| self.low < probe && probe < self.high);
            let probe = probe.unwrap_or(self.low.midpoint(self.high));
            *if factor(probe).is_some() { &mut self.high } else { &mut self.low } = probe;
            if self.within(PRECISION) {
                return;
            }
        }
    }
}
