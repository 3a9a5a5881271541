//! What is expected of a state before it holds anything.
//!
//! Sensor data is never quite Gaussian, so under a prior of fixed strength more data always buys more and
//! narrower states. This one grows with the data. A state that holds the share s of the steps then has at least
//! about variance · WEIGHT_PER_STEP / s in every direction, even where its values are all the same.

use serde::{Deserialize, Serialize};

const LEAST_WEIGHT: f64 = 3.0;
const WEIGHT_PER_STEP: f64 = 0.01;

/// A state is expected to vary as much as rows do that are this many steps apart, within these bounds.
const LAG: usize = 3;
const LEAST_VARIANCE: f64 = 0.05;
const MOST_VARIANCE: f64 = 0.4;
/// No pair of values counts for more than this, so that outliers do not set the variance.
const MOST_OF_A_PAIR: f64 = 10.0;

/// In standardised units. Means are expected around 0.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Prior {
    /// Of each channel within a state.
    pub variance: f64,
    /// How many steps the belief in that variance is worth.
    pub variance_weight: f64,
    /// How many steps the belief in the mean is worth.
    pub mean_weight: f64,
}

impl Prior {
    /// For standardised rows of `width` values.
    pub fn of(rows: &[f64], width: usize) -> Self {
        let steps = (rows.len() / width.max(1)) as f64;
let pairs = rows.iter().zip(rows.iter().skip(LAG * width));
        let variances = pairs.map(|(early, late)| (late - early).powi(2) / 2.0).filter(|half| !half.is_nan());
        let (count, sum) =
            variances.fold((0.0, 0.0), |(count, sum), half| (count + 1.0, sum + half.min(MOST_OF_A_PAIR)));
        Self {
            variance: if count > 0.0 {
                (sum / count).clamp(LEAST_VARIANCE, MOST_VARIANCE)
            } else {
                MOST_VARIANCE
            },
            variance_weight: LEAST_WEIGHT + steps * WEIGHT_PER_STEP,
            // Each state then costs about log(steps) / 2 a channel, so that a few odd steps do not make one.
mean_weight: 1.0 / (1.0 + steps),
        }
    }

    pub fn is_proper(&self) -> bool {
        [self.variance, self.variance_weight, self.mean_weight]
            .iter()
            .all(|value| value.is_normal() && *value > 0.0)
    }
}
