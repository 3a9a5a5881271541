//! Timing between iterations: when chores are due, and how fast the run goes.

use std::time::{Duration, Instant};

/// A cheap chore waits this many times its own cost, which holds it to under 2% of the run.
const REST_PER_COST: u32 = 50;
/// In seconds: how far back the rate looks.
const RATE_MEMORY: f64 = 5.0;

/// Something done again and again between iterations. It is first due at once.
pub struct Chore {
    interval: Duration,
    rest_per_cost: u32,
    /// When it last ended, and how long to wait from then.
    last: Option<(Instant, Duration)>,
    last_cost: Duration,
}

impl Chore {
    /// Due every `interval`, or less often if it proves costly.
    pub fn cheap(interval: Duration) -> Self {
        Self { interval, rest_per_cost: REST_PER_COST, last: None, last_cost: Duration::ZERO }
    }

    /// Due at this interval, whatever it costs.
    pub fn every(seconds: f64) -> Self {
        let interval = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Self { interval, rest_per_cost: 0, last: None, last_cost: Duration::ZERO }
    }

    pub fn if_due<T>(&mut self, chore: impl FnOnce() -> T) -> Option<T> {
        let start = Instant::now();
        if self.last.is_some_and(|(ended, rest)| start - ended < rest) {
            return None;
        }
        let result = chore();
        let end = Instant::now();
        // The lower of two costs, or one stall on a busy machine would put the chore off for long.
        let cost = (end - start).min(std::mem::replace(&mut self.last_cost, end - start));
        self.last = Some((end, self.interval.max(cost * self.rest_per_cost)));
        Some(result)
    }
}

/// Iterations a second, with the older ones fading out.
pub struct Rate {
    last: Instant,
    iterations: f64,
    seconds: f64,
}

impl Rate {
    pub fn new() -> Self {
        Self { last: Instant::now(), iterations: 0.0, seconds: 0.0 }
    }

    /// Counts an iteration that ended at `now`.
    pub fn tick(&mut self, now: Instant) -> Option<f64> {
        let elapsed = (now - std::mem::replace(&mut self.last, now)).as_secs_f64();
        let kept = RATE_MEMORY / (RATE_MEMORY + elapsed);
        self.iterations = self.iterations * kept + 1.0;
        self.seconds = self.seconds * kept + elapsed;
        (self.seconds > 0.0).then(|| self.iterations / self.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rate_follows_a_change_of_speed() {
        let mut rate = Rate::new();
        let mut run =
            |count: u32, each| (0..count).filter_map(|_| rate.tick(rate.last + each)).last().unwrap();
        assert!((run(100, Duration::from_millis(10)) - 100.0).abs() < 1e-9);
        assert!((run(50, Duration::from_secs(2)) - 0.5).abs() < 1e-3);
    }
}
