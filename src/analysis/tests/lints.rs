use super::{BEAR, grammar};
use crate::analysis::lint;

#[test]
fn a_clean_grammar_has_no_warnings() {
    assert_eq!(lint(&grammar(BEAR)), []);
}

#[test]
fn each_likely_slip_is_named_once_with_its_cure() {
    for (text, code, place, words) in [
        ("S -> Noun Nuon\nNoun -> 'a'", "undefined-symbol", (1, 11), "did you mean Noun?"),
        ("S -> N\nN -> bear bear", "undefined-symbol", (2, 6), "put it in quotes: 'bear'"),
        ("S -> ’a’", "undefined-symbol", (1, 6), "straight quotes: 'a'"),
        ("S -> 'a' | ε", "undefined-symbol", (1, 12), "empty string"),
        (
            "N -> 'a' [1]\nS -> N N [1]",
            "unreachable-symbol",
            (2, 1),
            "is N, and S is unreachable; to start from S",
        ),
        ("S -> 'N'\nN -> 'a'", "unreachable-symbol", (2, 1), "'N' in quotes"),
        ("S -> A\nA -> 'a' A", "unproductive-symbol", (2, 1), "no derivation from A"),
        ("S -> 'a'\nS -> 'a'", "duplicate-rule", (2, 6), "S -> 'a' (line 1)"),
        ("S -> 'a b'", "space-in-terminal", (1, 6), "quote each token"),
    ] {
        let [warning] = &lint(&grammar(text))[..] else { panic!("{text}: {:?}", lint(&grammar(text))) };
        assert_eq!((warning.code, warning.span.map(|span| (span.line, span.column))), (code, Some(place)));
        let said = format!("{}; {}", warning.message, warning.cure.as_ref().unwrap());
        assert!(said.contains(words), "{said}");
    }
}
