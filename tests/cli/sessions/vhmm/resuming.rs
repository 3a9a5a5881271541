//! The trace, the samples and the tally do not depend on how a run went.

use super::*;

#[test]
fn a_tally_that_was_under_way_goes_on_from_the_checkpoint() {
    let sandbox = sandbox();
    let train = "train vhmm w.tsv --seed 3 --keep-samples --iterations 12 --checkpoint-every 0";
    sandbox.ok(&format!("{train} --session s"));
    let unbroken = results(&sandbox, "s");
    sandbox.write("s/chain-0/checkpoint", "damaged");
    assert!(sandbox.ok("resume s").stderr.contains("of iteration 11"));
    assert_eq!(results(&sandbox, "s"), unbroken);
}

#[test]
fn a_new_total_whose_half_has_passed_keeps_the_trace_and_the_tally() {
    let sandbox = sandbox();
    let train = "train vhmm w.tsv --seed 3 --keep-samples";
    sandbox.ok(&format!("{train} --session s --iterations 10"));
    sandbox.ok("resume s --iterations 14");
    sandbox.ok(&format!("{train} --session unbroken --iterations 14"));
    assert_eq!(timeless_trace(&sandbox, "s"), timeless_trace(&sandbox, "unbroken"));
    assert!(sandbox.ok("export s states").stderr.contains("sweeps 6 to 14"));
    assert_eq!(sandbox.ok("export unbroken states").stderr, "");
}

#[test]
fn samples_that_were_cut_short_lose_only_those_lines() {
    let sandbox = sandbox();
    sandbox.ok("train vhmm w.tsv --keep-samples --session s --iterations 3");
    let samples = sandbox.read("s/chain-0/samples.jsonl");
    sandbox.write("s/chain-0/samples.jsonl", &samples[..samples.len() - 9]);
    assert!(sandbox.ok("resume s --iterations 4").stderr.contains("samples of chain 0 were damaged"));
    let samples = sandbox.ok("export s samples").json_lines();
    assert_eq!(samples.iter().map(|line| line["iteration"].clone()).collect::<Vec<_>>(), [1, 2, 4]);
}

#[test]
fn a_session_remembers_how_its_text_is_read() {
    let sandbox = sandbox();
    sandbox
        .write("letters.txt", "AB\n")
        .ok("train vhmm letters.txt --chars --lowercase --prepare --session s");
    sandbox.ok("resume s --iterations 2");
    let labelled = sandbox.ok("export s states").stdout;
    assert_eq!(labelled.lines().map(|line| &line[..2]).collect::<Vec<_>>(), ["a\t", "b\t"]);
}
