//! `convert`, and the flags that say how files are read.

use crate::support::Sandbox;

#[test]
fn each_dialect_keeps_the_scores_and_says_what_it_changed() {
    let grammar = "%start S\na -> 'a' [0.3] | 'b' ROOT [0.7]\nROOT -> 'c'\nS -> a 'x' S [0.25] | a [0.75]";
    let sandbox = Sandbox::with(grammar, "a\nb c x a\n");
    let scores = |file: &str| -> Vec<_> {
        let lines = sandbox.ok(&format!("score {file} c.txt --json")).json_lines();
        lines.iter().map(|line| format!("{:.10}", line["log_probability"].as_f64().unwrap())).collect()
    };
    for (dialect, said) in [("pcfg", ""), ("lt", "moved up"), ("gr", "a to a_, ROOT to ROOT_")] {
        for flag in ["", "--binarize"] {
            let output = sandbox.ok(&format!("convert g.pcfg --to {dialect} {flag}"));
            assert!(output.stderr.contains(said), "{output:?}");
            sandbox.write("converted", output.stdout);
            assert_eq!(scores("converted"), scores("g.pcfg"));
        }
    }
}

#[test]
fn what_a_dialect_cannot_hold_is_refused() {
    for (grammar, cause) in [
        ("S -> 'a' [1]!", "pinned"),
        ("S -> 'a' |", "empty rule"),
        ("S -> 'New York'", "space"),
        ("S -> 'a' | B", "without rules"),
    ] {
        for dialect in ["lt", "gr"] {
            let output = Sandbox::with(grammar, "").exits(2, &format!("convert g.pcfg -q --to {dialect}"));
            assert!(output.stdout.is_empty() && output.stderr.contains(cause), "{output:?}");
        }
    }
}

#[test]
fn a_repaired_grammar_is_sound_in_every_dialect() {
    let sandbox = Sandbox::with("S -> S S [0.6] | 'a' [0.4]", "");
    for dialect in ["pcfg", "lt", "gr"] {
        sandbox.write("sound", sandbox.ok(&format!("convert g.pcfg --repair --to {dialect}")).stdout);
        let mean = sandbox.ok("check sound --json").json()["length"]["mean"].as_f64().unwrap();
        assert!((mean - 3.0).abs() < 1e-9);
    }
}

#[test]
fn binary_form_keeps_fractions_and_pins_and_takes_no_name_in_use() {
    let sandbox = Sandbox::with("S -> 'a' @a S [1/3]! | @a [2/3]\n@a -> 'b'", "");
    let expected = "S -> @a_ @S.1 [1/3]!\nS -> @a [2/3]\n@a -> 'b' [1]\n@a_ -> 'a' [1]\n@S.1 -> @a S [1]\n";
    assert_eq!(sandbox.ok("convert g.pcfg --binarize").stdout, expected);
}

#[test]
fn graphs_mark_the_cycle_and_escape_names() {
    let sandbox = Sandbox::with("S -> S A\\\"&lt; | 'a'\nA\\\"&lt; -> 'b'", "");
    let dot = sandbox.ok("convert g.pcfg --to dot").stdout;
    for part in ["n0 -> n0 [style=solid, color=red", "n0 -> n1 [style=dashed]", r#"label="A\"&amp;lt;""#] {
        assert!(dot.contains(part), "{part} in {dot}");
    }
    assert!(sandbox.exits(2, "convert g.pcfg --to dot --graph hhmm").stderr.contains("cycle"));
    let dot = sandbox.ok(r#"convert g.pcfg --to dot --graph hhmm --start 'A"&lt;'"#).stdout;
    assert!(dot.contains("s0 -> s1 [style=solid") && dot.contains(r"\nb 1.0"), "{dot}");
}

#[test]
fn a_session_remembers_how_its_inputs_were_read() {
    let sandbox = Sandbox::new();
    sandbox.write("g.cfg", b"S --> caf\xe9\nS --> b").write("c.txt", b"caf\xe9\n");
    assert!(sandbox.ok("score g.cfg c.txt --format lt").stderr.contains("is a guess"));
    sandbox.ok("train em g.cfg c.txt --format lt --format text --encoding cp1251 --session s --prepare");
    sandbox.ok("resume s");
    assert_eq!(sandbox.ok("convert s --to lt").stdout, "1 S --> cafй\n0 S --> b\n");
}
