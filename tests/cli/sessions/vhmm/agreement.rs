//! R-hat and ESS in `status` and at the end of `train`.

use super::*;

/// The first half is far off, and accepts nothing.
fn write_trace(sandbox: &Sandbox, chain: u64, rows: u64, shift: u64) {
    let mut state = chain + 1;
    let row = |row: u64| {
        state = state * 48271 % 2_147_483_647;
        let (value, rate) = if row <= rows / 2 { (9000 * chain, 0.0) } else { (state % 1000 + shift, 0.75) };
        format!("{row},0,-{value},{rate}\n")
    };
    let rows: String = (1..=rows).map(row).collect();
    let trace = format!("iteration,seconds,log_likelihood,acceptance\n{rows}");
    sandbox.write(&format!("s/chain-{chain}/trace.csv"), trace);
}

#[test]
fn status_says_whether_the_second_halves_agree() {
    let sandbox = sandbox();
    let trained = sandbox.ok("train vhmm w.tsv --seed 1 --iterations 4 --chains 2 --session s");
    assert!(trained.stdout.contains("too early to tell"), "{}", trained.stdout);
    assert!(status(&sandbox, "s")["rhat"].is_null());
    write_trace(&sandbox, 0, 2000, 0);
    for (rows, shift, words, agrees) in [
        (2000, 0, "acceptance 75.0%\nThe chains agree", Some(true)),
        (2000, 500, "do not agree", Some(false)),
        (1999, 0, "unequal length", None),
    ] {
        write_trace(&sandbox, 1, rows, shift);
        let (plain, json) = (sandbox.ok("status s").stdout, status(&sandbox, "s"));
        assert!(plain.contains(words), "{plain}");
        assert_eq!(json["rhat"].as_f64().map(|rhat| rhat < 1.01), agrees);
        for key in ["ess_bulk", "ess_tail"] {
            assert_eq!(json[key].as_f64().map(|ess| ess > 400.0), agrees, "{json}");
        }
        assert_eq!(json["acceptance"], 0.75);
    }
}

#[test]
fn one_chain_has_an_ess_and_no_rhat() {
    let sandbox = sandbox();
    let trained = sandbox.ok("train vhmm n.csv --seed 1 --iterations 30 --session s").stdout;
    assert!(trained.contains("bulk ESS") && trained.contains("--chains"), "{trained}");
    let json = status(&sandbox, "s");
    assert!(json["rhat"].is_null() && json["ess_bulk"].is_f64(), "{json}");
}
