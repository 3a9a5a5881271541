//! Semirings that count derivations: roughly, and exactly up to a modulus.

use bytemuck::{Pod, Zeroable};

use super::Semiring;

/// The base-2 logarithm of a count, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Bits(pub f64);

impl Semiring for Bits {
    const ZERO: Self = Self(f64::NEG_INFINITY);
    const ONE: Self = Self(0.0);

    fn plus(self, other: Self) -> Self {
        let (small, large) = (self.0.min(other.0), self.0.max(other.0));
        if small.is_infinite() || large.is_infinite() {
            return Self(large);
        }
        Self(large + (1.0 + (small - large).exp2()).log2())
    }

    fn times(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() { Self::ZERO } else { Self(self.0 + other.0) }
    }

    fn star(self) -> Self {
        if self.is_zero() { Self::ONE } else { Self(f64::INFINITY) }
    }

    fn is_zero(self) -> bool {
        self == Self::ZERO
    }
}

/// A count modulo `modulus`. The constants have modulus 0, and take that of what they meet.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Residue {
    pub value: u64,
    pub modulus: u64,
}

impl Residue {
    fn reduced(self, other: Self, value: u128) -> Self {
        let modulus = self.modulus.max(other.modulus);
        let value =
            if value < modulus.into() { value } else { value.checked_rem(modulus.into()).unwrap_or(value) };
        Self { value: value as u64, modulus }
    }
}

impl Semiring for Residue {
    const ZERO: Self = Self { value: 0, modulus: 0 };
    const ONE: Self = Self { value: 1, modulus: 0 };

    fn plus(self, other: Self) -> Self {
        self.reduced(other, u128::from(self.value) + u128::from(other.value))
    }

    fn times(self, other: Self) -> Self {
        self.reduced(other, u128::from(self.value) * u128::from(other.value))
    }

    /// Residues are asked for only when the count is finite, and then no cycle is part of it.
    fn star(self) -> Self {
        Self::ONE
    }

    fn is_zero(self) -> bool {
        self.value == 0
    }
}
