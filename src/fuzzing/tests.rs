//! The checks on seeded mutations of their seeds, and on inputs that once broke them.

use std::panic::catch_unwind;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::{data, grammars, session, trees};
use crate::stats::Random;

const TEXT: &str = "\n \r \t \\ ' \" ( ) () [ ] | ! # % -> --> → / , ; : . - = _ > * 0 1/0 -1 1e999 1e-320 nan \
                    18446744073709551615 4294967296 ROOT -NONE- \u{1b} \u{85} \u{a0} \u{301} \u{2028} \u{feff} 熊";

/// In MessagePack: nil, empty lists, the largest integers, and floats at the ends of their range.
fn packed_tokens() -> Vec<Vec<u8>> {
    let floats = [f64::NAN, f64::INFINITY, f64::MAX, 1e29, 1e-29, 5e-324, 0.0, -1.0, 1.0];
    let integers = [0, 1, 3, 255, 3999, u32::MAX.into(), u64::MAX];
    let floats = floats.iter().map(|it| rmp_serde::to_vec(it).unwrap());
    let integers = integers.iter().map(|it| rmp_serde::to_vec(it).unwrap());
    floats.chain(integers).chain([vec![0xc0], vec![0x90], vec![0xdd, 255, 255, 255, 255]]).collect()
}

fn text_tokens() -> Vec<Vec<u8>> {
    TEXT.split(' ').chain([" "]).map(Vec::from).collect()
}

fn mutate(bytes: &mut Vec<u8>, seeds: &[Vec<u8>], tokens: &[Vec<u8>], random: &mut Random) {
    let at = random.random_range(0..bytes.len());
    let token = tokens.choose(random).unwrap().iter().copied();
    // A float of MessagePack is replaced whole.
    let value = at..bytes.len().min(at + if bytes[at] == 0xcb { 9 } else { 1 });
    match random.random_range(0..12) {
        0..2 => bytes[at] ^= 1 << random.random_range(0..8),
        2 => bytes[at] = bytes[at].wrapping_add(1),
        3..6 => drop(bytes.splice(value, token)),
        6..8 => drop(bytes.splice(at..at, token)),
        8 => drop(bytes.drain(at + 1..bytes.len().min(at + random.random_range(2..12)))),
        9 => {
            let other = seeds.choose(random).unwrap();
            let piece = other.iter().skip(random.random_range(0..other.len()));
            bytes.splice(at..at, piece.take(random.random_range(1..40)).copied());
        }
        // A list loses its first element.
        10 if at + 1 < bytes.len() => {
            bytes[at] = bytes[at].wrapping_sub(1);
            bytes.drain(at + 1..bytes.len().min(at + if bytes[at + 1] == 0xcb { 10 } else { 2 }));
        }
        _ => bytes.truncate(at + 1),
    }
}

/// `ESPALIER_MUTATIONS` multiplies the number of cases.
fn survives(check: fn(&[u8]), seeds: &[Vec<u8>], tokens: &[Vec<u8>], cases: usize) {
    let factor = std::env::var("ESPALIER_MUTATIONS").map_or(1, |factor| factor.parse().unwrap());
    let random = &mut Random::seed_from_u64(1);
    let mutated = seeds.iter().cycle().take(cases * factor).map(|seed| {
        let mut bytes = seed.clone();
        (0..random.random_range(1..3)).for_each(|_| mutate(&mut bytes, seeds, tokens, random));
        bytes
    });
    let failed = seeds.iter().cloned().chain(mutated).filter(|bytes| catch_unwind(|| check(bytes)).is_err());
    let failed: Vec<_> = failed.take(30).map(|bytes| format!("b\"{}\"", bytes.escape_ascii())).collect();
    assert!(failed.is_empty(), "the check fails on\n{}", failed.join("\n"));
}

#[test]
fn mutated_grammars_are_refused_or_read_back() {
    survives(grammars::check, &grammars::seeds(), &text_tokens(), 1000);
}

#[test]
fn mutated_data_is_refused_or_consistent() {
    survives(data::check, &data::seeds(), &text_tokens(), 1000);
}

#[test]
fn mutated_trees_are_refused_or_read_back() {
    survives(trees::check, &trees::seeds(), &text_tokens(), 1000);
}

#[test]
fn mutated_learners_are_refused_or_work() {
    survives(session::check, &session::seeds()[..session::FIXTURES.len()], &packed_tokens(), 1500);
}

#[test]
fn mutated_session_files_are_refused_or_work() {
    survives(session::check, &session::seeds(), &[text_tokens(), packed_tokens()].concat(), 500);
}

/// Or the mutations would all stop at the same early error.
#[test]
fn unchanged_sessions_work() {
    session::seeds().iter().for_each(|seed| session::outcome(seed).unwrap());
}

/// What the learner of `fixture` saved, with the first number after `key` replaced.
fn with_number(fixture: &str, key: &str, value: impl serde::Serialize) -> Vec<u8> {
    let mut bytes = session::seeds().remove(session::FIXTURES.iter().position(|it| *it == fixture).unwrap());
    let key = rmp_serde::to_vec(key).unwrap();
    let mut at = bytes.windows(key.len()).position(|window| window == key).unwrap() + key.len();
    while let header @ (0x91..=0x9f | 0xdc) = bytes[at] {
        at += if header == 0xdc { 3 } else { 1 };
    }
    let end = at + if bytes[at] == 0xcb { 9 } else { 1 };
    bytes.splice(at..end, rmp_serde::to_vec(&value).unwrap());
    bytes
}

#[test]
fn a_checkpoint_with_values_that_no_run_reaches_is_refused() {
    let floats = [
        ("em", "probabilities"),
        ("mcmc", "means"),
        ("mcmc", "squares"),
        ("hdp", "alpha"),
        ("hdp", "beta"),
        ("vhmm-words", "concentrations"),
        ("vhmm-words", "discount"),
        ("vhmm-numbers", "variance"),
    ];
    let floats = floats.into_iter().flat_map(|place| [f64::NAN, -1.0, f64::MAX].map(|value| (place, value)));
    let floats = floats.chain([(("vhmm-numbers", "concentrations"), 1e29)]);
    let integers = [
        ("mcmc", "sweeps", u64::MAX),
        ("hdp", "last_full", u64::MAX),
        ("vhmm-words", "sweeps", u64::MAX),
        ("tig", "sweeps", u64::MAX),
        ("tig", "sweep", u64::MAX),
        ("mcmc", "trees", 2),
        ("vhmm-words", "root_customers", 100),
        ("vhmm-words", "counts", u32::MAX.into()),
    ];
    let floats = floats.map(|((fixture, key), value)| (key, with_number(fixture, key, value)));
    for (key, bytes) in
        floats.chain(integers.map(|(fixture, key, value)| (key, with_number(fixture, key, value))))
    {
        let error = format!("{:#}", session::outcome(&bytes).expect_err(key));
        assert!(error.contains("no run can reach") || error.contains("does not fit"), "{key}: {error}");
    }
}
