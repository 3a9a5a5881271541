//! Resamples the concentration of each depth.
//!
//! Restaurants with T tables in all have the likelihood alpha^T · Π Γ(alpha) / Γ(alpha + customers).

use std::collections::BTreeMap;

use super::Transitions;
use crate::stats::{Random, ln_gamma, slice_sample_positive};

/// The means of the exponential priors.
const GAMMA_MEAN: f64 = 1.0;
const ALPHA_MEAN: f64 = 10.0;

#[derive(Clone, Default)]
struct Level {
    tables: usize,
    /// How many restaurants have each number of customers.
    restaurants: BTreeMap<u32, f64>,
}

impl Transitions {
    /// The root must be integrated out.
    pub fn resample_concentrations(&mut self, random: &mut Random) {
        let mut levels = vec![Level::default(); self.concentrations.len()];
        levels[0].tables = self.root_customers.iter().filter(|&&customers| customers > 0).count();
        levels[0].restaurants.insert(self.root.customers, 1.0);
        for (history, context) in self.contexts.iter() {
            *levels[history.len()].restaurants.entry(context.customers).or_default() += 1.0;
        }
        for (history, tables) in &self.tables {
            levels[history.len() - 1].tables += tables.sizes().len();
        }
        for (depth, (level, concentration)) in levels.iter().zip(&mut self.concentrations).enumerate() {
            let mean = if depth == 0 { GAMMA_MEAN } else { ALPHA_MEAN };
            let log_density = |alpha: f64| {
                let whole = ln_gamma(alpha);
                let crowds = level
                    .restaurants
                    .iter()
                    .map(|(&customers, count)| count * (whole - ln_gamma(alpha + f64::from(customers))));
                level.tables as f64 * alpha.ln() + crowds.sum::<f64>() - alpha / mean
            };
            *concentration = slice_sample_positive(*concentration, log_density, random);
        }
    }
}
