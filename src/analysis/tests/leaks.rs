use super::{BEAR, assert_close, grammar, random_grammars};
use crate::analysis::Soundness::{Critical, Unsound};
use crate::analysis::{analyse, repair};
use crate::grammar::write_pcfg;

#[test]
fn repair_keeps_nice_numbers_nice() {
    for (text, expected) in [
        ("S -> S S [0.6] | 'a' [0.4]", "S -> S S [0.4] | 'a' [0.6]"),
        ("S -> S S [2/3] | 'a' [1/3]", "S -> S S [1/3] | 'a' [2/3]"),
        ("S -> S S [0.500000000001] | 'a'", "S -> S S [0.499999999999] | 'a' [0.500000000001]"),
        ("S -> 'a' [0.6] | 'b' [0.2] | U [0.2]", "S -> 'a' [0.75] | 'b' [0.25] | U [0]"),
        ("S -> A | U\nA -> A A A [1/3] | 'a'", "S -> A [1] | U [0]\nA -> A A A [1/3] | 'a' [2/3]"),
        ("S -> S S [0.9] | 'a'\nT -> T", "S -> S S [0.1] | 'a' [0.9]\nT -> T"),
        (BEAR, BEAR),
    ] {
        assert_eq!(write_pcfg(&repair(&grammar(text)).unwrap()), write_pcfg(&grammar(expected)));
    }
    assert!(repair(&grammar("S -> 'a' S")).unwrap_err().to_string().contains("no derivation from S"));
}

#[test]
fn what_is_barely_unsound_is_sound_once_repaired_and_read_back() {
    for zeros in 8..24 {
        let tail = "0".repeat(zeros) + "1";
        for text in [
            format!("S -> S S [0.5{tail}] | 'a'"),
            format!("S -> S S S [1.{tail}/3] | 'a'"),
            format!("A -> B B B [0.7] | 'a'\nB -> A [10.{tail}/21] | 'b'"),
            format!("S -> S S | A\nA -> A A [0.5{tail}] | 'a'"),
        ] {
            assert_eq!(analyse(&grammar(&text)).soundness, Unsound);
            let repaired = grammar(&write_pcfg(&repair(&grammar(&text)).unwrap()));
            assert!(analyse(&repaired).soundness <= Critical, "{text}");
            assert_close(repaired.probabilities()[0], grammar(&text).probabilities()[0], 1e-3);
        }
    }
}

#[test]
fn a_repaired_grammar_has_the_moments_of_the_derivations_that_ended() {
    let mut compared = 0;
    for grammar in random_grammars(300) {
        let before = analyse(&grammar);
        assert_eq!(before.blame.is_empty(), before.soundness != Unsound || before.termination[0] == 0.0);
        let Ok(repaired) = repair(&grammar) else {
            assert_eq!(before.termination[0], 0.0);
            continue;
        };
        let after = analyse(&repaired);
        assert!(after.soundness <= Critical);
        if before.soundness == Unsound && before.moments.length.mean.is_finite() {
            assert_close(after.moments.length.mean, before.moments.length.mean, 1e-9);
            compared += 1;
        }
    }
    assert!(compared > 20, "{compared}");
}

#[test]
fn blame_falls_on_the_rules_that_multiply_or_lead_nowhere() {
    let text = "S -> N V [0.99] | U [0.01]\nN -> N N [0.2] | N 'and' N N [0.4] | 'a' N [0.1] | 'n'\nV -> 'v'";
    let grammar = grammar(text);
    let blame = analyse(&grammar).blame;
    let blamed: Vec<_> = blame.iter().map(|blame| grammar.cite(blame.rule)).collect();
    assert_eq!(blamed, ["N -> N 'and' N N (line 2)", "N -> N N (line 2)", "S -> U (line 1)"]);
    assert_close(blame[0].repaired, repair(&grammar).unwrap().probability(blame[0].rule), 1e-12);
}
