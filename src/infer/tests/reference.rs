//! Published values, closed forms, and the cases that break other programs.

use super::{assert_close, corpus, engines, expectations, grammar};
use crate::infer::engine::EngineKind;
use crate::infer::{Engine, EngineChoice, Sentences};
use crate::memory::Bytes;

pub const BEAR: &str = include_str!("../../../grammars/bear.pcfg");
const BRACKETS: &str = "S -> 'x' S 'y' [0.25] | 'z' S 'w' [0.25] | S S [0.1] | [0.4]";

#[track_caller]
fn check(text: &str, line: &str, engines: usize, log_probability: f64) {
    let found = expectations(&grammar(text), &corpus(&[line]));
    assert_eq!(found.len(), engines, "{text}");
    for expectation in found {
        assert_close(&expectation.log_probabilities, &[log_probability], 1e-12, text);
    }
}

#[test]
fn reference_probabilities() {
    check(BEAR, "the little bear saw the fine fat trout", 2, -9.965959856332);
    check(BEAR, "bear saw trout the bear saw", 2, -9.497834462098);
    check(BRACKETS, "", 1, -0.873652056412);
    check(BRACKETS, "x y z w", 1, -6.560947847342);
    check("S -> A [0.5] | 'a' [0.5]\nA -> S [0.4] | 'a' [0.2] | 'b' [0.4]", "a", 2, 0.75f64.ln());
    check("S -> A [0.3] | 'a' [0.2] | A S [0.5]\nA -> 'a' [0.6] | 'b' [0.4]", "b a b", 2, 0.0072f64.ln());
    check("S -> A 'b' [1]\nA -> 'a' [0.7] | [0.3]", "b", 2, 0.3f64.ln());
    check("S -> T [0.5] | 'a' [0.5]\nT -> S [0.4] | 'b' [0.6]", "a", 2, 0.625f64.ln());
    check("S -> 'a' '<unk>' [1]", "a zebra", 2, 0.0);
}

#[test]
fn binary_trees_are_counted_by_catalan_numbers() {
    for length in [30, 400] {
        let trees: f64 = (2..length).map(|k| ((length - 1 + k) as f64 / k as f64).ln()).sum();
        let expected = trees + (length - 1) as f64 * 0.01f64.ln() + length as f64 * 0.99f64.ln();
        check("S -> S S [0.01] | 'a' [0.99]", &"a ".repeat(length), 1, expected);
    }
}

#[test]
fn nothing_underflows() {
    let expected = 59.0 * 1e-6f64.ln() + 0.999999f64.ln();
    check("S -> 'a' S [0.000001] | 'a' [0.999999]", &"a ".repeat(60), 2, expected);
    check("S -> E E 'a' [1]\nE -> F F [1]\nF -> [1e-200] | 'b' [1]", "a", 2, 4.0 * 1e-200f64.ln());
}

#[test]
fn a_reading_that_trails_by_more_than_f64_can_hold_still_wins() {
    let text = "S -> A [1] | B [1]\nA -> 'a' A [0.9] | 'x' [0.1]\nB -> 'a' B [0.0001] | 'y' [0.9999]";
    let line = "a ".repeat(200) + "y";
    check(text, &line, 2, 0.5f64.ln() + 200.0 * 1e-4f64.ln() + 0.9999f64.ln());
    for expectation in expectations(&grammar(text), &corpus(&[line])) {
        assert_close(&expectation.rule_counts, &[0.0, 1.0, 0.0, 0.0, 200.0, 1.0], 1e-12, text);
    }
}

#[test]
fn long_sentences_are_counted_across_segments() {
    for text in ["S -> T S [3] | T [1]", "S -> S T [3] | T [1]"] {
        let grammar = grammar(&format!("{text}\nT -> 'a' [1] | 'b' [1]"));
        let lines = [
            "a a b ".repeat(10_000),
            "a b a ".repeat(11_000),
            "b a a ".repeat(12_000),
            "a a b ".repeat(40_000),
        ];
        let sentences = Sentences::new(&grammar, &corpus(&lines));
        let engine = Engine::new(&grammar, EngineChoice::Auto, &[&sentences], Bytes(1 << 30)).unwrap();
        assert_eq!(engine.kind(), EngineKind::Linear);
        let found = engine.weigh(grammar.probabilities()).expectation(&sentences);
        let expected =
            [30_000.0, 33_000.0, 36_000.0, 120_000.0].map(|length| length * 0.375f64.ln() - 3f64.ln());
        assert_close(&found.log_probabilities, &expected, 1e-11, text);
        assert_close(&found.rule_counts, &[218_996.0, 4.0, 146_000.0, 73_000.0], 1e-9, text);
    }
}

#[test]
fn a_cycle_without_a_way_out_gives_no_parse() {
    let grammar = grammar("S -> S [0.5] | 'a' [0.5]");
    for engine in engines(&grammar) {
        let found = engine.weigh(&[1.0, 0.0]).expectation(&Sentences::new(&grammar, &corpus(&["a"])));
        assert_eq!((found.log_probabilities, found.rule_counts), (vec![f64::NEG_INFINITY], vec![0.0, 0.0]));
    }
}

#[test]
fn both_engines_say_why_there_is_no_parse() {
    let grammar = grammar(BEAR);
    let corpus = corpus(&["the wolf saw", "saw trout", "the bear the trout", "the little"]);
    for engine in engines(&grammar) {
        let model = engine.weigh(grammar.probabilities());
        assert_eq!(
            [0, 1, 2, 3].map(|index| model.why_no_parse(&corpus, index).to_string()),
            [
                "the grammar has no word 'wolf' (token 2)",
                "no sentence of the grammar starts with 'saw'",
                "the parse gets as far as token 2, and 'the' cannot follow",
                "every token fits, but the sentence ends too early",
            ]
        );
    }
}

#[test]
fn a_huge_automaton_falls_back_to_the_chart() {
    let levels: String =
        (0..40).map(|level| format!("N{level} -> N{0} N{0} [1] | 'a' [9]\n", level + 1)).collect();
    let grammar = grammar(&(levels + "N40 -> 'a' [1]"));
    let sentences = Sentences::new(&grammar, &corpus(&["a a a"]));
    let engine = Engine::new(&grammar, EngineChoice::Auto, &[&sentences], Bytes::UNLIMITED).unwrap();
    assert_eq!(engine.kind(), EngineKind::Chart);
    assert!(engine.describe().contains("states"), "{}", engine.describe());
}

#[test]
fn work_past_the_memory_limit_is_refused_with_the_reason() {
    let grammar = grammar(BRACKETS);
    let sentences = Sentences::new(&grammar, &corpus(&["x y".into(), "x y ".repeat(50_000)]));
    let refusal =
        Engine::new(&grammar, EngineChoice::Auto, &[&sentences], Bytes(8 << 30)).err().unwrap().to_string();
    assert!(refusal.contains("line 2 has 100000 tokens") && refusal.contains("--max-memory"), "{refusal}");
}
