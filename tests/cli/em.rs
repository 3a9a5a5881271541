//! What `espalier train em` learns and says. Stopping and resuming are tested with the sessions.

use crate::support::Sandbox;

const REFERENCE: &str = "S -> A [0.3] | 'a' [0.2] | A S [0.5]\nA -> 'a' [0.6] | 'b' [0.4]\n";
const REFERENCE_CORPUS: &str = "a\nb a\na a b\na\n";
/// Two kinds of sentence, and a grammar that cannot tell which of its halves should take which.
const MIXTURE: &str = "S -> A A | B B\nA -> 'x' | 'y'\nB -> 'x' | 'y'\n";
const MIXTURE_CORPUS: &str = "x x\ny y\nx x\ny y\n";

/// One column of a session's trace, over all chains.
pub fn trace(sandbox: &Sandbox, session: &str, column: &str) -> Vec<f64> {
    let csv = sandbox.ok(&format!("export {session} trace")).stdout;
    let mut rows = csv.lines().map(|line| line.split(','));
    let index = rows.next().unwrap().position(|name| name == column).unwrap();
    rows.map(|mut row| row.nth(index).unwrap().parse().unwrap()).collect()
}

/// A rule's probability in the grammar that a session has learned.
pub fn probability(sandbox: &Sandbox, session: &str, rule: &str) -> f64 {
    let grammar = sandbox.ok(&format!("export {session} grammar")).stdout;
    let weight = grammar.lines().find_map(|line| line.strip_prefix(&format!("{rule} [")));
    weight
        .unwrap_or_else(|| panic!("no {rule} in {grammar}"))
        .split([']', '!'])
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, margin: f64) {
    assert!((actual - expected).abs() <= margin, "{actual} is not {expected}");
}

/// Trains into the session `run`, and returns what was said on standard error.
pub fn train(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.ok(&format!("train em g.pcfg c.txt --session run --seed 1 {flags}")).stderr
}

#[test]
fn the_reference_trace_is_reproduced_on_both_engines() {
    for engine in ["linear", "chart"] {
        let sandbox = Sandbox::with(REFERENCE, REFERENCE_CORPUS);
        train(&sandbox, &format!("--iterations 3 --engine {engine}"));
        let rows = trace(&sandbox, "run", "log_likelihood");
        assert_eq!(rows.len(), 3);
        for (row, expected) in rows.into_iter().zip([-9.040399136071, -8.955524831042, -8.952334798242]) {
            assert_close(row, expected, 1e-11);
        }
        assert_close(probability(&sandbox, "run", "S -> A"), 0.360360264442, 1e-11);
    }
}

#[test]
fn a_run_converges_unless_the_tolerance_is_zero() {
    for (flags, reason, iterations) in [("", "converged", 4), ("--tolerance 0", "limit", 20)] {
        let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\na\nb\n");
        train(&sandbox, &format!("--iterations 20 {flags}"));
        let status = sandbox.ok("status run --json").json();
        assert_eq!((&status["reason"], &status["iteration"]), (&reason.into(), &iterations.into()));
    }
}

#[test]
fn a_sentence_with_no_parse_is_named_and_left_out() {
    let sandbox = Sandbox::with(REFERENCE, &format!("{REFERENCE_CORPUS}\na zebra\n"));
    let said = train(&sandbox, "--iterations 2");
    assert!(said.contains("6") && said.split_once("1 of 5").unwrap().1.contains("zebra"), "{said}");
    assert_close(trace(&sandbox, "run", "log_likelihood")[1], -8.955524831042, 1e-11);
}

#[test]
fn a_corpus_with_nothing_to_learn_from_is_an_error_and_leaves_no_session() {
    for (corpus, cause) in [("ab\nba\n", "--chars"), ("\n", "no se")] {
        let sandbox = Sandbox::with(REFERENCE, corpus);
        let said = sandbox.exits(2, "train em g.pcfg c.txt --session run").stderr;
        assert!(said.contains(cause), "{said}");
        assert!(!sandbox.path("run").exists());
    }
}

#[test]
fn a_nonterminal_without_data_keeps_its_distribution_and_is_reported() {
    let sandbox = Sandbox::with("S -> 'a' | Rare\nRare -> 'b' [0.25] | 'c' [0.75]", "a\n");
    let said = train(&sandbox, "");
    assert!(said.contains("unused") && said.contains("Rare"), "{said}");
    assert_eq!(probability(&sandbox, "run", "Rare -> 'c'"), 0.75);
    assert_eq!(probability(&sandbox, "run", "S -> 'a'"), 1.0);
}

#[test]
fn a_pinned_rule_keeps_its_probability_and_the_others_share_the_rest() {
    let sandbox = Sandbox::with("S -> 'a' [0.5]! | 'b' [0.25] | 'c' [0.25]", "a\nb\nb\nb\nc\n");
    train(&sandbox, "--jitter 2");
    assert_eq!(probability(&sandbox, "run", "S -> 'a'"), 0.5);
    assert_close(probability(&sandbox, "run", "S -> 'b'"), 0.375, 1e-12);
}

#[test]
fn every_row_of_the_holdout_column_is_over_the_same_sentences() {
    let sandbox = Sandbox::with("S -> 'a' [0.5] | 'b' [0.25] | 'c' [0.25]", "a\nb\nb\nb\n");
    // `c` has a parse at first, and would lose it with the first update.
    sandbox.write("held.txt", "a\nc\nzebra\n");
    let said = train(&sandbox, "--holdout held.txt --iterations 2");
    assert!(said.contains("no training sentence uses") && said.contains("2 of 3"), "{said}");
    let rows = trace(&sandbox, "run", "holdout_log_likelihood");
    assert_close(rows[0], 0.5f64.ln(), 1e-12);
    assert_close(rows[1], 0.25f64.ln(), 1e-12);
}

#[test]
fn a_symmetric_start_is_stuck_and_the_warning_names_a_cure_that_works() {
    let (stuck, best) = (4.0 * 0.25f64.ln(), 4.0 * 0.5f64.ln());
    let sandbox = Sandbox::with(MIXTURE, MIXTURE_CORPUS);
    let said = train(&sandbox, "");
    assert!(said.contains("A and B") && said.contains("--jitter 1"), "{said}");
    assert_close(*trace(&sandbox, "run", "log_likelihood").last().unwrap(), stuck, 1e-12);

    for flags in ["--jitter 1", "--jitter 0.001"] {
        let sandbox = Sandbox::with(MIXTURE, MIXTURE_CORPUS);
        assert!(!train(&sandbox, flags).contains("symmetric"));
        assert_close(*trace(&sandbox, "run", "log_likelihood").last().unwrap(), best, 1e-6);
    }
}

#[test]
fn restarts_differ_and_chain_zero_is_the_grammar_as_written() {
    let sandbox = Sandbox::with(REFERENCE, REFERENCE_CORPUS);
    train(&sandbox, "--chains 3 --iterations 1");
    let starts = trace(&sandbox, "run", "log_likelihood");
    assert_close(starts[0], -9.040399136071, 1e-11);
    assert!(starts[0] != starts[1] && starts[1] != starts[2], "{starts:?}");

    let said = train(&Sandbox::with(REFERENCE, REFERENCE_CORPUS), "--chains 2 --jitter 0 --iterations 1");
    assert!(said.contains("the same run"), "{said}");
}

#[test]
fn settings_out_of_range_are_refused() {
    let sandbox = Sandbox::with(REFERENCE, REFERENCE_CORPUS);
    for flags in ["--jitter -1", "--jitter 1e9", "--tolerance nan"] {
        assert!(sandbox.exits(2, &format!("train em g.pcfg c.txt {flags}")).stderr.contains("from 0 to"));
    }
}

#[test]
fn the_learned_grammar_is_read_without_the_corpus() {
    let sandbox = Sandbox::with(REFERENCE, REFERENCE_CORPUS);
    train(&sandbox, "--iterations 3");
    std::fs::remove_file(sandbox.path("run/inputs/data/c.txt")).unwrap();
    assert_close(probability(&sandbox, "run", "S -> A"), 0.360360264442, 1e-11);
}
