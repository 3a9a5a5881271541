use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::{BEAR, assert_close, grammar, random_grammars};
use crate::analysis::graph::RuleGraph;
use crate::analysis::{Recursion, Structure, analyse};
use crate::grammar::{Grammar, RuleId, Symbol};

#[test]
fn the_bear_grammar_gives_the_hhmm_of_the_paper() {
    let bear = grammar(BEAR);
    let hhmm = analyse(&bear).hhmm.unwrap();
    assert_eq!(hhmm.state_count(), 13);
    assert_eq!(hhmm.levels, Some([4u8, 19, 18, 4].map(BigUint::from).to_vec()));
    let table = |name: &str| hhmm.tables(&bear).find(|table| table.state == name).unwrap();
    let entry = |list: Vec<(String, f64)>, name: &str| list.iter().find(|entry| entry.0 == name).unwrap().1;
    assert_close(entry(table("(Nom,End)").emits, "bear"), 7.0 / 11.0, 1e-15);
    assert_close(entry(table("(NP,Nom)").moves, "(Nom,Nom)"), 0.45, 1e-15);
    assert_close(entry(table("(NP,End)").calls, "(Nom,End)"), 0.55, 1e-15);
}

#[test]
fn recursion_is_told_by_the_sides_that_grow() {
    for (text, recursion, lag) in [
        ("S -> 'a' 'b'", Recursion::None, true),
        ("S -> 'a' 'b' S | 'a'", Recursion::Right, true),
        ("S -> S 'a' | 'a'", Recursion::Left, false),
        ("S -> A\nA -> 'x' S | 'x'", Recursion::Right, false),
        ("S -> A | 'a'\nA -> S", Recursion::Right, false),
        ("S -> 'a' S E | 'a'\nE -> E E [0.1] | [0.9]", Recursion::Right, false),
        ("S -> S S [0.1] | [0.9]", Recursion::None, false),
        ("S -> 'a' S 'b' [0] | 'a' [1]", Recursion::None, true),
        ("S -> 'a' S Undefined | 'a'", Recursion::None, false),
        ("S -> S S | 'a'", Recursion::SelfEmbedding, false),
        ("S -> 'a' T | 'a'\nT -> S 'b'", Recursion::SelfEmbedding, false),
    ] {
        let grammar = grammar(text);
        let report = analyse(&grammar);
        assert_eq!(Structure::new(&grammar).recursion(grammar.start()), recursion, "{text}");
        assert_eq!(report.linear_time(), recursion != Recursion::SelfEmbedding, "{text}");
        assert_eq!(report.hhmm.is_some(), lag, "{text}");
    }
}

#[test]
fn witnesses_name_rules_and_lines() {
    let grammar = grammar("S -> 'a' T | 'a'\nT -> S 'b'");
    let report = analyse(&grammar);
    assert_eq!(report.describe_lag(&grammar), "not LAG: T -> S 'b' (line 2), S -> 'a' T (line 1)");
    assert!(report.describe_time(&grammar).ends_with("through S -> 'a' T (line 1), T -> S 'b' (line 2)"));
}

#[test]
fn a_witness_of_one_rule_is_preferred() {
    let grammar = grammar("S -> 'a' T 'b' | 'a'\nT -> S | T T");
    let report = analyse(&grammar);
    assert_eq!(report.describe_lag(&grammar), "not LAG: T -> T T (line 2)");
    assert_eq!(report.describe_time(&grammar), "cubic time: T embeds itself through T -> T T (line 2)");
}

fn closure<T: Ord + Copy>(mut found: BTreeSet<T>, join: impl Fn(T, T) -> Option<T>) -> BTreeSet<T> {
    loop {
        let joined: Vec<_> = found
            .iter()
            .flat_map(|&a| found.iter().filter_map(|&b| join(a, b)).collect::<Vec<_>>())
            .collect();
        let before = found.len();
        found.extend(joined);
        if found.len() == before {
            return found;
        }
    }
}

/// Binarises, then builds the left-reachability graph word for word.
fn lag_by_definition(grammar: &Grammar) -> bool {
    let (mut left, mut right) = (BTreeSet::new(), BTreeSet::new());
    let mut fresh = grammar.nonterminal_count()..;
    for rule in RuleGraph::of_positive_rules(grammar).reached_from_start().rules() {
        let mut head = grammar.rule(rule).head.index();
        let number = |symbol: &Symbol| symbol.nonterminal().map_or(usize::MAX, |child| child.index());
        let body: Vec<_> = grammar.rule(rule).body.iter().map(number).collect();
        left.extend(body.first().map(|&first| (head, first)));
        for position in 1..body.len() {
            let is_last = position + 1 == body.len();
            let next = if is_last { body[position] } else { fresh.next().unwrap() };
            right.insert((head, next));
            left.extend((!is_last).then_some((next, body[position])));
            head = next;
        }
    }
    let chain = |(a, b), (c, d)| (b == c).then_some((a, d));
    let line = closure(right, chain);
    let along: Vec<_> =
        left.iter().flat_map(|&edge| line.iter().filter_map(move |&on| chain(edge, on))).collect();
    left.extend(along);
    closure(left, chain).iter().all(|(from, to)| from != to)
}

/// Closes "X derives Y with something before, after or both" under composition.
fn embeds_by_definition(grammar: &Grammar, structure: &Structure) -> bool {
    let usable = RuleGraph::new(grammar, |rule, _| structure.usable(rule));
    let has_word = |rule: RuleId| grammar.rule(rule).children().count() < grammar.rule(rule).body.len();
    let solid = |symbol: &Symbol| {
        let Some(child) = symbol.nonterminal() else { return true };
        let below = usable.reachable([child]);
        usable.rules().any(|rule| below[grammar.rule(rule).head.index()] && has_word(rule))
    };
    let steps = usable.edges().map(|edge| {
        let (before, after) = grammar.rule(edge.rule).body.split_at(edge.position);
        (edge.head, edge.child, before.iter().any(solid), after[1..].iter().any(solid))
    });
    let all = closure(steps.collect(), |a, b| (a.1 == b.0).then_some((a.0, b.1, a.2 || b.2, a.3 || b.3)));
    all.iter().any(|&(from, to, before, after)| from == to && before && after)
}

#[test]
fn random_grammars_agree_with_the_definitions() {
    let mut kinds = BTreeSet::new();
    for grammar in random_grammars(600) {
        let report = analyse(&grammar);
        assert_eq!(report.hhmm.is_some(), lag_by_definition(&grammar));
        assert_eq!(!report.linear_time(), embeds_by_definition(&grammar, &Structure::new(&grammar)));
        kinds.insert((report.hhmm.is_some(), report.linear_time()));
        let witnesses = [report.lag_cycle.map(|it| it.rules), report.self_embedding.map(|it| it.rules)];
        for rules in witnesses.into_iter().flatten() {
            for (&rule, &next) in rules.iter().zip(rules.iter().cycle().skip(1)) {
                assert!(grammar.rule(rule).children().any(|child| child == grammar.rule(next).head));
            }
        }
    }
    assert_eq!(Vec::from_iter(kinds), [(false, false), (false, true), (true, true)]);
}

#[test]
fn level_widths_agree_with_unfolding_every_path() {
    for grammar in random_grammars(600) {
        let Some(hhmm) = analyse(&grammar).hhmm else { continue };
        let tables: BTreeMap<_, _> =
            hhmm.tables(&grammar).map(|table| (table.state.clone(), table)).collect();
        assert_eq!(tables.len(), hhmm.state_count());
        let under = |state: &String| {
            let (mut found, mut pending) = (BTreeSet::new(), tables[state].calls.clone());
            while let Some((state, _)) = pending.pop() {
                if found.insert(state.clone()) {
                    pending.extend(tables[&state].moves.clone());
                }
            }
            found
        };
        let root = vec![hhmm.tables(&grammar).next().unwrap().state];
        let levels = std::iter::successors(Some(root), |level| Some(level.iter().flat_map(under).collect()));
        let widths = levels.skip(1).map(|level| level.len()).take_while(|&width| width > 0);
        assert_eq!(hhmm.levels, Some(widths.map(BigUint::from).collect()));
    }
}

#[test]
fn astronomical_widths_are_counted_exactly() {
    let layers = (0..1100).map(|layer| format!("N{layer} -> N{0} | N{0} N{layer}\n", layer + 1));
    let report = analyse(&grammar(&(layers.collect::<String>() + "N1100 -> 'a'")));
    assert_eq!(report.hhmm.unwrap().levels.unwrap().last(), Some(&(BigUint::from(1u8) << 1100)));
}

#[test]
fn a_very_deep_grammar_needs_no_deep_stack() {
    let links = (0..30_000).map(|link| format!("N{link} -> N{} 'a'\n", link + 1));
    let report = analyse(&grammar(&(links.collect::<String>() + "N30000 -> 'a'")));
    assert_eq!(report.moments.length.mean, 30_001.0);
    assert_eq!(report.hhmm.unwrap().levels.unwrap().len(), 30_001);
}
