//! Slice sampling of one number, by stepping out and shrinking (Neal, "Slice Sampling").

use rand::RngExt;

use super::Random;

const MOST_STEPS_OUT: u32 = 16;
const MOST_SHRINKINGS: u32 = 200;

/// One step from `current`, for a density whose scale is about 1.
pub fn slice_sample(current: f64, log_density: impl Fn(f64) -> f64, random: &mut Random) -> f64 {
    let level = log_density(current) + (1.0 - random.random::<f64>()).ln();
    let mut low = current - random.random::<f64>();
    let mut high = low + 1.0;
    let steps_down = random.random_range(0..MOST_STEPS_OUT);
    for _ in 0..steps_down {
        if log_density(low) <= level {
            break;
        }
        low -= 1.0;
    }
    for _ in steps_down + 1..MOST_STEPS_OUT {
        if log_density(high) <= level {
            break;
        }
        high += 1.0;
    }
    for _ in 0..MOST_SHRINKINGS {
        let proposed = low + (high - low) * random.random::<f64>();
        if log_density(proposed) > level {
            return proposed;
        }
        *(if proposed < current { &mut low } else { &mut high }) = proposed;
    }
    current
}

/// The same for a positive number of any size, by way of its logarithm.
pub fn slice_sample_positive(current: f64, log_density: impl Fn(f64) -> f64, random: &mut Random) -> f64 {
    slice_sample(current.ln(), |logarithm| log_density(logarithm.exp()) + logarithm, random).exp()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_gamma_density_gives_its_mean() {
        let random = &mut Random::seed_from_u64(1);
        let step = |&value: &f64| Some(slice_sample_positive(value, |x| 2.0 * x.ln() - x, random));
        let mean = std::iter::successors(Some(1.0), step).take(20_000).sum::<f64>() / 20_000.0;
        assert!((mean - 3.0).abs() < 0.06, "{mean}");
    }
}
