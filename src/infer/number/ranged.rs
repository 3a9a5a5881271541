//! Lanes of [`Wide`] numbers: every value carries its own scale.
//!
//! One scale for a whole step or cell is not enough. A reading that trails the others by more than
//! 1e-308 can still be the only one that the last token allows.

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::{Arithmetic, Wide};

#[derive(Clone, Copy)]
pub struct Ranged<S, const LANES: usize>(pub S);

/// Mantissas apart from exponents, so that the compiler turns the loops over lanes into vectors.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Lanes<const LANES: usize>([[u64; LANES]; 2]);

impl<const LANES: usize> Lanes<LANES> {
    #[inline(always)]
    fn lane(&self, lane: usize) -> Wide {
        Wide { mantissa: f64::from_bits(self.0[0][lane]), exponent: self.0[1][lane] as i64 }
    }

    #[inline(always)]
    fn put(&mut self, lane: usize, value: Wide) {
        self.0[0][lane] = value.mantissa.to_bits();
        self.0[1][lane] = value.exponent as u64;
    }
}

impl<S: Simd, const LANES: usize> Arithmetic for Ranged<S, LANES> {
    type Value = Lanes<LANES>;
    type Weight = Wide;
    const LANES: usize = LANES;

    #[inline(always)]
    fn splat(self, weight: Wide) -> Self::Value {
        Lanes([[weight.mantissa.to_bits(); LANES], [weight.exponent as u64; LANES]])
    }

    #[inline(always)]
    fn add(self, mut left: Self::Value, right: Self::Value) -> Self::Value {
        for lane in 0..LANES {
            left.put(lane, left.lane(lane).unsettled_sum(right.lane(lane)));
        }
        left
    }

    #[inline(always)]
    fn mul(self, mut left: Self::Value, right: Self::Value) -> Self::Value {
        for lane in 0..LANES {
            left.put(lane, left.lane(lane).unsettled_product(right.lane(lane)));
        }
        left
    }

    #[inline(always)]
    fn settle(self, mut value: Self::Value) -> Self::Value {
        for lane in 0..LANES {
            value.put(lane, value.lane(lane).settled());
        }
        value
    }

    #[inline(always)]
    fn is_zero(self, value: &Self::Value) -> bool {
        let mut bits = 0;
        for mantissa in value.0[0] {
            bits |= mantissa;
        }
        bits == 0
    }

    #[inline(always)]
    fn get(self, value: &Self::Value, lane: usize) -> Wide {
        value.lane(lane).settled()
    }

    #[inline(always)]
    fn set(self, value: &mut Self::Value, lane: usize, weight: Wide) {
        value.put(lane, weight);
    }

    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.vectorize(work)
    }
}
