use rand::SeedableRng;

use super::{BEAR, assert_close, grammar, random_grammars};
use crate::analysis::length_distribution;
use crate::grammar::Generator;
use crate::stats::Random;

#[test]
fn lengths_match_closed_forms() {
    for (text, expected) in [
        ("S -> S S [0.4] | 'a' [0.6]", [0.0, 0.6, 0.144, 0.06912]),
        ("S -> A 'b'\nA -> 'a' [0.7] | [0.3]", [0.0, 0.3, 0.7, 0.0]),
        ("S -> T | 'a'\nT -> S [0.4] | 'b' 'b' [0.6]", [0.0, 0.625, 0.375, 0.0]),
        ("S -> E 'a' S |\nE -> E E |", [0.5, 0.25, 0.125, 0.0625]),
        ("S -> S", [0.0; 4]),
    ] {
        let lengths = length_distribution(&grammar(text), 3);
        (0..4).for_each(|length| assert_close(lengths[length], expected[length], 1e-14));
    }
    assert_close(length_distribution(&grammar("S -> S S [0.4] | 'a'"), 30)[30].ln(), -7.356184, 1e-7);
    let bear = length_distribution(&grammar(BEAR), 200);
    assert_close(bear.iter().zip(0..).map(|(p, length)| p * f64::from(length)).sum(), 6.103215077605, 1e-12);
}

#[test]
fn draws_have_the_lengths_that_are_computed() {
    const DRAWS: usize = 1000;
    let mut random = Random::seed_from_u64(3);
    for grammar in random_grammars(100) {
        let expected = length_distribution(&grammar, 5);
        // A draw that grows without emitting is slow to give up, and has its own test.
        if expected[0] > 0.0 && expected.iter().sum::<f64>() < 0.9 {
            continue;
        }
        let generator = Generator::new(&grammar);
        let mut counts = [0.0; 6];
        for rules in (0..DRAWS).filter_map(|_| generator.draw(&mut random, 5)) {
            counts[generator.tokens(&rules).len()] += 1.0;
        }
        for (count, probability) in counts.into_iter().zip(expected) {
            let mean = probability * DRAWS as f64;
            assert!((count - mean).abs() <= 5.0 * mean.sqrt() + 1.0, "{count} for {mean}");
        }
    }
}

#[test]
fn a_draw_ends_even_if_it_grows_without_emitting() {
    for text in ["S -> S S [1] | [1e-30]", "S -> S [1] | 'a' [1e-30]", "S -> U", "S -> 'a' [0]"] {
        assert_eq!(Generator::new(&grammar(text)).draw(&mut Random::seed_from_u64(1), 10), None);
    }
}
