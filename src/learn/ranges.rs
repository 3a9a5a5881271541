//! Numbers that must lie in a range, whether a flag gave them or an edited session.toml.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// Beyond these, probabilities are lost in rounding.
pub const PRIORS: RangeInclusive<f64> = 1e-6..=1e6;

pub fn prior(text: &str) -> Result<f64, String> {
    parse(text, PRIORS)
}

pub fn two_priors(text: &str) -> Result<[f64; 2], String> {
    let (first, second) = text.split_once(',').ok_or("give two numbers with a comma between, such as 1,3")?;
    Ok([prior(first)?, prior(second)?])
}

pub fn parse<T: FromStr + PartialOrd + fmt::Debug>(
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    text.trim().parse().ok().filter(|value| range.contains(value)).ok_or_else(|| cure(&range))
}

/// For a setting that did not come through its flag.
pub fn check<T: PartialOrd + fmt::Debug>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> anyhow::Result<()> {
    anyhow::ensure!(range.contains(&value), "{name} is out of range: {}", cure(&range));
    Ok(())
}

/// `Debug` writes a tiny number with an exponent, and a whole one with `.0`.
fn cure<T: fmt::Debug>(range: &RangeInclusive<T>) -> String {
    let [low, high] =
        [range.start(), range.end()].map(|end| format!("{end:?}").trim_end_matches(".0").to_owned());
    format!("give a number from {low} to {high}")
}
