use rand::SeedableRng;

use super::Estimate;
use crate::analysis::{Precision, analyse, repair, wilson_interval};
use crate::grammar::{Generator, Grammar, RuleId, read_pcfg};
use crate::stats::Random;

fn grammar(text: &str) -> Grammar {
    read_pcfg(text, None).value.unwrap()
}

/// An estimate from fresh trees, and where the grammar's first rule stands in it.
fn estimate(grammar: &Grammar, trees: usize, random: &mut Random) -> (Estimate, RuleId) {
    let generator = Generator::new(grammar);
    let draws = std::iter::repeat_with(|| generator.draw(random, 150)).flatten();
    let trees: Vec<_> = draws.take(trees).map(|rules| grammar.tree(&rules, [])).collect();
    let estimate = Estimate::new(&trees).unwrap();
    let first = grammar.rule_text(RuleId::new(0));
    let rule = estimate.grammar.rule_ids().find(|&rule| estimate.grammar.rule_text(rule) == first);
    (estimate, rule.unwrap())
}

#[test]
fn intervals_match_published_values() {
    // Newcombe, "Two-sided confidence intervals for the single proportion", table II.
    for (successes, trials, expected) in [
        (81, 263, [0.2553, 0.3662]),
        (15, 148, [0.0624, 0.1605]),
        (0, 20, [0.0, 0.1611]),
        (1, 29, [0.0061, 0.1718]),
    ] {
        assert_eq!(wilson_interval(successes, trials).map(|end| (end * 1e4).round() / 1e4), expected);
    }
}

#[test]
fn the_trees_needed_are_the_fewest_that_give_the_precision() {
    // A tree has ten trials, so that the successes are a whole number.
    for tenths in [0, 1, 5, 8] {
        let trees = Precision::default().trees_needed(tenths as f64 / 10.0, 10.0) as u64;
        let width =
            |trees| wilson_interval(tenths * trees, 10 * trees).iter().fold(0.0, |low, end| end - low);
        assert!(width(trees) <= 0.02 && width(trees - 1) > 0.02, "{tenths}: {trees}");
    }
}

#[test]
fn estimates_close_in_on_a_subcritical_grammar_at_the_predicted_rate() {
    const REPEATS: usize = 150;
    let grammar = grammar("S -> S A [0.3] | 'a' [0.7]\nA -> S S [0.2] | 'b' [0.5] | [0.3]");
    let uses = analyse(&grammar).moments.rules;
    let mut random = Random::seed_from_u64(1);
    for half_width in [0.08, 0.02] {
        let precision: Precision = half_width.to_string().parse().unwrap();
        let trees = precision.trees_needed_by_rule(&grammar, &uses)[0] as usize;
        let (mut squares, mut covered) = (0.0, 0);
        for _ in 0..REPEATS {
            let (estimate, rule) = estimate(&grammar, trees, &mut random);
            let [low, high] = estimate.interval(rule);
            squares += (estimate.grammar.probability(rule) - 0.3).powi(2);
            covered += usize::from((low..high).contains(&0.3));
        }
        let ratio = 1.96 * (squares / REPEATS as f64).sqrt() / half_width;
        assert!((0.82..1.18).contains(&ratio), "{trees} trees: {ratio}");
        assert!((134..REPEATS).contains(&covered), "{trees} trees: {covered}");
    }
}

#[test]
fn estimates_from_an_unsound_grammar_go_to_its_repair() {
    let grammar = grammar("S -> S A [0.8] | 'a' [0.2]\nA -> S S [0.6] | 'b' [0.4]");
    let (estimate, rule) = estimate(&grammar, 3000, &mut Random::seed_from_u64(1));
    let [low, high] = estimate.interval(rule);
    let repaired = repair(&grammar).unwrap().probabilities()[0];
    assert!(low < repaired && repaired < high && high < 0.4, "{repaired} in {low} to {high}");
}
