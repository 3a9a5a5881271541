use super::{BEAR, assert_close, grammar, random_grammars};
use crate::analysis::Soundness::{Critical, Subcritical, Undecided, Unsound};
use crate::analysis::{Moment, analyse, empty_probabilities, termination_probabilities};
use crate::grammar::{Grammar, RuleId, Symbol};

#[test]
fn verdicts_and_termination_match_closed_forms() {
    for (text, soundness, termination) in [
        ("X1 -> 'a' X1 X2 'b' X2 [1/3] | 'a' 'b' [2/3]\nX2 -> 'b' X1 [1]", Critical, 1.0),
        ("S -> S S [2/3] | 'a' [1/3]", Unsound, 0.5),
        ("S -> S S [1/2] | 'a' [1/2]", Critical, 1.0),
        ("S -> S S [0.500000000001] | 'a' [0.499999999999]", Unsound, 0.999999999996),
        ("S -> S S S [0.5] | 'a' [0.5]", Unsound, 0.6180339887498949),
        ("S -> S S [0.4] | 'a' [0.6]", Subcritical, 1.0),
        (BEAR, Subcritical, 1.0),
        ("S -> S S S | 'a' | 'b'", Critical, 1.0),
        ("S -> S S [0.50000000000000000000001] | 'a'", Unsound, 1.0),
        ("S -> S S [0.49999999999999999999999] | 'a'", Subcritical, 1.0),
        ("S -> S S | A\nA -> A A | B\nB -> B B | 'b'", Critical, 1.0),
        ("A -> B B B [0.7] | 'a'\nB -> A [10/21] | 'b'", Critical, 1.0),
        ("A -> B B B [0.7] | 'a'\nB -> A [10.00000000000000000001/21] | 'b'", Unsound, 1.0),
        ("A -> B B B [0.7] | 'a'\nB -> A [9.99999999999999999999/21] | 'b'", Subcritical, 1.0),
        ("S -> 'a' [0.75] | Undefined [0.25]", Unsound, 0.75),
        ("S -> 'a' [1] | T [0]\nT -> T T", Subcritical, 1.0),
        ("S -> S", Unsound, 0.0),
        ("S -> 'a' [0]", Unsound, 0.0),
    ] {
        let report = analyse(&grammar(text));
        assert_eq!(report.soundness, soundness, "{text}");
        assert_close(report.termination[0], termination, 1e-15);
        assert_eq!(report.termination[0] == 1.0, soundness != Unsound, "{text}");
        assert!(soundness != Critical || report.spectral_radius == 1.0, "{text}");
    }
}

#[test]
fn new_probabilities_replace_the_typed_weights() {
    let critical = grammar("S -> S S [1/2] | 'a' [1/2]");
    assert_eq!(
        analyse(&critical.with_probabilities(vec![0.500000000001, 0.499999999999])).soundness,
        Unsound
    );
}

#[test]
fn moments_match_the_reference_values() {
    let report = analyse(&grammar("S -> S S [0.4] | 'a' [0.6]"));
    let (small, bear) = (report.moments, analyse(&grammar(BEAR)).moments);
    let unsound = analyse(&grammar("S -> S S [2/3] | 'a' [1/3]")).moments;
    for (found, expected) in [
        (report.spectral_radius, 0.8),
        (small.length.mean, 3.0),
        (small.length.variance, 30.0),
        (small.rules[0].mean, 2.0),
        (small.rules[0].variance, 30.0),
        (small.entropy_bits, 4.854752972273),
        (bear.length.mean, 6.103215077605),
        (bear.length.variance, 15.143148153156),
        (bear.entropy_bits, 11.921208822792),
        (unsound.length.mean, 2.0),
        (unsound.rules[0].mean, 1.0),
    ] {
        assert_close(found, expected, 1e-12);
    }
}

#[test]
fn hitakas_first_example_ends_from_both_symbols_but_has_no_moments() {
    let report = analyse(&grammar("X1 -> 'a' X1 X2 'b' X2 [1/3] | 'a' 'b' [2/3]\nX2 -> 'b' X1 [1]"));
    assert_eq!((report.termination, report.spectral_radius), (vec![1.0, 1.0], 1.0));
    assert!(report.moments.rules.iter().all(|uses| uses.mean.is_infinite() && uses.variance.is_infinite()));
}

#[test]
fn only_what_lies_below_a_critical_component_is_infinite() {
    let moments = analyse(&grammar("S -> A [0.25] | 'b' [0.75]\nA -> A A | B\nB -> 'a'")).moments;
    assert_eq!(moments.rules[0], Moment { mean: 0.25, variance: 0.1875 });
    assert_eq!([moments.rules[4].mean, moments.length.mean, moments.entropy_bits], [f64::INFINITY; 3]);
    assert_eq!(
        analyse(&grammar("S -> 'a' A\nA -> A A |")).moments.length,
        Moment { mean: 1.0, variance: 0.0 }
    );
}

#[test]
fn empty_probabilities_keep_their_relative_precision() {
    for (text, expected) in [
        ("S -> 'x' S 'y' [0.25] | 'z' S 'w' [0.25] | S S [0.1] | [0.4]", (1.0 - 0.84f64.sqrt()) / 0.2),
        ("S -> A [1e-200] | 'a' [1]\nA -> S A [0.5] | [0.5]", 0.5e-200),
        ("S -> S S | A\nA -> A A |", 1.0),
        ("S -> S S | 'a'", 0.0),
    ] {
        let grammar = grammar(text);
        assert_close(empty_probabilities(&grammar, grammar.probabilities())[0], expected, 1e-14);
    }
    assert_close(termination_probabilities(&grammar("S -> S 'a' | 'a'"), &[0.5, 0.25])[0], 0.5, 1e-15);
}

/// Sums of p, p t and p t² over the derivations up to a great depth, where t is the total reward.
fn by_depth(grammar: &Grammar, terminal: f64, reward: impl Fn(RuleId) -> f64) -> [f64; 3] {
    let mut sums = vec![[0.0; 3]; grammar.nonterminal_count()];
    for _ in 0..600 {
        let mut next = vec![[0.0; 3]; sums.len()];
        for id in grammar.rule_ids() {
            let own = [1.0, reward(id), reward(id).powi(2)].map(|power| power * grammar.probability(id));
            let total = grammar.rule(id).body.iter().fold(own, |[a, b, c], symbol| {
                let [x, y, z] =
                    symbol.nonterminal().map_or([terminal, 0.0, 0.0], |child| sums[child.index()]);
                [a * x, a * y + b * x, a * z + 2.0 * b * y + c * x]
            });
            let head = &mut next[grammar.rule(id).head.index()];
            *head = [0, 1, 2].map(|power| head[power] + total[power]);
        }
        sums = next;
    }
    sums[grammar.start().index()]
}

#[test]
fn random_grammars_agree_with_summing_by_depth() {
    let mut compared = 0;
    for grammar in random_grammars(300) {
        let report = analyse(&grammar);
        // Summing by depth is too slow near criticality, which the closed forms cover.
        if report.moments.rules.iter().map(|count| count.mean).sum::<f64>() > 12.0 {
            continue;
        }
        let ends = by_depth(&grammar, 1.0, |_| 0.0)[0];
        assert_close(report.termination[0], ends, 1e-9);
        assert_eq!(report.soundness == Unsound, ends < 1.0 - 1e-9);
        let empty = empty_probabilities(&grammar, grammar.probabilities())[0];
        assert_close(empty, by_depth(&grammar, 0.0, |_| 0.0)[0], 1e-9);
        let compare = |found: Moment, [mass, first, second]: [f64; 3]| {
            assert_close(found.mean, first / mass, 1e-8);
            assert_close(found.variance + found.mean.powi(2), second / mass, 1e-8);
        };
        if ends > 0.0 {
            let words =
                |id| grammar.rule(id).body.iter().filter(|s| matches!(s, Symbol::Terminal(_))).count() as f64;
            compare(report.moments.length, by_depth(&grammar, 1.0, words));
            for rule in grammar.rule_ids() {
                compare(
                    report.moments.rules[rule.index()],
                    by_depth(&grammar, 1.0, |id| f64::from(id == rule)),
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 150, "{compared}");
}

/// Each symbol has two children with the chance `growth`, so all act as `S -> S S | 'a'` would.
fn tangle(size: usize, fan: usize, growth: f64) -> Grammar {
    let rule = |index: usize| {
        let child = |salt: usize| (index * index * salt + index / fan + salt) % size;
        format!("N{} -> N{} N{} [{}]\n", index / fan, child(7), child(13), growth / fan as f64)
    };
    let words = (0..size).map(|head| format!("N{head} -> 'a' [{}]\n", 1.0 - growth));
    grammar(&(0..size * fan).map(rule).chain(words).collect::<String>())
}

#[test]
fn dense_and_iterated_cores_give_the_values_of_one_symbol() {
    for (size, fan) in [(61, 20), (1511, 10)] {
        let report = analyse(&tangle(size, fan, 0.75));
        assert_close(report.spectral_radius, 1.5, 1e-12);
        assert_close(report.termination[0], 1.0 / 3.0, 1e-12);
        assert_close(report.moments.length.mean, 1.5, 1e-12);
        assert_close(report.moments.length.variance, 1.5, 1e-11);
    }
}

#[test]
fn a_long_cycle_has_its_radius_found_and_is_undecided_only_at_the_edge() {
    let cycle = |size: usize, closing: &str| {
        let links = (1..size).map(|link| format!("N{link} -> 'a' N{}\n", (link + 1) % size));
        let links: String = links.skip(1).collect();
        analyse(&grammar(&format!("N0 -> N1 N1 N1 | 'a'\nN1 -> N2 [{closing}] | 'a'\n{links}")))
    };
    assert_close(cycle(500, "1/3").spectral_radius, 0.5f64.powf(1.0 / 500.0), 1e-13);
    assert_eq!(cycle(40, "2/3").soundness, Critical);
    assert_eq!(cycle(500, "2/3").soundness, Undecided);
}
