//! `espalier parse`.

use serde_json::json;

use crate::em::assert_close;
use crate::support::Sandbox;

const AMBIGUOUS: &str =
    "S -> A 'b' [0.6] | 'a' B [0.4]\nA -> 'a' [0.5] | [0.5]\nB -> 'b' [0.5] | '<unk>' [0.5]";

#[test]
fn there_is_one_line_for_each_sentence_and_a_reason_where_there_is_no_tree() {
    for engine in ["linear", "chart"] {
        let output = Sandbox::with(AMBIGUOUS, "a b\nb b\n\nb\na f(x)\n")
            .ok(&format!("parse g.pcfg c.txt --engine {engine}"));
        assert_eq!(output.stdout, "(S (A a) b)\n()\n(S (A) b)\n(S a (B f\\(x\\)))\n");
        assert!(output.stderr.contains("c.txt:2: no parse"), "{}", output.stderr);
    }
}

#[test]
fn json_lists_the_best_trees_first() {
    let lines = Sandbox::with(AMBIGUOUS, "a b\nb b\n").ok("parse g.pcfg c.txt --best 5 --json").json_lines();
    let parses = lines[0]["parses"].as_array().unwrap();
    assert_eq!(parses.iter().map(|parse| &parse["tree"]).collect::<Vec<_>>(), ["(S (A a) b)", "(S a (B b))"]);
    assert_close(parses[1]["log_probability"].as_f64().unwrap(), 0.2f64.ln(), 1e-12);
    assert_eq!((&lines[1]["line"], &lines[1]["parses"]), (&json!(2), &json!([])));
}

#[test]
fn a_very_deep_tree_is_printed() {
    let output = Sandbox::with("S -> 'a' S | 'a'", &"a ".repeat(200_000)).ok("parse g.pcfg c.txt");
    assert_eq!(output.stdout.matches("(S a").count(), 200_000);
}

#[test]
fn segments_are_the_outermost_constituents_of_a_symbol() {
    let grammar = "S -> W S | E '.' | W\nW -> 'n' W | 'o' | 'new' 'york'\nE ->";
    let sandbox = Sandbox::with(grammar, "n n o o n o .\nn\n");
    assert_eq!(sandbox.ok("parse g.pcfg c.txt --segment W").stdout, "nno o no .\n\n");
    sandbox.write("c.txt", "new york o .\n");
    assert_eq!(sandbox.ok("parse g.pcfg c.txt --segment W").stdout, "new_york o .\n");
    assert_eq!(sandbox.ok("parse g.pcfg c.txt --segment E").stdout, "new york o .\n");
    let row = sandbox.ok("parse g.pcfg c.txt --segment W --json").json();
    assert_eq!(row["parses"][0]["segments"], json!([["new", "york"], ["o"], ["."]]));
    assert!(sandbox.exits(2, "parse g.pcfg c.txt --segment Word").stderr.contains("no nonterminal Word"));
}
