//! Numbers that must lie in a range, whether a flag gave them or an edited session.toml.

use std::fmt;
use std::ops::RangeInclusive;

/// Beyond these, probabilities are lost in rounding.
pub const PRIORS: RangeInclusive<f64> = 1e-6..=1e6;

pub fn prior(text: &str) -> Result<f64, String> {
    parse(text, PRIORS)
}

pub fn two_priors(text: &str) -> Result<[f64; 2], String> {
    let (first, second) = text.split_once(',').ok_or("give two numbers with a comma between, such as 1,3")?;
    Ok([prior(first)?, prior(second)?])
}

pub fn parse<T>(text: &str, range: RangeInclusive<T>) -> Result<T, String>
where
    T: std::str::FromStr + PartialOrd + fmt::Display,
{
    within(text.trim().parse().map_err(|_| cure(&range))?, range)
}

pub fn within<T: PartialOrd + fmt::Display>(value: T, range: RangeInclusive<T>) -> Result<T, String> {
    if range.contains(&value) { Ok(value) } else { Err(cure(&range)) }
}

fn cure<T: fmt::Display>(range: &RangeInclusive<T>) -> String {
    format!("give a number from {} to {}", range.start(), range.end())
}
