//! What is expected of a state before it holds anything.
//!
//! Sensor data is never quite Gaussian, so under a fixed prior more data always buys more and narrower states.
//! Here the prior's scatter is noise · (WEIGHT + SHARE · steps). A state that holds the part p of the steps then
//! has a variance of about noise · SHARE / p at least, even where its values are all the same. Small states are
//! wide, so outliers can share one.

use serde::{Deserialize, Serialize};

use crate::learn::saved::is_weight;

/// The least whole number that gives the predictive a variance.
const WEIGHT: f64 = 3.0;
const SHARE: f64 = 0.01;
const MEAN_WEIGHT: f64 = 0.01;
/// The noise is half the mean square of the change over this many steps, within these bounds.
const LAG: usize = 3;
const LEAST_NOISE: f64 = 0.05;
const MOST_NOISE: f64 = 0.4;
/// No pair of values counts for more than this, so that outliers do not set the noise.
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
        let noise = if count > 0.0 { (sum / count).clamp(LEAST_NOISE, MOST_NOISE) } else { MOST_NOISE };
        Self {
            variance: noise * (1.0 + SHARE * steps / WEIGHT),
            variance_weight: WEIGHT,
            mean_weight: MEAN_WEIGHT,
        }
    }

    pub fn is_proper(&self) -> bool {
        [self.variance, self.variance_weight, self.mean_weight].into_iter().all(is_weight)
    }
}
