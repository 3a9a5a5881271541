//! When to stop: two gains in a row are at most `tolerance * |objective|`, and they are not growing.
//!
//! One small gain is not enough. Near a symmetric start EM crawls before it takes off, and only the
//! growth of its gains tells that from a maximum.

/// A relative change of the objective that summation alone can cause.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub objective: Option<f64>,
    pub gain: Option<f64>,
}

impl Progress {
    /// Takes the next row of the trace, and says whether the run has converged.
    pub fn record(&mut self, objective: f64, tolerance: f64) -> bool {
        let gain = self.objective.map(|previous| objective - previous);
        let gains = self.gain.zip(gain);
        *self = Self { objective: Some(objective), gain };
        let scale = objective.abs().max(1.0);
        tolerance > 0.0
            && gains.is_some_and(|(earlier, latest)| {
                earlier <= tolerance * scale && latest <= earlier.max(ROUNDING * scale)
            })
    }
}

#[cfg(test)]
mod tests {
    use super::Progress;

    fn stops_at(trace: &[f64], tolerance: f64) -> Option<usize> {
        let mut progress = Progress::default();
        trace.iter().position(|&row| progress.record(row, tolerance))
    }

    #[test]
    fn a_flat_trace_stops_unless_the_tolerance_is_zero() {
        let trace = [-20.0, -10.0, -10.0, -10.0, -10.0];
        assert_eq!(stops_at(&trace, 1e-7), Some(3));
        assert_eq!(stops_at(&trace, 0.0), None);
    }

    #[test]
    fn small_gains_that_grow_are_a_plateau_and_not_a_maximum() {
        let trace = [-20.0, -10.0, -10.0 + 1e-10, -10.0 + 1e-9, -10.0 + 1e-8, -9.0];
        assert_eq!(stops_at(&trace, 1e-7), None);
    }
}
