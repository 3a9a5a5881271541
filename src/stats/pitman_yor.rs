//! The Pitman-Yor process. With n customers at t tables, a dish with n_e at t_e comes next with probability
//! (n_e - discount t_e + (strength + discount t) P0) / (strength + n).

use super::{Histogram, Random, slice_sample, slice_sample_positive};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PitmanYor {
    pub discount: f64,
    pub strength: f64,
}

/// All that the probability of a seating depends on, for restaurants that share one process.
#[derive(Clone, Default)]
pub struct Seating {
    /// Of each table, the customers after its first.
    joined: Histogram,
    /// Of each restaurant, the tables and the customers after its first.
    opened: Histogram,
    arrived: Histogram,
    all_opened: f64,
}

impl Seating {
    pub fn add_table(&mut self, size: u32) {
        self.joined.add(size - 1);
    }

    pub fn add_restaurant(&mut self, customers: u32, tables: u32) {
        if customers > 0 {
            self.opened.add(tables - 1);
            self.arrived.add(customers - 1);
            self.all_opened += f64::from(tables - 1);
        }
    }
}

impl PitmanYor {
    /// The weight of a new table, whatever its dish.
    #[inline]
    pub fn opening(self, tables: f64) -> f64 {
        self.strength + self.discount * tables
    }

    /// Without the probabilities of the dishes.
    pub fn log_probability(self, seating: &Seating) -> f64 {
        let Self { discount, strength } = self;
        seating.all_opened * discount.ln()
            + seating.opened.ln_rising(strength / discount + 1.0)
            + seating.joined.ln_rising(1.0 - discount)
            - seating.arrived.ln_rising(strength + 1.0)
    }

    /// One step for each parameter. The discount's prior is uniform, and `log_prior` is the strength's.
    pub fn resampled(self, seating: &Seating, log_prior: impl Fn(f64) -> f64, random: &mut Random) -> Self {
        let of_discount = |discount| match (1e-6..1.0).contains(&discount) {
            true => Self { discount, ..self }.log_probability(seating),
            false => f64::NEG_INFINITY,
        };
        let discount = slice_sample(self.discount, of_discount, random);
        let of_strength =
            |strength| Self { discount, strength }.log_probability(seating) + log_prior(strength);
        Self { discount, strength: slice_sample_positive(self.strength, of_strength, random) }
    }
}
