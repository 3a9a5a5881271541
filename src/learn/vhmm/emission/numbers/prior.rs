//! What is expected of a state before it holds anything.

use serde::{Deserialize, Serialize};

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
    /// The weight grows with the data, so that even a state that holds every step keeps some width.
    pub fn full(steps: usize) -> Self {
        Self { variance: 0.5, variance_weight: 3.0 + steps as f64 / 100.0, mean_weight: 0.1 }
    }

    pub fn shared(steps: usize) -> Self {
        Self::full(steps)
    }

    pub fn is_proper(&self) -> bool {
        [self.variance, self.variance_weight, self.mean_weight]
            .iter()
            .all(|value| value.is_normal() && *value > 0.0)
    }
}
