//! The Pitman-Yor process of the elementary trees of one kind and root.

use crate::stats::{PitmanYor, Random, SeatChange, Seating, Tables};

/// The Gamma prior of the strength. That of the discount is uniform.
const SHAPE: f64 = 0.1;
const SCALE: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub struct Restaurant {
    pub process: PitmanYor,
    customers: u32,
    tables: u32,
}

impl Restaurant {
    pub fn new(process: PitmanYor) -> Self {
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
        self.process.opening(self.tables.into())
    }

    pub fn cached(&self, dish: &Tables) -> f64 {
        dish.joining(self.process.discount) / (self.process.strength + f64::from(self.customers))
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

    /// Without its tables, which the dishes have.
    pub fn seating(&self) -> Seating {
        let mut seating = Seating::default();
        seating.add_restaurant(self.customers, self.tables);
        seating
    }

    pub fn resample(&mut self, seating: &Seating, random: &mut Random) {
        self.process = self.process.resampled(
            seating,
            |strength| (SHAPE - 1.0) * strength.ln() - strength / SCALE,
            random,
        );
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

        let mut restaurant = Restaurant::new(PitmanYor { discount: 0.5, strength: 1.0 });
        restaurant.adopt(&Tables::from_sizes(&[3, 1, 1]));
        let mut seating = restaurant.seating();
        [3, 1, 1].into_iter().for_each(|size| seating.add_table(size));
        let (mut means, random) = ([0.0; 2], &mut Random::seed_from_u64(1));
        for _ in 0..50_000 {
            restaurant.resample(&seating, random);
            means =
                [means[0] + restaurant.process.discount / 5e4, means[1] + restaurant.process.strength / 5e4];
        }
        assert!((0..2).all(|it| (means[it] / expected[it] - 1.0).abs() < 0.07), "{means:?} {expected:?}");
    }
}
