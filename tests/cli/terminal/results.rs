//! Taking a run further, and getting its results out.

use super::Terminal;
use crate::support::Sandbox;

const DOWN: &str = "\x1b[B";

#[test]
fn a_run_at_its_limit_is_taken_further() {
    let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\nb\n");
    sandbox.ok("train mcmc g.pcfg c.txt --iterations 7 --session run");
    let mut terminal = Terminal::open(&sandbox, "watch run");
    terminal.wait_for("reached its limit");
    terminal.press(" ").wait_for("$ espalier resume run --iterations 14 --detach");
    terminal.press("\x157\r").wait_for("Give a number above 7.");
    terminal.press("7\r").wait_for("77  reached its limit");
}

#[test]
fn all_that_is_offered_for_export_is_written() {
    let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\nb\n");
    sandbox.write("t.mrg", "(S (A a) (B b))\n");
    for (run, inputs, endings) in [
        ("em", "g.pcfg c.txt", &[".pcfg"][..]),
        ("mcmc", "g.pcfg c.txt", &[".pcfg", "-intervals.pcfg", "-trees.txt"]),
        ("hdp", "c.txt", &[".pcfg", "-trees.txt"]),
        ("vhmm", "c.txt", &["-states.tsv", "-timeline.svg"]),
        ("tig", "t.mrg", &["-grammar.txt", "-derivations.txt"]),
    ] {
        sandbox.ok(&format!("train {run} {inputs} --iterations 3 --session {run}"));
        let mut terminal = Terminal::open(&sandbox, run);
        terminal.wait_for("finished");
        for (row, ending) in endings.iter().chain(&["-trace.svg", "-trace.csv"]).enumerate() {
            terminal.press(&format!("w{}\r", DOWN.repeat(row))).wait_for(&format!("Wrote {run}{ending}."));
            assert!(sandbox.path(&format!("{run}{ending}")).metadata().unwrap().len() > 0);
        }
    }
}

#[test]
fn an_export_asks_before_it_replaces_a_file() {
    let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\n");
    sandbox.ok("train em g.pcfg c.txt --session g");
    let grammar = || std::fs::read_to_string(sandbox.path("g.pcfg")).unwrap();
    let mut terminal = Terminal::open(&sandbox, "watch g");
    terminal.wait_for("converged");
    terminal.press("w\r").wait_for("g.pcfg exists");
    assert_eq!(grammar(), "S -> 'a' | 'b'");
    terminal.press("\r").wait_for("Wrote g.pcfg.");
    assert!(grammar().contains("S -> 'a' [1"), "{}", grammar());
}

#[test]
fn with_no_file_open_a_new_run_starts_from_the_selected_one() {
    let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\nb\n");
    sandbox.ok("train mcmc g.pcfg c.txt --chars --iterations 3 --session run");
    let mut terminal = Terminal::open(&sandbox, "watch run");
    terminal.wait_for("by iteration");
    terminal.press("n").wait_for("$ espalier train mcmc g.pcfg c.txt --chars --sampler mh --iterations 3");
}

#[test]
fn the_trees_follow_the_selected_run_at_one_sentence() {
    let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\na\na\nb\n");
    sandbox.ok("train em g.pcfg c.txt --session sessions/plain");
    sandbox.ok("train em g.pcfg c.txt --session sessions/smooth --alpha 1");
    let mut terminal = Terminal::open(&sandbox, "watch sessions/smooth");
    terminal.wait_for("plain");
    terminal.wait_for("by iteration");
    terminal.press("4").wait_for("1 parse, log p -0.41");
    terminal.press("G").wait_for("1 parse, log p -1.10");
    terminal.press("2j").wait_for("-2.249");
    terminal.press("4").wait_for("1 parse, log p -1.39");
    // A learned grammar has no file, and the form must not lose the run's.
    terminal.press("n").wait_for("$ espalier train em g.pcfg c.txt");
    terminal.press("\r").wait_for("g-em-1");
    terminal.wait_for("by iteration");
    terminal.press("4").wait_for("g-em-1 (learned)");
    terminal.press("n").wait_for("$ espalier train em g.pcfg c.txt");
}
