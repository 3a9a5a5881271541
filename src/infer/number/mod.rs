//! The numbers that the engines compute with.
//!
//! Each kernel is written once against [`Arithmetic`], which holds one number for each sentence of a
//! batch. [`Plain`] is fast and [`Ranged`] cannot underflow; [`Single`] runs any [`Semiring`] on one
//! sentence.

mod best;
mod counting;
mod plain;
mod ranged;
mod scratch;
mod wide;

pub use best::Best;
pub use counting::{Bits, Residue};
pub use plain::Plain;
pub use ranged::Ranged;
pub use scratch::Scratch;
pub use wide::Wide;

use std::marker::PhantomData;

use bytemuck::Pod;

pub trait Semiring: Pod + Send + Sync {
    const ZERO: Self;
    const ONE: Self;

    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// 1 + x + x² + ..., the weight of going round a cycle any number of times.
    fn star(self) -> Self;
    fn is_zero(self) -> bool;
}

/// A semiring of sums of probabilities.
pub trait Real: Semiring {
    /// Whether a sentence probability of this size owes nothing to underflow.
    fn is_trusted(self) -> bool;
    fn from_wide(value: Wide) -> Self;
    fn to_wide(self) -> Wide;
    fn to_f64(self) -> f64;
    fn share_of(self, total: Self) -> f64;
}

impl Semiring for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    fn star(self) -> Self {
        // A cycle that weighs 1 has no way out, so any finite factor gives the right zero.
        1.0 / (1.0 - self).max(f64::EPSILON / 2.0)
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0.0
    }
}

impl Real for f64 {
    /// Inside and outside values are probabilities, so each underflow loses less than about 1e-300
    /// of the total. Above this bound, no number of them adds up to a rounding error.
    fn is_trusted(self) -> bool {
        self > 1e-230 && self.is_finite()
    }

    fn from_wide(value: Wide) -> Self {
        value.to_f64()
    }

    fn share_of(self, total: Self) -> f64 {
        self / total
    }

    fn to_wide(self) -> Wide {
        Wide::new(self)
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }
}

pub trait Arithmetic: Copy {
    /// One number for each lane.
    type Value: Pod;
    type Weight: Semiring;
    const LANES: usize;
    /// The side of the square of sums that fits in registers, or 0 if matrix products gain nothing.
    const TILE: usize = 0;

    fn splat(self, weight: Self::Weight) -> Self::Value;
    fn add(self, left: Self::Value, right: Self::Value) -> Self::Value;
    fn mul(self, left: Self::Value, right: Self::Value) -> Self::Value;
    fn is_zero(self, value: &Self::Value) -> bool;
    fn get(self, value: &Self::Value, lane: usize) -> Self::Weight;
    fn set(self, value: &mut Self::Value, lane: usize, weight: Self::Weight);

    #[inline(always)]
    fn zero(self) -> Self::Value {
        self.splat(Self::Weight::ZERO)
    }

    #[inline(always)]
    fn mul_add(self, left: Self::Value, right: Self::Value, sum: Self::Value) -> Self::Value {
        self.add(self.mul(left, right), sum)
    }

    /// Rescales a finished value, so that it can be multiplied again.
    #[inline(always)]
    fn settle(self, value: Self::Value) -> Self::Value {
        value
    }

    /// The sum over the lanes.
    #[inline(always)]
    fn total(self, value: &Self::Value) -> Self::Weight {
        (0..Self::LANES).fold(Self::Weight::ZERO, |sum, lane| sum.plus(self.get(value, lane)))
    }

    /// Runs `work` with this arithmetic's vector instructions. They reach only code that is inlined
    /// into it, hence the many `#[inline(always)]` in the kernels.
    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

/// One sentence at a time.
#[derive(Clone, Copy)]
pub struct Single<T>(PhantomData<T>);

impl<T> Single<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Semiring> Arithmetic for Single<T> {
    type Value = T;
    type Weight = T;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(self, weight: T) -> T {
        weight
    }

    #[inline(always)]
    fn add(self, left: T, right: T) -> T {
        left.plus(right)
    }

    #[inline(always)]
    fn mul(self, left: T, right: T) -> T {
        left.times(right)
    }

    #[inline(always)]
    fn is_zero(self, value: &T) -> bool {
        value.is_zero()
    }

    #[inline(always)]
    fn get(self, value: &T, _: usize) -> T {
        *value
    }

    #[inline(always)]
    fn set(self, value: &mut T, _: usize, weight: T) {
        *value = weight;
    }
}
