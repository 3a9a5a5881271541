//! Quantiles of the Beta distribution, by bisection on its distribution function.
//!
//! That is x^a (1-x)^b / (a B(a, b)) over the continued fraction 1 + d1 / (1 + d2 / (1 + ...)), where
//! d(2m) = m (b-m) x / ((a+2m-1) (a+2m)) and d(2m+1) = -(a+m) (a+b+m) x / ((a+2m) (a+2m+1)).

use super::ln_gamma;

/// A variance below this share of the mean square is the rounding of a sum.
const ROUNDING: f64 = 1e-9;
const TINY: f64 = 1e-300;

#[derive(Clone, Copy, Debug)]
pub struct Beta {
    a: f64,
    b: f64,
}

impl Beta {
    /// None if these are the moments of a constant.
    pub fn with_moments(mean: f64, mean_square: f64) -> Option<Self> {
        let variance = mean_square - mean * mean;
        let size = ((mean - mean_square) / variance).max(ROUNDING);
        (variance > ROUNDING * mean_square && mean > 0.0 && mean < 1.0)
            .then_some(Self { a: (mean * size).max(TINY), b: (1.0 - mean) * size })
    }

    /// To ten digits. What is below 1e-300 counts as 0.
    pub fn quantile(self, level: f64) -> f64 {
        if self.below(TINY) >= level {
            return 0.0;
        }
        let (mut low, mut high) = (TINY.ln(), 0.0);
        while high - low > 1e-11 {
            let middle = (low + high) / 2.0;
            if self.below(middle.exp()) < level { low = middle } else { high = middle }
        }
        high.exp()
    }

    fn below(self, x: f64) -> f64 {
        let Self { a, b } = self;
        let front = (a * x.ln() + b * (-x).ln_1p() + ln_gamma(a + b) - ln_gamma(a) - ln_gamma(b)).exp();
        // The fraction converges quickly only on the near side of the mean.
        if x < (a + 1.0) / (a + b + 2.0) {
            front / (a * fraction(a, b, x))
        } else {
            1.0 - front / (b * fraction(b, a, 1.0 - x))
        }
    }
}

/// By Lentz's method.
fn fraction(a: f64, b: f64, x: f64) -> f64 {
    let nonzero = |value: f64| if value.abs() < TINY { TINY } else { value };
    let (mut value, mut above, mut under) = (1.0, 1.0, 0.0);
    for step in 1..100_000u32 {
        let (m, n) = (f64::from(step / 2), f64::from(step));
        let top = if step % 2 == 0 { m * (b - m) } else { -(a + m) * (a + b + m) };
        let term = top * x / ((a + (n - 1.0)) * (a + n));
        (above, under) = (nonzero(1.0 + term / above), 1.0 / nonzero(1.0 + term * under));
        value *= above * under;
        if step > 2 && (above * under - 1.0).abs() < 1e-14 {
            break;
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use super::Beta;

    #[test]
    fn quantiles_match_closed_forms() {
        let beta =
            |a: f64, b: f64| Beta::with_moments(a / (a + b), a * (a + 1.0) / ((a + b) * (a + b + 1.0)));
        for level in [0.025f64, 0.5, 0.975] {
            for (a, b, expected) in [
                (0.01, 1.0, level.powi(100)),
                (1.0, 5000.0, 1.0 - (1.0 - level).powf(1.0 / 5000.0)),
                (0.5, 0.5, (level * std::f64::consts::FRAC_PI_2).sin().powi(2)),
                (2.0, 2.0, 0.5 + ((2.0 * level - 1.0).asin() / 3.0).sin()),
            ] {
                let found = beta(a, b).unwrap().quantile(level);
                assert!((found / expected - 1.0).abs() < 1e-7, "{a} {b} {level}: {found} {expected}");
            }
        }
        assert_eq!(beta(1e-100, 30.0).unwrap().quantile(0.975), 0.0);
        let coin = beta(1e-100, 1e-100).unwrap();
        assert_eq!((coin.quantile(0.025), coin.quantile(0.975)), (0.0, 1.0));
        assert!(Beta::with_moments(0.3, 0.09).is_none());
    }
}
