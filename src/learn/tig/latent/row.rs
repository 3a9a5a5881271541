//! One number for each subsymbol of a symbol. The loops have a fixed length, so they become vector instructions.

use std::ops::{Add, AddAssign, Mul};

pub const MOST_SUBSYMBOLS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Row(pub [f32; MOST_SUBSYMBOLS]);

impl Row {
    pub const ZERO: Self = Self([0.0; MOST_SUBSYMBOLS]);
    pub const ONE: Self = Self([1.0; MOST_SUBSYMBOLS]);

    #[inline(always)]
    pub fn with(mut self, other: Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..MOST_SUBSYMBOLS {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    /// 0 where the divisor is.
    #[inline(always)]
    pub fn over(self, divisor: Self) -> Self {
        self.with(divisor, |value, divisor| if divisor > 0.0 { value / divisor } else { 0.0 })
    }

    #[inline(always)]
    pub fn sum(mut self) -> f32 {
        let mut half = MOST_SUBSYMBOLS / 2;
        while half > 0 {
            for lane in 0..half {
                self.0[lane] += self.0[lane + half];
            }
            half /= 2;
        }
        self.0[0]
    }

    pub fn normalized(self) -> Self {
        self.over(Self::ONE * self.sum())
    }
}

impl Add for Row {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.with(other, f32::add)
    }
}

impl AddAssign for Row {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Row {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.with(other, f32::mul)
    }
}

impl Mul<f32> for Row {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        self * Self([factor; MOST_SUBSYMBOLS])
    }
}
