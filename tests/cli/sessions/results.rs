//! What a run says of itself, and what it exports.

use std::process::Stdio;

use super::*;

#[test]
fn row_i_is_before_update_i_and_the_grammar_is_after_the_last() {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.pcfg", "S -> 'a' [0.5] | 'b' [0.5]\n")
        .write("c.txt", "a\na\na\nb\n")
        .write("h.txt", "b\n");
    sandbox.ok("train em g.pcfg c.txt --holdout h.txt --iterations 1 --session s");
    sandbox.ok("export s grammar -o learned.pcfg");
    assert_eq!(sandbox.read("learned.pcfg"), "S -> 'a' [0.75]\nS -> 'b' [0.25]\n");

    sandbox.ok("resume s --iterations 2");
    let trace = sandbox.ok("export s trace").stdout;
    let (header, rows) = trace.split_once('\n').unwrap();
    assert_eq!(header, "chain,iteration,seconds,log_likelihood,holdout_log_likelihood");
    let numbers = |row: &str| row.split(',').map(|field| field.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = rows.lines().map(numbers).collect();
    let expected = [[0.0, 1.0, 0.5f64.powi(4), 0.5], [0.0, 2.0, 0.75f64.powi(3) * 0.25, 0.25]];
    assert!(rows.len() == 2 && 0.0 < rows[0][2] && rows[0][2] < rows[1][2], "{trace}");
    for (row, expected) in rows.iter().zip(expected) {
        let found = [row[0], row[1], row[3].exp(), row[4].exp()];
        assert!(found.iter().zip(expected).all(|(one, other)| (one - other).abs() < 1e-12), "{trace}");
    }
}

#[test]
fn a_run_says_whether_it_converged_and_then_resuming_does_nothing() {
    let sandbox = sandbox();
    let run = sandbox.ok("train em g.pcfg c.txt --tolerance 1e-3 --iterations 2 --session s --json");
    assert_eq!(standing(&run.json()), "finished limit");
    let converged = sandbox.ok("resume s --iterations 1000 --json").json();
    assert_eq!(standing(&converged), "finished converged");

    let files = || ["trace.csv", "status.json"].map(|name| sandbox.read(&format!("s/chain-0/{name}")));
    let before = files();
    for flags in ["", "--iterations 2000", "--chain 0", "--detach"] {
        assert_eq!(sandbox.ok(&format!("resume s --json {flags}")).json(), converged);
    }
    assert_eq!(files(), before);
}

#[test]
fn the_best_chain_is_the_one_with_the_highest_last_value() {
    let sandbox = sandbox();
    let status =
        sandbox.ok(&format!("{TRAIN} --chains 6 --jitter 2 --iterations 2 --session s --json")).json();
    let last_value = |chain: usize| {
        let rows = sandbox.ok(&format!("export s trace --chain {chain} --json")).stdout;
        let last: Value = serde_json::from_str(rows.lines().last().unwrap()).unwrap();
        assert_eq!((&last["chain"], &last["iteration"]), (&chain.into(), &2.into()));
        last["log_likelihood"].as_f64().unwrap()
    };
    let mut ranked: Vec<_> = (0..6).map(|chain| (last_value(chain), chain)).collect();
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
    assert!(ranked.is_sorted_by(|one, other| one.0 > other.0), "each chain has its own stream");
    assert_eq!(
        (&status["log_likelihood"], &status["best_chain"]),
        (&ranked[0].0.into(), &ranked[0].1.into())
    );
    let grammar = |flags: &str| sandbox.ok(&format!("export s grammar {flags}")).stdout;
    assert_eq!(grammar(""), grammar(&format!("--chain {}", ranked[0].1)));
    assert_ne!(grammar(""), grammar(&format!("--chain {}", ranked[1].1)));
}

#[test]
fn quiet_prints_only_the_result_and_a_closed_pipe_ends_quietly() {
    let sandbox = sandbox();
    let run = sandbox.ok(&format!("{TRAIN} --iterations 3 --session s --quiet"));
    assert!(
        run.stdout.starts_with("s: finished (limit), iteration 3 of 3") && run.stderr.is_empty(),
        "{run:?}"
    );
    for arguments in ["export s trace", "export s trace --json", "export s grammar", "status s"] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = sandbox.command(arguments).stdout(closed).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}
