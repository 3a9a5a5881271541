//! Reference values, and comparisons with slow and literal methods on random grammars.

mod leaks;
mod lengths;
mod lints;
mod numbers;
mod recursion;

use rand::{RngExt, SeedableRng};

use crate::grammar::{Grammar, read_pcfg};
use crate::stats::Random;

const BEAR: &str = include_str!("../../../grammars/bear.pcfg");

#[track_caller]
fn grammar(text: &str) -> Grammar {
    let reading = read_pcfg(text, None);
    assert!(!reading.has_errors(), "{:?}", reading.diagnostics);
    reading.value.unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}

/// Small grammars with empty, unary, long and zero-weight rules.
fn random_grammars(count: usize) -> impl Iterator<Item = Grammar> {
    let mut random = Random::seed_from_u64(7);
    (0..count).map(move |_| {
        let size = random.random_range(1..=5);
        let mut text = String::new();
        for head in 0..size {
            for _ in 0..random.random_range(1..=3) {
                text += &format!("N{head} ->");
                for _ in 0..random.random_range(0..=3) {
                    let symbol = random.random_range(0..2 * size);
                    text += &if symbol < size { format!(" N{symbol}") } else { format!(" '{symbol}'") };
                }
                text += &format!(" [{}]\n", random.random_range(0..10));
            }
        }
        grammar(&text)
    })
}
