use serde_json::{Value, json};

use crate::support::{Output, Sandbox};

/// Four brackets.
const GOLD: &str = "(TOP (S (NP (D the) (N owl)) (VP (V saw) (NP (N mice))) (. .)))\n";
/// Three brackets, of which S matches and the others cross.
const PARSE: &str = "(TOP (S (X (NP (D the) (N owl) (N saw))) (N mice) (. .)))\n";

fn run(gold: &str, test: &str, parameters: Option<&str>, flags: &str) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("gold", gold).write("test", test).write("p.prm", parameters.unwrap_or_default());
    sandbox.run(&format!("eval brackets gold test {flags} {}", parameters.map_or("", |_| "--params p.prm")))
}

#[track_caller]
fn has(output: &Output, expected: Value) {
    let found = output.json();
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key} in {output:?}");
    }
}

#[track_caller]
fn refused(output: &Output, parts: &[&str]) {
    assert!(output.code == Some(2) && parts.iter().all(|part| output.stderr.contains(part)), "{output:?}");
}

#[test]
fn the_scores_are_those_counted_on_paper() {
    let (gold, test) = (GOLD.repeat(3), format!("{GOLD}{PARSE}()\n"));
    let output = run(&gold, &test, None, "--json --sentences");
    has(
        &output,
        json!({"recall": 62.5, "precision": 500.0 / 7.0, "f1": 1000.0 / 15.0, "f1_all": 1000.0 / 19.0}),
    );
    has(
        &output,
        json!({"valid": 2, "errors": 0, "skipped": 1, "complete_match": 50.0, "tagging_accuracy": 87.5}),
    );
    has(&output, json!({"average_crossing": 1.0, "no_crossing": 50.0, "two_or_fewer_crossing": 100.0}));
    assert_eq!((&output.json()["by_sentence"][1]["recall"], &*output.stderr), (&json!(25.0), ""));
    let table =
        run(&gold, &test, None, "--sentences").stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(table.contains("2 5 valid 25.00 33.33 1 4 3 2 4 3 3 5 skipped"), "{table}");
    assert!(table.contains("F1 66.67 66.67"), "{table}");
    has(&run(GOLD, "\n", None, "--json"), json!({"skipped": 1, "f1": null, "f1_all": 0.0}));
}

#[test]
fn raw_trees_in_a_folder_score_as_clean_ones() {
    let raw = "( (S (NP-SBJ=2 (D the) (N owl))\n\n  (VP (V saw) (NP-1 (N mice)) (S (-NONE- *)))\n  (. .)) (ID a,1))\n\n\n";
    let sandbox = Sandbox::new();
    sandbox.write("gold/a.mrg", raw.repeat(2)).write("gold/b.mrg", format!("\n{GOLD}\n"));
    sandbox.write("test", format!("{GOLD}\n{GOLD}").replace('\n', "\r\n"));
    let output = sandbox.ok("eval brackets gold test --json");
    has(&output, json!({"f1": 100.0, "valid": 2, "skipped": 1, "matched": 8}));
}

#[test]
fn a_blank_line_is_a_sentence_only_where_that_keeps_the_pairs() {
    for (gold, test, valid, skipped) in [
        ("TTT", "_T_", 1, 2),
        ("TT", "TT__", 2, 0),
        ("T_T_", "TT", 2, 0),
        ("TT", "T_T_", 2, 0),
        ("T_T", "TTT", 2, 1),
        ("TT", "#T#0", 1, 1),
    ] {
        let [gold, test] = [gold, test].map(|lines| {
            lines.replace('0', "(())\n").replace('#', "# c\n").replace('_', " \n").replace('T', GOLD)
        });
        has(&run(&gold, &test, None, "--json"), json!({"valid": valid, "skipped": skipped, "errors": 0}));
    }
}

#[test]
fn every_keyword_has_its_effect() {
    let (gold, test) = ("(S (A (P a) (Q ')) (R b))", "(S (B (P A) (U ')) (R b))");
    for (parameters, expected) in [
        ("", json!({"recall": 50.0, "correct_tags": 2})),
        ("LABELED 0", json!({"recall": 100.0})),
        ("EQ_LABEL B A\nEQ_LABEL Q U", json!({"recall": 100.0, "correct_tags": 3})),
        ("EQ_LABEL A C\nEQ_LABEL C B", json!({"recall": 50.0})),
        ("DELETE_LABEL S\nDELETE_LABEL R", json!({"gold_brackets": 1, "words": 2})),
        ("DELETE_LABEL Q", json!({"errors": 1})),
        ("DELETE_LABEL Q\nQUOTE_LABEL Q\nQUOTE_LABEL U", json!({"errors": 0, "words": 3, "crossing": 0})),
    ] {
        has(&run(gold, test, Some(&format!("# c\nEQ_WORD A a\n{parameters}")), "--json"), expected);
    }
    let scores = |parameters| run(gold, gold, Some(parameters), "--json").json();
    assert_eq!(scores("CUTOFF_LEN 2")["within_cutoff"]["valid"], 0);
    assert_eq!(scores("CUTOFF_LEN 2\nDELETE_LABEL_FOR_LENGTH Q")["within_cutoff"]["valid"], 1);
    assert_eq!(scores("DEBUG 1")["by_sentence"][0]["length"], 3);
    for line in ["LABELLED 1", "CUTOFF_LEN x", "EQ_LABEL A", "DELETE_LABEL A B"] {
        refused(&run(gold, gold, Some(&format!("\n{line}")), ""), &["p.prm:2"]);
    }
}

#[test]
fn quotes_side_by_side_are_each_put_back_once() {
    let (deleted, kept) = ("(S (A (P a) (Q ')) (B (Q ') (P b)))", "(S (A (P a) (U ')) (B (U ') (P b)))");
    let parameters = Some("DELETE_LABEL Q\nQUOTE_LABEL Q\nQUOTE_LABEL U");
    for (gold, test) in [(deleted, kept), (kept, deleted)] {
        has(&run(gold, test, parameters, "--json"), json!({"f1": 100.0, "words": 4}));
    }
}

#[test]
fn errors_name_their_lines_and_too_many_end_the_scoring() {
    let test = format!("{GOLD}{}{}", GOLD.replace("owl", "fox"), GOLD.replace("(. .)", "(N .)"));
    let output = run(&GOLD.repeat(3), &test, None, "--json");
    has(&output, json!({"valid": 1, "errors": 2}));
    for part in
        ["(gold:2, test:2): the gold tree has `owl` where the parse has `fox`", "test:3): `.` is tagged"]
    {
        assert!(output.stderr.contains(part), "{output:?}");
    }
    let strict = Some("MAX_ERROR 0\nDELETE_LABEL .");
    refused(&run(&GOLD.repeat(3), &test, strict, ""), &["test:2", "--keep-going"]);
    has(&run(&GOLD.repeat(3), &test, strict, "--json --keep-going"), json!({"errors": 2}));
}

#[test]
fn files_that_cannot_be_paired_are_refused() {
    let three = format!("{GOLD}(S (N rain))\n{GOLD}");
    refused(&run(&three, &GOLD.repeat(2), None, ""), &["3 in gold and 2 in test", "gold:2 and test:2"]);
    refused(&run(GOLD, &three, None, ""), &["without a partner is at test:2"]);
    refused(&run(GOLD, "", None, ""), &["0 in test"]);
    refused(&run("\n", GOLD, None, ""), &["gold holds no trees"]);
    refused(&run(GOLD, "\n(S (N rain)\n", None, ""), &["test:2", "never closed"]);
}

#[test]
fn a_root_that_counts_is_warned_of() {
    let root = GOLD.replace("TOP", "ROOT");
    let output = run(GOLD, &root, None, "--json");
    has(&output, json!({"recall": 100.0, "precision": 80.0}));
    assert!(output.stderr.contains("TOP in gold:1 and ROOT in test:1"), "{output:?}");
    assert!(run(&root, &root, None, "").stderr.contains("DELETE_LABEL ROOT"));
    assert_eq!(run(GOLD, &root, Some("DELETE_LABEL TOP\nDELETE_LABEL ROOT"), "").stderr, "");
}

#[test]
fn fragments_untagged_words_and_deep_trees_are_scored() {
    let output = run("(S (A a b) (B c d))", "(A a b) (B c d)", None, "--json");
    has(&output, json!({"matched": 2, "gold_brackets": 3, "words": 4}));
    assert!(output.stderr.contains("test:1 holds 2 trees"), "{output:?}");
    let deep = "(S a ".repeat(50_000) + "a" + &")".repeat(50_000);
    has(&run(&deep, &deep, None, "--json"), json!({"matched": 50_000, "crossing": 0}));
}
