//! `train hdp`.

use super::*;

#[test]
fn the_exported_grammar_has_the_symbols_in_use_and_takes_new_words() {
    let sandbox = sandbox();
    sandbox.ok("train hdp c.txt --symbols 9 --gamma 1 --fixed-hyper --seed 3 --iterations 60 --session s");
    sandbox.write("learned.pcfg", sandbox.ok("export s grammar").stdout).write("new.txt", "a zebra b\n");
    let in_use = crate::em::trace(&sandbox, "s", "symbols")[59] as usize;
    let report = sandbox.run("check learned.pcfg --json").json();
    assert!(in_use < 9);
    assert_eq!(report["termination"].as_object().unwrap().len(), in_use);
    assert_eq!(crate::em::trace(&sandbox, "s", "gamma"), [1.0; 60]);
    for (file, lines) in [("c.txt", 4), ("new.txt", 1)] {
        let scores = sandbox.ok(&format!("score learned.pcfg {file} --json")).json_lines();
        assert_eq!(scores.iter().filter(|line| line["log_probability"].is_f64()).count(), lines);
        assert!(sandbox.ok(&format!("parse learned.pcfg {file}")).stdout.contains("(S "));
    }
}

#[test]
fn a_checkpoint_holds_nothing_for_each_possible_rule() {
    let sandbox = sandbox();
    sandbox.ok("train hdp c.txt --symbols 20 --seed 3 --iterations 2 --session s");
    assert!(sandbox.path("s/chain-0/checkpoint").metadata().unwrap().len() < 20 * 20 * 20);
}

#[test]
fn a_run_that_fills_its_symbols_says_so() {
    let sandbox = sandbox();
    let said = sandbox.ok("train hdp c.txt --symbols 2 --seed 3 --iterations 40 --session s").stderr;
    assert!(said.contains("all 2 symbols"), "{said}");
    sandbox.ok("resume s --iterations 80");
    assert_eq!(status(&sandbox, "s")["warnings"].as_array().unwrap().len(), 1);
    let roomy = sandbox.ok("train hdp c.txt --symbols 22 --seed 3 --iterations 4 --session roomy").stderr;
    assert!(!roomy.contains("warning"), "{roomy}");
}

#[test]
fn work_that_cannot_be_done_is_refused() {
    let sandbox = sandbox();
    sandbox.write("empty.txt", "");
    for (arguments, cure) in [
        ("c.txt --symbols 200 --max-memory 100M", "lower --symbols"),
        ("c.txt --symbols 1", "give a number from 2"),
        ("c.txt --alpha 0", "give a number from"),
        ("empty.txt", "no sequences"),
    ] {
        let output = sandbox.run(&format!("train hdp {arguments} --session s"));
        assert!(output.code != Some(0) && output.stderr.contains(cure), "{output:?}");
        assert!(!sandbox.path("s").exists());
    }
}
