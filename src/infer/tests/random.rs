//! Seeded property tests on random grammars.

use pulp::Arch;
use rand::{RngExt, SeedableRng};

use super::oracle::{Total, enumerate, sum_by_depth};
use super::{assert_close, corpus, engines, expectations, grammar};
use crate::data::Corpus;
use crate::grammar::{Grammar, Terminal};
use crate::infer::Sentences;
use crate::stats::Random;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// No empty rule and no unary cycle, so that a sentence has finitely many trees.
    Finite,
    /// Left or right recursion within pairs of symbols, with empty rules and unary cycles.
    Regular,
    Any,
}

pub fn random_grammar(seed: u64, shape: Shape) -> String {
    let random = &mut Random::seed_from_u64(seed);
    let symbols = random.random_range(1..=5);
    let mut text = String::new();
    for head in 0..symbols {
        let (first_of_pair, next_pair) = (head / 2 * 2, symbols.min(head / 2 * 2 + 2));
        for _ in 0..random.random_range(2..=4) {
            let length = random.random_range(usize::from(shape == Shape::Finite)..=3);
            let lowest = match shape {
                Shape::Regular => next_pair,
                Shape::Finite if length == 1 => head + 1,
                _ => 0,
            };
            let mut symbol = || match random.random_range(lowest..symbols + 3) {
                child if child < symbols => format!("N{child}"),
                _ => format!("'{}'", ["a", "b"][random.random_range(0..2)]),
            };
            let mut body: Vec<String> = (0..length).map(|_| symbol()).collect();
            if shape == Shape::Regular && length > 0 && random.random_bool(0.5) {
                let place = if (seed >> (head / 2)) & 1 == 0 { 0 } else { length - 1 };
                body[place] = format!("N{}", random.random_range(first_of_pair..next_pair));
            }
            text += &format!("N{head} -> {} [{}]\n", body.join(" "), random.random_range(1..10));
        }
    }
    // A symbol that only vanishes may stand anywhere without making a grammar self-embedding.
    if shape != Shape::Finite && seed.is_multiple_of(3) {
        text += "N0 -> E N0 E [1] | 'a' E [1]\nE -> [3] | E E [1]\n";
    }
    text + "Unused -> 'a' 'b' [1]\n"
}

/// Every string of `a` and `b` up to a length, and one of them twice.
pub fn short_strings(longest: usize) -> Corpus {
    let spell =
        |length, bits: usize| (0..length).map(|place| ["a ", "b "][bits >> place & 1]).collect::<String>();
    let lines = (0..=longest).flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits)));
    corpus(&lines.chain(["a b".into()]).collect::<Vec<_>>())
}

pub fn tokens_of(grammar: &Grammar, corpus: &Corpus, index: usize) -> Vec<Terminal> {
    let words = corpus.sequences()[index].words.iter();
    words.map(|&word| grammar.find_terminal(corpus.spelling(word)).unwrap()).collect()
}

/// Returns how many engines were checked.
fn check_against(
    text: &str,
    corpus: &Corpus,
    oracle: impl Fn(&Grammar, &[Terminal]) -> Option<Total>,
) -> usize {
    let grammar = grammar(text);
    let mut log_probabilities = Vec::new();
    let mut counts = vec![0.0; grammar.rules().len()];
    for index in 0..corpus.sequences().len() {
        let Some(total) = oracle(&grammar, &tokens_of(&grammar, corpus, index)) else { return 0 };
        log_probabilities.push(total.probability.ln());
        for (count, uses) in counts.iter_mut().zip(total.weighted_uses).filter(|_| total.probability > 0.0) {
            *count += uses / total.probability;
        }
    }
    let found = expectations(&grammar, corpus);
    for expectation in &found {
        assert_close(&expectation.log_probabilities, &log_probabilities, 1e-10, text);
        assert_close(&expectation.rule_counts, &counts, 1e-9, text);
    }
    found.len()
}

#[test]
fn engines_agree_with_listing_every_derivation() {
    let corpus = short_strings(4);
    let check = |seed| {
        check_against(&random_grammar(seed, Shape::Finite), &corpus, |grammar, tokens| {
            Some(enumerate(grammar, tokens))
        })
    };
    assert!((0..200).map(check).sum::<usize>() > 230);
}

#[test]
fn the_linear_engine_takes_left_and_right_recursion_with_empty_rules_and_cycles() {
    let corpus = short_strings(3);
    let checked: Vec<_> = (0..120)
        .map(|seed| check_against(&random_grammar(seed, Shape::Regular), &corpus, sum_by_depth))
        .collect();
    assert!(!checked.contains(&1), "a grammar without self-embedding was refused");
    assert!(checked.iter().sum::<usize>() > 200);
}

#[test]
fn the_chart_takes_any_grammar() {
    let corpus = short_strings(3);
    let check = |seed| check_against(&random_grammar(seed, Shape::Any), &corpus, sum_by_depth);
    assert!((0..120).filter(|&seed| check(seed) > 0).count() > 100);
}

fn dense_grammar(seed: u64, symbols: usize) -> String {
    let random = &mut Random::seed_from_u64(seed);
    let mut text = String::new();
    for head in 0..symbols {
        for pair in 0..symbols * symbols {
            if random.random_bool(0.9) {
                text += &format!(
                    "N{head} -> N{} N{} [{}]\n",
                    pair / symbols,
                    pair % symbols,
                    random.random_range(1..5)
                );
            }
        }
        text += &format!("N{head} -> 'a' [{}] | 'b' [50] | N1 [5]\n", 60 + 9 * head);
    }
    text
}

fn random_lines(seed: u64, lengths: impl Iterator<Item = usize>) -> Corpus {
    let random = &mut Random::seed_from_u64(seed);
    let line = |length| (0..length).map(|_| ["a ", "b "][random.random_range(0..2)]).collect::<String>();
    corpus(&lengths.map(line).collect::<Vec<_>>())
}

#[test]
fn matrix_products_agree_with_the_oracle() {
    assert_eq!(check_against(&dense_grammar(1, 5), &short_strings(3), sum_by_depth), 1);
}

fn instruction_sets() -> Vec<Arch> {
    let mut sets = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
    sets
}

/// A sentence alone goes through the scalar, sparse code, so this also compares that with the rest.
#[test]
fn every_instruction_set_agrees_with_one_sentence_at_a_time() {
    let sparse =
        (0..12).flat_map(|seed| [random_grammar(seed, Shape::Regular), random_grammar(seed, Shape::Any)]);
    for (seed, text) in sparse.chain([5, 6, 7].map(|symbols| dense_grammar(2, symbols))).enumerate() {
        let grammar = grammar(&text);
        let all = random_lines(seed as u64, (1..25).chain([9; 10]));
        for engine in engines(&grammar) {
            let mut model = engine.weigh(grammar.probabilities());
            let (mut log_probabilities, mut counts) = (Vec::new(), vec![0.0; grammar.rules().len()]);
            for sequence in all.sequences() {
                let mut one = Corpus::default();
                one.push(1, sequence.words.iter().map(|&word| all.spelling(word)));
                let alone = model.expectation(&Sentences::new(&grammar, &one));
                log_probabilities.extend(alone.log_probabilities);
                counts.iter_mut().zip(alone.rule_counts).for_each(|(sum, count)| *sum += count);
            }
            for arch in instruction_sets() {
                model.arch = arch;
                let together = model.expectation(&Sentences::new(&grammar, &all));
                assert_close(&together.log_probabilities, &log_probabilities, 1e-12, &text);
                assert_close(&together.rule_counts, &counts, 1e-11, &text);
            }
        }
    }
}

/// Dividing every token's weight by 1e40 forces the wide arithmetic, and must change nothing else.
#[test]
fn wide_arithmetic_agrees_with_plain_arithmetic() {
    for seed in 0..20 {
        let text = random_grammar(seed, if seed % 2 == 0 { Shape::Regular } else { Shape::Any });
        let grammar = grammar(&text);
        let corpus = random_lines(seed, 1..20);
        let sentences = Sentences::new(&grammar, &corpus);
        let tokens = grammar.rules().iter().map(|rule| (rule.body.len() - rule.children().count()) as i32);
        let tiny: Vec<f64> =
            tokens.zip(grammar.probabilities()).map(|(tokens, p)| p * 1e-40f64.powi(tokens)).collect();
        for engine in engines(&grammar) {
            let plain = engine.weigh(grammar.probabilities()).expectation(&sentences);
            let shifted = (1..)
                .zip(&plain.log_probabilities)
                .map(|(length, log)| log + f64::from(length) * 1e-40f64.ln());
            let shifted: Vec<f64> = shifted.collect();
            for arch in instruction_sets() {
                let mut model = engine.weigh(&tiny);
                model.arch = arch;
                let wide = model.expectation(&sentences);
                assert_close(&wide.log_probabilities, &shifted, 1e-12, &text);
                assert_close(&wide.rule_counts, &plain.rule_counts, 1e-10, &text);
            }
        }
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let regular = "S -> W S [1] | W [1]\nW -> 'a' [2] | 'b' [1] | 'a' W [1] | 'b' 'a' W [1]";
    for (text, lines) in [(dense_grammar(3, 5), 300), (regular.into(), 4000)] {
        let grammar = grammar(&text);
        let sentences = Sentences::new(&grammar, &random_lines(4, (0..lines).map(|line| 8 + line % 20)));
        for engine in engines(&grammar) {
            let on = |threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                let expectation =
                    pool.install(|| engine.weigh(grammar.probabilities()).expectation(&sentences));
                (expectation.log_probabilities, expectation.rule_counts)
            };
            assert_eq!(on(1), on(3));
        }
    }
}
