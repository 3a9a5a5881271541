//! A Pitman-Yor process. With n customers at t tables, a dish with n_e at t_e comes next with probability
//! (n_e - discount t_e + (strength + discount t) P0) / (strength + n).

use serde::{Deserialize, Serialize};

use crate::stats::{Random, SeatChange, Tables, ln_rising, slice_sample, slice_sample_positive};

/// The Gamma prior of the strength. That of the discount is uniform.
const SHAPE: f64 = 0.1;
const SCALE: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Process {
    pub discount: f64,
    pub strength: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Restaurant {
    pub process: Process,
    customers: u32,
    tables: u32,
}

impl Restaurant {
    pub fn new(process: Process) -> Self {
        Self { process, customers: 0, tables: 0 }
    }

    pub fn adopt(&mut self, dish: &Tables) {
        self.customers += dish.customers();
        self.tables += dish.sizes().len() as u32;
    }

    /// With a `sign` of -1 the change is undone.
    pub fn note(&mut self, change: SeatChange, sign: i32) {
        self.customers = self.customers.wrapping_add_signed(sign * change.customers());
        self.tables = self.tables.wrapping_add_signed(sign * change.tables());
    }

    pub fn opening(&self) -> f64 {
        self.process.strength + self.process.discount * f64::from(self.tables)
    }

    pub fn cached(&self, dish: &Tables) -> f64 {
        let joining = f64::from(dish.customers()) - self.process.discount * dish.sizes().len() as f64;
        joining / (self.process.strength + f64::from(self.customers))
    }

    pub fn fresh(&self) -> f64 {
        self.opening() / (self.process.strength + f64::from(self.customers))
    }

    /// The base probability of a large tree can be too small for anything but its logarithm.
    pub fn ln_next(&self, dish: &Tables, ln_base: f64) -> f64 {
        match dish.customers() {
            0 => self.fresh().ln() + ln_base,
            _ => (self.cached(dish) + self.fresh() * ln_base.exp()).ln(),
        }
    }

    /// Of the seating, without the dishes. `sizes` has each size of table with how many there are.
    pub fn ln_seating(&self, Process { discount, strength }: Process, sizes: &[(u32, u32)]) -> f64 {
        if self.customers == 0 {
            return 0.0;
        }
        let opened = self.tables - 1;
        let openings = f64::from(opened) * discount.ln() + ln_rising(strength / discount + 1.0, opened);
        let joinings =
            sizes.iter().map(|&(size, tables)| f64::from(tables) * ln_rising(1.0 - discount, size - 1));
        openings + joinings.sum::<f64>() - ln_rising(strength + 1.0, self.customers - 1)
    }

    pub fn resample(&mut self, sizes: &[(u32, u32)], random: &mut Random) {
        let Process { discount, strength } = self.process;
        let of_discount = |discount| match (1e-6..1.0).contains(&discount) {
            true => self.ln_seating(Process { discount, strength }, sizes),
            false => f64::NEG_INFINITY,
        };
        let discount = slice_sample(discount, of_discount, random);
        let of_strength = |strength: f64| {
            self.ln_seating(Process { discount, strength }, sizes) + (SHAPE - 1.0) * strength.ln()
                - strength / SCALE
        };
        self.process = Process { discount, strength: slice_sample_positive(strength, of_strength, random) };
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn resampling_gives_the_means_of_the_posterior() {
        // Tables of 3, 1 and 1, seated in that order.
        let density = |d: f64, s: f64| {
            let seating = (1.0 - d) * (2.0 - d) * (s + d) * (s + 2.0 * d)
                / (1..5).map(|n| s + f64::from(n)).product::<f64>();
            seating * s.powf(SHAPE) * (-s / SCALE).exp()
        };
        let grid = (0..100).flat_map(|d| {
            (-1500..60).map(move |s| ((f64::from(d) + 0.5) / 100.0, (f64::from(s) / 10.0).exp()))
        });
        let integral =
            |of: fn(f64, f64) -> f64| grid.clone().map(|(d, s)| of(d, s) * density(d, s)).sum::<f64>();
        let expected = [integral(|d, _| d), integral(|_, s| s)].map(|it| it / integral(|_, _| 1.0));

        let mut restaurant = Restaurant::new(Process { discount: 0.5, strength: 1.0 });
        restaurant.adopt(&Tables::from_sizes(&[3, 1, 1]));
        let (mut means, random) = ([0.0; 2], &mut Random::seed_from_u64(1));
        for _ in 0..50_000 {
            restaurant.resample(&[(1, 2), (3, 1)], random);
            means =
                [means[0] + restaurant.process.discount / 5e4, means[1] + restaurant.process.strength / 5e4];
        }
        assert!((0..2).all(|it| (means[it] / expected[it] - 1.0).abs() < 0.07), "{means:?} {expected:?}");
    }
}
