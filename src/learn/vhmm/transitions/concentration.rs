//! Resamples the concentration of each depth.
//!
//! Restaurants with T tables in all have the likelihood alpha^T · Π Γ(alpha) / Γ(alpha + customers).

use super::Transitions;
use crate::stats::{Histogram, Random, slice_sample_positive};

/// The means of the exponential priors.
const GAMMA_MEAN: f64 = 1.0;
const ALPHA_MEAN: f64 = 10.0;

#[derive(Clone, Default)]
struct Level {
    tables: usize,
    /// Of each restaurant.
    customers: Histogram,
}

impl Transitions {
    /// The root must be integrated out.
    pub fn resample_concentrations(&mut self, random: &mut Random) {
        let mut levels = vec![Level::default(); self.concentrations.len()];
        levels[0].tables = self.root_customers.iter().filter(|&&customers| customers > 0).count();
        levels[0].customers.add(self.root.customers);
        for (history, context) in self.contexts.iter() {
            levels[history.len()].customers.add(context.customers);
        }
        for (history, tables) in &self.tables {
            levels[history.len() - 1].tables += tables.sizes().len();
        }
        for (depth, (level, concentration)) in levels.iter().zip(&mut self.concentrations).enumerate() {
            let mean = if depth == 0 { GAMMA_MEAN } else { ALPHA_MEAN };
            let log_density = |alpha: f64| {
                level.tables as f64 * alpha.ln() - level.customers.ln_rising(alpha) - alpha / mean
            };
            *concentration = slice_sample_positive(*concentration, log_density, random);
        }
    }
}
