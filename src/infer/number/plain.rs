//! Ordinary `f64`, one sentence to each lane of the processor's vectors.

use pulp::Simd;

use super::Arithmetic;

/// `VECTORS` vectors side by side. More than one hides the latency of a chain of dependent sums.
#[derive(Clone, Copy)]
pub struct Plain<S, const VECTORS: usize>(pub S);

impl<S: Simd, const VECTORS: usize> Arithmetic for Plain<S, VECTORS> {
    type Value = [S::f64s; VECTORS];
    type Weight = f64;
    const LANES: usize = S::F64_LANES * VECTORS;
    const TILE: usize = if S::REGISTER_COUNT >= 32 { 5 } else { 3 };

    #[inline(always)]
    fn splat(self, weight: f64) -> Self::Value {
        [self.0.splat_f64s(weight); VECTORS]
    }

    #[inline(always)]
    fn add(self, mut left: Self::Value, right: Self::Value) -> Self::Value {
        for index in 0..VECTORS {
            left[index] = self.0.add_f64s(left[index], right[index]);
        }
        left
    }

    #[inline(always)]
    fn mul(self, mut left: Self::Value, right: Self::Value) -> Self::Value {
        for index in 0..VECTORS {
            left[index] = self.0.mul_f64s(left[index], right[index]);
        }
        left
    }

    #[inline(always)]
    fn mul_add(self, left: Self::Value, right: Self::Value, mut sum: Self::Value) -> Self::Value {
        for index in 0..VECTORS {
            sum[index] = self.0.mul_add_e_f64s(left[index], right[index], sum[index]);
        }
        sum
    }

    #[inline(always)]
    fn is_zero(self, value: &Self::Value) -> bool {
        let mut bits = 0;
        for lane in bytemuck::cast_slice::<_, u64>(value) {
            bits |= lane;
        }
        bits == 0
    }

    #[inline(always)]
    fn get(self, value: &Self::Value, lane: usize) -> f64 {
        bytemuck::cast_slice(value)[lane]
    }

    #[inline(always)]
    fn set(self, value: &mut Self::Value, lane: usize, weight: f64) {
        bytemuck::cast_slice_mut(value)[lane] = weight;
    }

    #[inline(always)]
    fn total(self, value: &Self::Value) -> f64 {
        let mut sum = value[0];
        for vector in &value[1..] {
            sum = self.0.add_f64s(sum, *vector);
        }
        self.0.reduce_sum_f64s(sum)
    }

    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.vectorize(work)
    }
}
