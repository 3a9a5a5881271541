//! How many trees a sentence has.
//!
//! One pass finds the size of the count. Further ones find it modulo as many large numbers as that size
//! needs, and the Chinese remainder theorem puts the digits together. So the engines need no big integers.

use std::fmt;

use num_bigint::BigUint;

use super::Engine;
use super::forest::{Explorer, Forest};
use super::number::{Bits, Residue, Semiring};
use super::valuation::{Valuation, without_duplicates};
use crate::grammar::{RuleId, Terminal};

/// Each 63 bits cost a pass over the sentence.
const MOST_EXACT_BITS: f64 = 4096.0;

#[derive(Clone, Debug, PartialEq)]
pub enum ParseCount {
    Exactly(BigUint),
    /// More than a thousand digits; this is the base-10 logarithm.
    About(f64),
    /// A parse goes through a cycle of unary or empty rules.
    Infinite,
}

impl ParseCount {
    pub const NONE: Self = Self::Exactly(BigUint::ZERO);
}

impl fmt::Display for ParseCount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => write!(formatter, "{count}"),
            Self::About(digits) => write!(formatter, "{:.3}e{}", 10f64.powf(digits.fract()), digits.trunc()),
            Self::Infinite => formatter.write_str("inf"),
        }
    }
}

pub struct Counter<'a> {
    engine: &'a Engine,
    counted: Vec<bool>,
}

impl<'a> Counter<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        Self {
            engine,
            counted: without_duplicates(&engine.grammar).iter().map(|&weight| weight > 0.0).collect(),
        }
    }

    pub fn count(&self, tokens: &[Terminal]) -> ParseCount {
        let Bits(bits) = self.total(tokens, Bits::ONE);
        if bits == f64::INFINITY {
            return ParseCount::Infinite;
        }
        if bits > MOST_EXACT_BITS {
            return ParseCount::About(bits * std::f64::consts::LOG10_2);
        }
        let (mut count, mut product) = (BigUint::ZERO, BigUint::from(1u8));
        let mut modulus = u64::MAX;
        while (product.bits() as f64) < bits + 3.0 {
            modulus -= 2;
            let Some(inverse) = product.modinv(&modulus.into()) else { continue };
            let residue = self.total(tokens, Residue { value: 1, modulus }).value;
            let missing = BigUint::from(modulus) + residue - &count % modulus;
            count += &product * (missing * inverse % modulus);
            product *= modulus;
        }
        ParseCount::Exactly(count)
    }

    fn total<T: Semiring>(&self, tokens: &[Terminal], one: T) -> T {
        let rules: Vec<T> = self.counted.iter().map(|&counted| if counted { one } else { T::ZERO }).collect();
        let empty = self.engine.empties.count(&self.engine.grammar, &rules);
        self.engine.explore(&Valuation::new(self.engine, rules, empty), tokens, Total)
    }
}

struct Total;

impl<T: Semiring> Explorer<T> for Total {
    type Output = T;

    fn explore(self, forest: &mut impl Forest<Weight = T, Derivation = Vec<RuleId>>) -> T {
        let mut total = T::ZERO;
        if let Some(root) = forest.root() {
            forest.edges(root, |weight, _| total = total.plus(weight));
        }
        total
    }
}
