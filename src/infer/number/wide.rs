//! A non-negative number with a 64-bit exponent.

use bytemuck::{Pod, Zeroable};

use super::{Real, Semiring};

/// `mantissa` × 2^`exponent`, with the mantissa in [1, 2) or 0.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Wide {
    pub(super) mantissa: f64,
    pub(super) exponent: i64,
}

/// Below every real exponent, and far enough from the end of the range to be added a few times.
const EXPONENT_OF_ZERO: i64 = i64::MIN / 16;
const BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;

/// 2^`exponent` for an exponent of at most 1023; 0 where that would be subnormal.
#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS).max(0) as u64) << FRACTION_BITS)
}

impl Wide {
    pub fn new(value: f64) -> Self {
        if value < f64::MIN_POSITIVE {
            return Self { mantissa: value * power_of_two(64), exponent: -64 }.settled();
        }
        Self { mantissa: value, exponent: 0 }.settled()
    }

    pub fn exp(logarithm: f64) -> Self {
        if logarithm == f64::NEG_INFINITY {
            return Self::ZERO;
        }
        let bits = logarithm / std::f64::consts::LN_2;
        Self { mantissa: bits.fract().exp2(), exponent: bits.trunc() as i64 }.settled()
    }

    pub fn ln(self) -> f64 {
        match self.exponent {
            -1000..1000 => self.to_f64().ln(),
            _ => self.mantissa.ln() + self.exponent as f64 * std::f64::consts::LN_2,
        }
    }

    /// The quotient, or 0 if `divisor` is 0: the share of nothing.
    pub fn over(self, divisor: Self) -> Self {
        if divisor.is_zero() {
            return Self::ZERO;
        }
        Self { mantissa: self.mantissa / divisor.mantissa, exponent: self.exponent - divisor.exponent }
            .settled()
    }

    /// Brings the mantissa back into [1, 2). Free of branches, so that it vectorises.
    #[inline(always)]
    pub(super) fn settled(self) -> Self {
        let bits = self.mantissa.to_bits();
        let excess = (bits >> FRACTION_BITS) as i64 - BIAS;
        let mantissa = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits());
        let is_zero = self.mantissa == 0.0;
        Self {
            mantissa: if is_zero { 0.0 } else { mantissa },
            exponent: if is_zero { EXPONENT_OF_ZERO } else { self.exponent + excess },
        }
    }

    #[inline(always)]
    pub(super) fn unsettled_sum(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let mantissa = self.mantissa * power_of_two(self.exponent - exponent)
            + other.mantissa * power_of_two(other.exponent - exponent);
        Self { mantissa, exponent }
    }

    #[inline(always)]
    pub(super) fn unsettled_product(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }
}

impl Semiring for Wide {
    const ZERO: Self = Self { mantissa: 0.0, exponent: EXPONENT_OF_ZERO };
    const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.unsettled_sum(other).settled()
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self.unsettled_product(other).settled()
    }

    fn star(self) -> Self {
        Self::new(self.to_f64().star())
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }
}

impl Real for Wide {
    fn is_trusted(self) -> bool {
        true
    }

    fn from_wide(value: Wide) -> Self {
        value
    }

    fn to_wide(self) -> Wide {
        self
    }

    fn share_of(self, total: Self) -> f64 {
        self.over(total).to_f64()
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        // Two factors reach subnormal and infinite results.
        let exponent = self.exponent.clamp(-2 * BIAS, 2 * BIAS);
        self.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_f64_survives_the_round_trip() {
        for value in [0.0, 5e-324, 1e-310, f64::MIN_POSITIVE, 0.3, 1.0, 7.5, f64::MAX] {
            assert_eq!(Wide::new(value).to_f64(), value);
        }
    }

    #[test]
    fn sums_and_products_go_far_below_f64() {
        let tiny = (0..10).fold(Wide::ONE, |product, _| product.times(Wide::new(1e-300)));
        let expected = 2f64.ln() - 3000.0 * 10f64.ln();
        assert!((tiny.plus(tiny).plus(Wide::ZERO).ln() - expected).abs() < 1e-10);
        assert_eq!(tiny.plus(tiny).over(tiny).to_f64(), 2.0);
        assert_eq!(tiny.times(Wide::ZERO).ln(), f64::NEG_INFINITY);
    }
}
