//! The axis of a plot.

/// A range, with ticks at round numbers inside it.
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub step: f64,
}

impl Scale {
    pub fn new((low, high): (f64, f64), ticks: u16, finest: f64) -> Self {
        let rough = ((high - low) / f64::from(ticks.max(2))).max(finest);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0) * power;
        Self { low, high, step }
    }

    /// Widened to whole steps, so that a growing curve seldom moves what is already drawn.
    pub fn rounded(self) -> Self {
        let low = (self.low / self.step).floor() * self.step;
        Self { low, high: ((self.high / self.step).ceil() * self.step).max(low + self.step), ..self }
    }

    pub fn ticks(&self) -> impl Iterator<Item = f64> {
        let first = (self.low / self.step - 1e-6).ceil();
        let ticks = (0..64).map(move |index| (first + f64::from(index)) * self.step + 0.0);
        ticks.take_while(|tick| *tick <= self.high + self.step * 1e-6)
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}
