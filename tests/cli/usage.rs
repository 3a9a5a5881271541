//! What holds across commands: shared flags, and slips in a command line.

use crate::support::Sandbox;

const NESTED: &str = "S -> 'a' S 'b' [0.4] | 'c' [0.6]\n";

#[test]
fn every_command_on_a_grammar_refuses_an_impossible_linear_engine() {
    let sandbox = Sandbox::with(NESTED, "a c b\n");
    for command in ["check", "convert", "generate", "score", "parse", "train em", "train mcmc"] {
        let data = if ["check", "convert", "generate"].contains(&command) { "" } else { "c.txt" };
        sandbox.ok(&format!("{command} g.pcfg {data} --engine chart --start S"));
        let message = sandbox.exits(2, &format!("{command} g.pcfg {data} --engine linear")).stderr;
        assert!(message.contains("S embeds itself"), "{command}: {message}");
    }
}

#[test]
fn a_format_before_the_command_is_kept_beside_one_after_it() {
    let sandbox = Sandbox::with(NESTED, "c\n");
    assert!(sandbox.exits(2, "--format lt score g.pcfg c.txt --format text").stderr.contains("-->"));
}

#[test]
fn check_takes_a_session() {
    let sandbox = Sandbox::with(NESTED, "a c b\n");
    sandbox.ok("train em g.pcfg c.txt --session run");
    assert_eq!(sandbox.ok("check run --json").json()["rules"][0]["probability"], 0.5);
}

#[test]
fn estimate_lowers_the_words_and_not_the_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("t.mrg", "(S We)\n(S we)\n");
    assert_eq!(sandbox.ok("estimate t.mrg --lowercase").stdout, "S -> 'we' [1]\n");
}

#[test]
fn a_slip_is_told_with_its_cure() {
    let sandbox = Sandbox::with(NESTED, "c\n");
    for (line, cure) in [
        ("chek g.pcfg", "did you mean `check`?"),
        ("g.pcfg check", "must come before the files"),
        ("g.pcfg --json status", "put the command first"),
        ("status --threads 0", "1 or more"),
    ] {
        let message = sandbox.exits(2, line).stderr;
        assert!(message.contains(cure), "{line}: {message}");
    }
}
