//! Weights as the user typed them: `0.1` is 1/10, and `1/3` is a third.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{Grammar, Nonterminal, RuleId};

/// Leaves room to add up any number of weights.
const LARGEST: f64 = 1e290;
/// The longest decimal expansion of an `f64` is shorter.
const MOST_CHARACTERS: usize = 1200;

/// Whether a sum of `terms` probabilities is 1 but for rounding.
pub fn sums_to_one(total: f64, terms: usize) -> bool {
    (total - 1.0).abs() <= terms as f64 * f64::EPSILON
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WeightError {
    NotANumber,
    Negative,
    DivisionByZero,
    OutOfRange,
}

impl WeightError {
    /// The cause and the cure.
    pub fn explain(self) -> (&'static str, String) {
        match self {
            Self::NotANumber => ("is not a number", "write a weight as [0.25], [1/4] or [2.5e-1]".into()),
            Self::Negative => ("is negative", "give a probability or a count, not a logarithm".into()),
            Self::DivisionByZero => ("divides by zero", "give the fraction a positive denominator".into()),
            Self::OutOfRange => ("is out of range", "write 0, or a number from 1e-323 to 1e290".into()),
        }
    }
}

/// Holds the text, since few grammars ever need the rational.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedWeight {
    text: Box<str>,
    value: f64,
}

impl TypedWeight {
    pub fn parse(text: &str) -> Result<Self, WeightError> {
        let (numerator, denominator) = fraction(text);
        let (numerator, denominator) = (decimal(numerator)?, decimal(denominator)?);
        if denominator == 0.0 {
            return Err(WeightError::DivisionByZero);
        }
        let value = numerator / denominator;
        if value > LARGEST || (value == 0.0 && numerator > 0.0) {
            return Err(WeightError::OutOfRange);
        }
        Ok(Self { text: text.into(), value })
    }

    fn written(value: f64) -> Self {
        Self { text: format!("{value:e}").into(), value }
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    /// The text, if no decimal could stand for it.
    pub fn as_fraction(&self) -> Option<&str> {
        self.text.contains('/').then_some(&self.text)
    }

    fn exact(&self) -> BigRational {
        if self.value == 0.0 {
            return BigRational::zero();
        }
        let (numerator, denominator) = fraction(&self.text);
        let ((above, up), (below, down)) = (digits_and_exponent(numerator), digits_and_exponent(denominator));
        BigRational::new_raw(above * power_of_ten(up - down), below * power_of_ten(down - up))
    }
}

fn fraction(text: &str) -> (&str, &str) {
    text.split_once('/').map_or((text, "1"), |(above, below)| (above.trim(), below.trim()))
}

fn decimal(text: &str) -> Result<f64, WeightError> {
    let numeric = text.bytes().all(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte));
    let value: f64 = text.parse().ok().filter(|_| numeric).ok_or(WeightError::NotANumber)?;
    let zero = !text.bytes().take_while(|byte| !b"eE".contains(byte)).any(|byte| byte > b'0');
    if zero {
        Ok(0.0)
    } else if text.starts_with('-') {
        Err(WeightError::Negative)
    } else if value == 0.0 || value.is_infinite() || text.len() > MOST_CHARACTERS {
        Err(WeightError::OutOfRange)
    } else {
        Ok(value)
    }
}

/// For a text that `decimal` found positive.
fn digits_and_exponent(text: &str) -> (BigInt, i32) {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{decimals}").parse().expect("checked when it was read");
    (digits, exponent.parse::<i32>().expect("checked when it was read") - decimals.len() as i32)
}

fn power_of_ten(exponent: i32) -> BigInt {
    BigInt::from(10).pow(exponent.max(0) as u32)
}

/// What each rule of a head that has no weight gets: an equal share of what the others leave.
pub fn share_of_the_rest(weights: &[Option<&TypedWeight>]) -> BigRational {
    let sharers = weights.iter().filter(|weight| weight.is_none()).count();
    if sharers == 0 {
        return BigRational::zero();
    }
    let given: BigRational = weights.iter().flatten().map(|weight| weight.exact()).sum();
    let rest = BigRational::one() - given;
    if rest.is_positive() { rest / BigInt::from(sharers) } else { BigRational::zero() }
}

impl Grammar {
    /// The same rules as if these weights had been typed. They must cover whole heads, and sum to 1 or 0
    /// for each but for rounding. `None` if one is not a weight.
    pub fn with_weight_texts(&self, texts: impl IntoIterator<Item = (RuleId, String)>) -> Option<Self> {
        let mut typed = match &self.typed_weights {
            Some(typed) => typed.to_vec(),
            None => self.probabilities.iter().map(|&value| Some(TypedWeight::written(value))).collect(),
        };
        let mut probabilities = self.probabilities.clone();
        for (rule, text) in texts {
            let weight = TypedWeight::parse(&text).ok()?;
            probabilities[rule.index()] = weight.value;
            typed[rule.index()] = Some(weight);
        }
        Some(Self { probabilities, typed_weights: Some(typed.into()), ..self.clone() })
    }

    /// The weights of a head's rules, not normalised and not in lowest terms. Probabilities that were
    /// never typed count as the decimals that the writer gives them, so saving changes no verdict.
    pub fn exact_weights(&self, head: Nonterminal) -> Vec<BigRational> {
        let rules = self.rules_of(head).iter();
        let Some(typed) = &self.typed_weights else {
            return rules.map(|&rule| TypedWeight::written(self.probability(rule)).exact()).collect();
        };
        let weights: Vec<_> = rules.map(|rule| typed[rule.index()].as_ref()).collect();
        let share = share_of_the_rest(&weights);
        weights.iter().map(|weight| weight.map_or_else(|| share.clone(), TypedWeight::exact)).collect()
    }
}
