//! Making a session.

use std::process::Stdio;

use super::*;

#[test]
fn a_session_is_never_overwritten() {
    let sandbox = sandbox();
    let names = [(); 2].map(|()| sandbox.ok(&format!("{TRAIN} --prepare")).stdout);
    assert_eq!(names, ["sessions/g-em-1\n", "sessions/g-em-2\n"]);
    for taken in ["sessions/g-em-1", "sessions", "c.txt"] {
        assert!(sandbox.exits(2, &format!("{TRAIN} --session {taken}")).stderr.contains("already exists"));
    }
    assert!(sandbox.exits(2, "status sessions/g-em-1/inputs --json").stderr.contains("not a session"));
    let listed = sandbox.ok("status").stdout;
    assert_eq!(listed.lines().filter(|line| line.contains("prepared")).count(), 2, "{listed}");
}

#[test]
fn bad_input_is_reported_before_detaching_and_leaves_no_session() {
    let sandbox = sandbox();
    sandbox.write("broken.pcfg", "S -> 'a' [0,5]\n").write("nested.pcfg", "S -> 'a' S 'b' [0.5] | [0.5]\n");
    for (arguments, named) in [
        ("broken.pcfg c.txt", "broken.pcfg:1:"),
        ("g.pcfg missing.txt", "missing.txt"),
        ("g.pcfg c.txt --holdout missing.txt", "missing.txt"),
        ("nested.pcfg c.txt --engine linear", "embeds"),
        ("g.pcfg c.txt --iterations 0", "--iterations"),
        ("g.pcfg c.txt --checkpoint-every -1", "seconds"),
    ] {
        let refusal = sandbox.exits(2, &format!("train em {arguments} --detach --json"));
        assert!(refusal.stderr.contains(named) && refusal.stdout.is_empty(), "{refusal:?}");
    }
    assert!(!sandbox.path("sessions").exists());
}

#[test]
fn a_sentence_with_no_parse_is_named_and_does_not_stop_the_run() {
    let sandbox = sandbox();
    sandbox.write("odd.txt", format!("{CORPUS}\na zebra\n"));
    let run = sandbox.ok(&format!("{} --session s --iterations 4", TRAIN.replace("c.txt", "odd.txt")));
    for said in [run.stderr, status(&sandbox, "s")["warnings"].to_string()] {
        assert!(
            ["odd.txt:6: no parse", "zebra", "1 of 5 sentences"].iter().all(|part| said.contains(part)),
            "{said}"
        );
    }
    assert_as_if_unbroken(&sandbox, "s", "");
}

#[test]
fn a_corpus_from_standard_input_is_kept_with_the_way_to_read_it() {
    let sandbox = sandbox();
    sandbox.write("joined.txt", CORPUS.replace(' ', "").to_uppercase());
    let train = format!("{} --chars --lowercase --session s --iterations 2", TRAIN.replace("c.txt", "-"));
    let corpus = std::fs::File::open(sandbox.path("joined.txt")).unwrap();
    assert!(sandbox.command(&train).stdin(corpus).output().unwrap().status.success());
    sandbox.ok("resume s --iterations 4");
    assert_as_if_unbroken(&sandbox, "s", "");
}

#[test]
fn the_seed_is_recorded_and_decides_the_result() {
    let sandbox = sandbox();
    let train = |session: &str, seed: &str| {
        let flags = format!("--jitter 1 --iterations 3 --json --session {session} {seed}");
        sandbox.ok(&format!("train em g.pcfg c.txt {flags}")).json()["seed"].as_u64().unwrap()
    };
    let fresh = train("fresh", "");
    train("again", &format!("--seed {fresh}"));
    assert_eq!(results(&sandbox, "fresh"), results(&sandbox, "again"));
    assert_eq!(train("other", &format!("--seed {}", u64::MAX)), u64::MAX);
    assert_ne!(results(&sandbox, "fresh"), results(&sandbox, "other"));
    assert!(sandbox.exits(2, "resume other --seed 1").stderr.contains("cannot change"));
}

#[test]
fn chains_run_as_separate_jobs_equal_one_run() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} --chains 3 --iterations 5 --session s --prepare"));
    assert_eq!(sandbox.ok("export s trace").stdout, "chain,iteration,seconds,log_likelihood\n");
    let job = |chain| sandbox.command(&format!("resume s --chain {chain} --iterations 9 --quiet"));
    let jobs = [2, 0, 1].map(|chain| job(chain).stdout(Stdio::null()).spawn().unwrap());
    assert_eq!(jobs.map(|mut job| job.wait().unwrap().code()), [Some(0); 3]);
    assert_as_if_unbroken(&sandbox, "s", "--chains 3");
    assert!(sandbox.exits(2, "resume s --chain 3").stderr.contains("chains 0 to 2"));
}
