//! `espalier score`.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::em::assert_close;
use crate::support::Sandbox;

const AB: &str = "S -> A 'b' [1]\nA -> 'a' [0.7] | [0.3]\n";

#[test]
fn small_cases_have_their_known_probabilities() {
    let (both, chart) = (&["linear", "chart"][..], &["auto"][..]);
    let cases = [
        ("S -> S S [0.4] | 'a' [0.6]", "a ".repeat(30), -7.356184, chart),
        ("S -> 'a' S [0.000001] | 'a' [0.999999]", "a ".repeat(60), -815.115124, both),
        (AB, "b".into(), 0.3f64.ln(), both),
        ("S -> T [0.5] | 'a' [0.5]\nT -> S [0.4] | 'b' [0.6]", "a".into(), 0.625f64.ln(), both),
        ("S -> 'a' [0.75] | '<unk>' [0.25]", "zebra".into(), 0.25f64.ln(), both),
    ];
    for (grammar, sentence, expected, engines) in cases {
        for engine in engines {
            let line = Sandbox::with(grammar, &sentence)
                .ok(&format!("score g.pcfg c.txt --json --engine {engine}"))
                .json();
            assert_close(line["log_probability"].as_f64().unwrap(), expected, 1e-6);
        }
    }
}

#[test]
fn every_sequence_gets_a_line_with_its_place_in_the_file() {
    let sandbox = Sandbox::with(AB, "a b\n\na zebra\nb b\n");
    let output = sandbox.ok("score g.pcfg c.txt --json");
    let lines = output.json_lines();
    let places: Vec<_> = lines.iter().map(|line| json!([line["line"], line["tokens"]])).collect();
    assert_eq!(json!(places), json!([[1, 2], [3, 2], [4, 2]]));
    assert!(lines[0].get("reason").is_none());
    assert!(lines[1]["log_probability"].is_null() && lines[2]["log_probability"].is_null());
    assert!(lines[1]["reason"].as_str().unwrap().contains("zebra"));
    assert!(output.stderr.contains("2 without a parse"), "{}", output.stderr);
}

#[test]
fn plain_output_is_a_table_and_the_summary_has_the_total() {
    let output = Sandbox::with(AB, "a b\nb\n\x1b[2J\n").ok("score g.pcfg c.txt");
    let rows: Vec<Vec<&str>> = output.stdout.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows[0], ["line", "tokens", "log_probability", "reason"]);
    assert_close(rows[1][2].parse().unwrap(), 0.7f64.ln(), 1e-12);
    assert_eq!(rows[3][2], "-inf");
    assert!(!output.stdout.contains('\x1b'));
    assert!(output.stderr.contains("-1.5606477"), "{}", output.stderr);
}

#[test]
fn a_session_is_scored_with_what_it_learned_and_reads_text_as_it_was_trained() {
    let sandbox = Sandbox::with(AB, "AB\nB\nB\nB\n");
    sandbox.ok("train em g.pcfg c.txt --session run --chars --lowercase");
    let lines = sandbox.ok("score run c.txt --json").json_lines();
    assert_close(lines[0]["log_probability"].as_f64().unwrap(), 0.25f64.ln(), 1e-12);
}

#[test]
fn data_can_come_from_standard_input() {
    let sandbox = Sandbox::with(AB, "");
    let mut command = sandbox.command("score g.pcfg - --chars --json --quiet");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"ab\n").unwrap();
    let line: serde_json::Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_close(line["log_probability"].as_f64().unwrap(), 0.7f64.ln(), 1e-12);
}

#[test]
fn work_that_cannot_be_done_is_refused_with_the_reason() {
    let sandbox = Sandbox::with("S -> S S [0.4] | 'a' [0.6]", &"a ".repeat(100_000));
    assert!(sandbox.exits(2, "score g.pcfg c.txt --engine linear").stderr.contains("embed"));
    assert!(sandbox.exits(2, "score g.pcfg c.txt --max-memory 1G").stderr.contains("--max-memory"));
    assert!(sandbox.exits(2, "score g.pcfg absent.txt").stderr.contains("absent.txt"));
}

#[test]
fn counts_keep_all_their_digits_and_surprisal_stops_where_the_parse_does() {
    let sandbox = Sandbox::with(
        "S -> S S [0.4] | 'a' [0.6]",
        &format!("{}\na x a\n{}", "a ".repeat(30), "a ".repeat(50)),
    );
    let output = sandbox.ok("score g.pcfg c.txt --json --count --surprisal");
    let lines = output.json_lines();
    assert_eq!(lines[0]["parses"], 1_002_242_216_651_368u64);
    assert_close(lines[0]["surprisal_bits"][1].as_f64().unwrap(), -0.4f64.log2(), 1e-12);
    assert_eq!(lines[1]["parses"], 0);
    assert_eq!(lines[1]["surprisal_bits"].as_array().unwrap()[1..], [json!(null), json!(null)]);
    assert!(output.stdout.contains("\"parses\":509552245179617138054608572}"), "{}", output.stdout);
    let endless = Sandbox::with("S -> S [0.5] | 'a' [0.5]", "a");
    assert_eq!(endless.ok("score g.pcfg c.txt --json --count").json()["parses"], json!(null));
    assert!(endless.ok("score g.pcfg c.txt --count").stdout.ends_with("\tinf\n"));
}
