//! The semiring of best derivations.

use bytemuck::{Pod, Zeroable};

use super::Semiring;

/// The log-probability of the best of a set of derivations.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Best(pub f64);

impl Semiring for Best {
    const ZERO: Self = Self(f64::NEG_INFINITY);
    const ONE: Self = Self(0.0);

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        if other.0 > self.0 { other } else { self }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    fn star(self) -> Self {
        Self::ONE
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0 == f64::NEG_INFINITY
    }
}
