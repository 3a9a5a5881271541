//! Sessions of every format version must go on opening and resuming. Never regenerate the fixtures.

use std::fs;
use std::path::Path;

use super::*;

pub fn copy_fixture(name: &str, sandbox: &Sandbox) {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
    let mut folders = vec![(fixture, sandbox.path("s"))];
    while let Some((from, to)) = folders.pop() {
        fs::create_dir(&to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            if entry.path().is_dir() {
                folders.push((entry.path(), to.join(entry.file_name())));
            } else {
                fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
            }
        }
    }
}

#[test]
fn an_em_session_of_format_1_opens_and_resumes() {
    let sandbox = sandbox();
    copy_fixture("format-1/em", &sandbox);
    let saved = status(&sandbox, "s");
    assert_eq!(
        (standing(&saved), &saved["iteration"], &saved["seed"]),
        ("finished limit".into(), &3.into(), &7.into())
    );
    assert_eq!(sandbox.ok("export s grammar --chain 1 --json").json()["iteration"], 3);
    let saved_rows = sandbox.read("s/chain-1/trace.csv");
    assert_eq!(sandbox.ok("resume s --iterations 6 --json").json()["warnings"], serde_json::json!([]));
    assert!(sandbox.read("s/chain-1/trace.csv").starts_with(&saved_rows), "it went on from its checkpoint");

    // Another processor may round differently from the one that saved the session.
    sandbox.ok(&format!("{TRAIN} --chains 2 --holdout c.txt --iterations 6 --session fresh"));
    let [resumed, fresh] = ["s", "fresh"].map(|session| {
        let rows = results(&sandbox, session).0[1..].join(",");
        rows.split(',').map(|field| field.parse().unwrap()).collect::<Vec<f64>>()
    });
    assert_eq!((resumed.len(), fresh.len()), (2 * 6 * 4, 2 * 6 * 4));
    assert!(
        resumed.iter().zip(&fresh).all(|(one, other)| (one - other).abs() < 1e-9),
        "{resumed:?} {fresh:?}"
    );
}

#[test]
fn vhmm_sessions_of_format_1_open_and_resume() {
    for name in ["vhmm-words", "vhmm-numbers"] {
        let sandbox = sandbox();
        copy_fixture(&format!("format-1/{name}"), &sandbox);
        assert_eq!(standing(&status(&sandbox, "s")), "finished limit");
        let states = sandbox.ok("export s states --json").json_lines();
        assert_eq!(states.iter().map(|line| line["states"].as_array().unwrap().len()).sum::<usize>(), 12);
        let files = ["s/chain-0/trace.csv", "s/chain-0/samples.jsonl"];
        let saved = files.map(|file| sandbox.read(file));
        assert_eq!(sandbox.ok("resume s --iterations 6 --json").json()["warnings"], serde_json::json!([]));
        for (file, saved) in files.into_iter().zip(saved) {
            let added = sandbox.read(file).strip_prefix(&saved).map(|added| added.lines().count());
            assert_eq!(added, Some(2), "{name}: {file} goes on from the checkpoint");
        }
    }
}

#[test]
fn an_mcmc_session_of_format_1_opens_and_resumes() {
    let sandbox = sandbox();
    copy_fixture("format-1/mcmc", &sandbox);
    assert_eq!(standing(&status(&sandbox, "s")), "finished limit");
    let samples = sandbox.ok("export s samples");
    let trees = sandbox.ok("export s trees --json").json_lines();
    assert_eq!(trees[1]["tree"], samples.json_lines()[3]["trees"][1]);
    assert_eq!(sandbox.ok("export s grammar --intervals").stdout.matches("# 95%").count(), 3);
    assert_eq!(sandbox.ok("resume s --iterations 6 --json").json()["warnings"], serde_json::json!([]));
    let resumed = sandbox.ok("export s samples").stdout;
    assert_eq!(resumed.strip_prefix(&samples.stdout).map(|added| added.lines().count()), Some(2));
}

#[test]
fn an_hdp_session_of_format_1_opens_and_resumes() {
    let sandbox = sandbox();
    copy_fixture("format-1/hdp", &sandbox);
    assert_eq!(standing(&status(&sandbox, "s")), "finished limit");
    assert!(sandbox.ok("export s grammar").stdout.starts_with("S -> X1 S [0.49696"));
    let samples = sandbox.ok("export s samples").stdout;
    sandbox.ok("resume s --iterations 6");
    let resumed = sandbox.ok("export s samples").stdout;
    assert_eq!(resumed.strip_prefix(&samples).map(|added| added.lines().count()), Some(2));
}

#[test]
fn a_tig_session_of_format_1_opens_parses_and_resumes() {
    let sandbox = sandbox();
    copy_fixture("format-1/tig", &sandbox);
    assert_eq!(standing(&status(&sandbox, "s")), "finished limit");
    let samples = sandbox.ok("export s samples");
    assert_eq!(
        sandbox.ok("export s trees --json").json_lines()[1]["tree"],
        samples.json_lines()[3]["trees"][1]
    );
    sandbox.write("new.txt", "we often ran\n");
    assert_eq!(sandbox.ok("parse s new.txt").stdout, "(S (NP we) (VP (ADVP often) (VP ran)))\n");
    sandbox.ok("resume s --iterations 6");
    let resumed = sandbox.ok("export s samples").stdout;
    assert_eq!(resumed.strip_prefix(&samples.stdout).map(|added| added.lines().count()), Some(2));
}
