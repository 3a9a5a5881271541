//! Best parses, counts of parses and surprisal.

use std::collections::HashSet;

use super::oracle::derivations;
use super::random::{Shape, random_grammar, short_strings, tokens_of};
use super::reference::BEAR;
use super::{assert_close, corpus, engines, grammar};
use crate::grammar::{Grammar, RuleId, Symbol, Terminal};
use crate::infer::valuation::without_duplicates;
use crate::infer::{Counter, ParseCount, Parser, Sentences};

fn tokens(grammar: &Grammar, line: &str) -> Vec<Terminal> {
    tokens_of(grammar, &corpus(&[line]), 0)
}

/// The tokens of a leftmost derivation, which is checked on the way.
pub fn yield_of(grammar: &Grammar, rules: &[RuleId]) -> Vec<Terminal> {
    let (mut open, mut rules, mut tokens) =
        (vec![Symbol::Nonterminal(grammar.start())], rules.iter(), Vec::new());
    while let Some(symbol) = open.pop() {
        match symbol {
            Symbol::Terminal(token) => tokens.push(token),
            Symbol::Nonterminal(head) => {
                let rule = grammar.rule(*rules.next().unwrap());
                assert_eq!(rule.head, head);
                open.extend(rule.body.iter().rev());
            }
        }
    }
    assert!(rules.next().is_none());
    tokens
}

#[test]
fn ranks_and_counts_agree_with_listing_every_derivation() {
    let corpus = short_strings(5);
    for seed in 0..150 {
        let text = random_grammar(seed, Shape::Finite);
        let written = grammar(&text);
        let merged = written.with_probabilities(without_duplicates(&written));
        let engines = engines(&written);
        for index in 0..corpus.sequences().len() {
            let tokens = tokens_of(&written, &corpus, index);
            let log_probability =
                |rules: &Vec<RuleId>| rules.iter().map(|&rule| merged.probability(rule).ln()).sum::<f64>();
            let mut expected: Vec<f64> = derivations(&merged, &tokens)
                .iter()
                .map(log_probability)
                .filter(|log| log.is_finite())
                .collect();
            expected.sort_by(|first, second| second.total_cmp(first));
            for engine in &engines {
                assert_eq!(
                    Counter::new(engine).count(&tokens),
                    ParseCount::Exactly(expected.len().into()),
                    "{text}"
                );
                let found: Vec<f64> =
                    Parser::new(engine).best(&tokens, 12).iter().map(|found| found.log_probability).collect();
                assert_close(&found, &expected[..expected.len().min(12)], 1e-12, &text);
            }
        }
    }
}

#[test]
fn both_engines_rank_the_same_valid_trees_through_cycles_and_empty_rules() {
    let corpus = short_strings(3);
    for seed in 0..150 {
        let text = random_grammar(seed, Shape::Regular);
        let grammar = grammar(&text);
        let engines = engines(&grammar);
        for index in 0..corpus.sequences().len() {
            let tokens = tokens_of(&grammar, &corpus, index);
            let [chart, linear] = [&engines[0], &engines[1]].map(|engine| {
                let found = Parser::new(engine).best(&tokens, 8);
                assert!(found.iter().all(|found| yield_of(&grammar, &found.rules) == tokens), "{text}");
                assert_eq!(
                    found.iter().map(|found| &found.rules).collect::<HashSet<_>>().len(),
                    found.len(),
                    "{text}"
                );
                let logs = |found: &[crate::infer::parser::Derivation]| {
                    found.iter().map(|found| found.log_probability).collect::<Vec<_>>()
                };
                assert_close(
                    &logs(&Parser::new(engine).best(&tokens, 1)),
                    &logs(&found[..found.len().min(1)]),
                    1e-12,
                    &text,
                );
                (logs(&found), Counter::new(engine).count(&tokens))
            });
            assert_close(&linear.0, &chart.0, 1e-12, &text);
            assert_eq!(linear.1, chart.1, "{text}");
        }
    }
}

#[test]
fn catalan_many_parses_are_counted_and_ranked_at_once() {
    let grammar = grammar("S -> S S [0.4] | 'a' [0.6]");
    let engine = engines(&grammar).remove(0);
    let thirty = tokens(&grammar, &"a ".repeat(30));
    assert_eq!(Counter::new(&engine).count(&thirty).to_string(), "1002242216651368");
    let best = Parser::new(&engine).best(&thirty, 50);
    assert_close(&[best[0].log_probability, best[49].log_probability], &[-41.897200; 2], 1e-7, "");
    let hundredth = "896519947090131496687170070074100632420837521538745909320";
    assert_eq!(Counter::new(&engine).count(&tokens(&grammar, &"a ".repeat(101))).to_string(), hundredth);
}

#[test]
fn a_unary_cycle_gives_endless_parses_in_order() {
    let grammar = grammar("S -> T [0.5] | 'a' [0.5]\nT -> S [0.4] | 'b' [0.6]");
    for engine in engines(&grammar) {
        let found = Parser::new(&engine).best(&tokens(&grammar, "a"), 3);
        assert_close(
            &found.iter().map(|found| found.log_probability.exp()).collect::<Vec<_>>(),
            &[0.5, 0.1, 0.02],
            1e-12,
            "",
        );
        assert_eq!(Counter::new(&engine).count(&tokens(&grammar, "a")), ParseCount::Infinite);
    }
}

#[test]
fn a_cycle_that_rounds_to_certainty_does_not_trap_the_search() {
    let grammar = grammar("S -> T [1]\nT -> S [1] | U [1e-30]\nU -> 'a' [1]");
    for engine in engines(&grammar) {
        assert_eq!(Parser::new(&engine).best(&tokens(&grammar, "a"), 1)[0].rules.len(), 3);
    }
}

#[test]
fn a_very_deep_parse_needs_no_recursion() {
    let grammar = grammar("S -> S W [1] | W [1]\nW -> 'a' [2] | 'a' 'a' [1]");
    let engine = engines(&grammar).remove(1);
    let tokens = tokens(&grammar, &"a ".repeat(100_000));
    assert_eq!(yield_of(&grammar, &Parser::new(&engine).best(&tokens, 1)[0].rules), tokens);
    // The count is a Fibonacci number.
    assert_eq!(Counter::new(&engine).count(&tokens).to_string(), "4.203e20898");
}

#[test]
fn surprisal_has_its_closed_form_under_left_recursion() {
    let grammar = grammar("S -> S 'a' [0.25] | 'b' [0.75]");
    for engine in engines(&grammar) {
        let found = engine.weigh(grammar.probabilities()).surprisals(&tokens(&grammar, "b a a b a")).unwrap();
        assert_close(&found[..4], &[0.0, 2.0, 2.0, f64::INFINITY], 1e-12, "");
        assert!(found[4].is_nan());
    }
    let bear = super::grammar(BEAR);
    for engine in engines(&bear) {
        let found = engine.weigh(bear.probabilities()).surprisals(&tokens(&bear, "the bear saw")).unwrap();
        assert_close(&found, &[0.7, 0.35, 0.9].map(|probability: f64| -probability.log2()), 1e-12, "");
    }
}

/// The sentences that begin with w are w itself and those that begin with `w a` or `w b`.
#[test]
fn prefix_probabilities_add_up() {
    use crate::infer::number::Real;
    let corpus = short_strings(3);
    for seed in 0..120 {
        let text = random_grammar(seed, if seed < 60 { Shape::Any } else { Shape::Regular });
        let grammar = grammar(&text);
        for engine in engines(&grammar) {
            let model = engine.weigh(grammar.probabilities());
            let prefix =
                |tokens: &[Terminal]| model.prefix_probabilities(tokens).unwrap().pop().unwrap().to_f64();
            for (index, whole) in
                model.log_probabilities(&Sentences::new(&grammar, &corpus)).iter().enumerate()
            {
                let start = tokens_of(&grammar, &corpus, index);
                let longer = ["a", "b"].map(|word| prefix(&[start.clone(), tokens(&grammar, word)].concat()));
                assert_close(&[whole.exp() + longer[0] + longer[1]], &[prefix(&start)], 1e-7, &text);
            }
        }
    }
}
