//! Sessions whose files are not as the runner left them.

use std::fs;

use super::*;

/// The session `s`, with checkpoints of iterations 5 and 6.
fn trained() -> Sandbox {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} --session s --iterations 5"));
    sandbox.ok("resume s --iterations 6");
    sandbox
}

fn cut_short(sandbox: &Sandbox, name: &str) {
    let bytes = fs::read(sandbox.path(name)).unwrap();
    sandbox.write(name, &bytes[..bytes.len() - 3]);
}

#[test]
fn a_damaged_checkpoint_falls_back_to_the_previous_one() {
    let sandbox = trained();
    cut_short(&sandbox, "s/chain-0/checkpoint");
    let warning = "is damaged; using the previous one, of iteration 5";
    let exported = sandbox.ok("export s grammar --json");
    assert!(exported.stderr.contains(warning) && exported.json()["iteration"] == 5, "{exported:?}");
    assert_eq!(sandbox.ok("resume s").stderr.matches(warning).count(), 1);
    assert!(status(&sandbox, "s")["warnings"].to_string().contains(warning));
    assert_as_if_unbroken(&sandbox, "s", "");

    // The damaged one has not taken the place of a good one.
    cut_short(&sandbox, "s/chain-0/checkpoint");
    assert!(sandbox.ok("resume s").stderr.contains("using the previous one"));
}

#[test]
fn with_no_intact_checkpoint_nothing_is_touched() {
    let sandbox = trained();
    let trace = sandbox.read("s/chain-0/trace.csv");
    sandbox.write("s/chain-0/checkpoint", "").write("s/chain-0/checkpoint.previous", "junk");
    assert!(sandbox.exits(2, "resume s").stderr.contains("no intact checkpoint"));
    assert_eq!(sandbox.read("s/chain-0/trace.csv"), trace);
}

#[test]
fn rows_past_the_checkpoint_are_cut_and_missing_rows_are_reported() {
    let sandbox = trained();
    let name = "s/chain-0/trace.csv";
    sandbox.write(name, sandbox.read(name) + "7,0.5,-1\n8,0.6,-");
    sandbox.ok("resume s --iterations 9");
    assert_as_if_unbroken(&sandbox, "s", "");

    sandbox.write(name, sandbox.read(name).replace("\n5,", "\n\0\0"));
    assert!(sandbox.ok("export s trace").stderr.contains("damaged at line 6"));
    assert!(sandbox.ok("resume s --iterations 10").stderr.contains("lacks iterations 5 to 9"));
}

#[test]
fn a_chain_with_a_checkpoint_and_no_heartbeat_is_lost() {
    let sandbox = trained();
    let lost = status(sandbox.write("s/chain-0/status.json", ""), "s");
    assert_eq!((standing(&lost), &lost["iteration"]), ("lost".into(), &6.into()));
    sandbox.ok("resume s");
    assert_as_if_unbroken(&sandbox, "s", "");
}

#[test]
fn a_failed_run_keeps_its_trace_and_can_be_resumed() {
    let sandbox = trained();
    let obstacle = sandbox.path("s/chain-0/checkpoint.new");
    fs::create_dir(&obstacle).unwrap();
    assert!(sandbox.exits(1, "resume s --iterations 9").stderr.contains("cannot write"));
    let failed = status(&sandbox, "s");
    assert_eq!(standing(&failed), "failed error");
    assert!(failed["message"].as_str().unwrap().contains("checkpoint.new"));
    assert_eq!(results(&sandbox, "s").0.len(), 1 + 7);

    fs::remove_dir(obstacle).unwrap();
    sandbox.ok("resume s");
    assert_as_if_unbroken(&sandbox, "s", "");
}

#[test]
fn settings_that_this_version_does_not_know_are_refused_by_name() {
    let sandbox = trained();
    let settings = sandbox.read("s/session.toml");
    for (old, new, named) in [
        ("format = 1", "format = 2", "session format 2"),
        ("name = \"em\"", "name = \"oracle\"", "oracle"),
        ("[method]", "[method]\ntemperature = 2", "temperature"),
        ("[text]", "[text]\nstem = true", "stem"),
        ("chains = 1", "chains = 0", "chains must be"),
    ] {
        sandbox.write("s/session.toml", settings.replace(old, new));
        assert!(sandbox.exits(2, "resume s --iterations 9").stderr.contains(named), "{new}");
        assert!(sandbox.ok("status .").stderr.contains(named), "{new}");
    }
}

#[test]
fn a_session_can_be_moved_and_its_originals_edited_but_not_its_copies() {
    let sandbox = trained();
    fs::rename(sandbox.path("s"), sandbox.path("moved")).unwrap();
    sandbox.write("c.txt", "b\n").ok("resume moved --iterations 8");
    assert_as_if_unbroken(sandbox.write("c.txt", CORPUS), "moved", "");

    sandbox.write("moved/inputs/data/c.txt", "b\n");
    assert!(sandbox.exits(2, "resume moved --iterations 9").stderr.contains("c.txt has changed"));
}

#[test]
fn a_newer_checkpoint_is_refused_and_left_alone() {
    let sandbox = trained();
    let mut bytes = fs::read(sandbox.path("s/chain-0/checkpoint")).unwrap();
    bytes[12] = 2;
    let sum = crc32fast::hash(&bytes[12..]);
    bytes[8..12].copy_from_slice(&sum.to_le_bytes());
    sandbox.write("s/chain-0/checkpoint", &bytes);
    for command in ["resume s --iterations 9", "export s grammar"] {
        assert!(sandbox.exits(2, command).stderr.contains("use a newer espalier"));
    }
    assert_eq!(fs::read(sandbox.path("s/chain-0/checkpoint")).unwrap(), bytes);
}

#[test]
fn damage_to_any_file_is_either_harmless_or_reported() {
    let sandbox = sandbox();
    sandbox.ok(
        "train mcmc g.pcfg c.txt --seed 1 --keep-samples --checkpoint-every 0 --iterations 6 --session s",
    );
    let commands = ["trace", "samples", "grammar", "trees"].map(|what| format!("export s {what}"));
    let intact = commands.each_ref().map(|command| sandbox.ok(command).stdout);
    let of_chain = ["checkpoint", "status.json", "trace.csv", "samples.jsonl", "hidden", "view.json"];
    let of_session = ["s/session.toml", "s/warnings.json"].map(String::from);
    for name in of_chain.map(|name| format!("s/chain-0/{name}")).into_iter().chain(of_session) {
        let bytes = fs::read(sandbox.path(&name)).unwrap();
        let mut holed = bytes.clone();
        holed[bytes.len() / 2] = if bytes[bytes.len() / 2] == 0 { 1 } else { 0 };
        for damaged in [Some(&holed[..]), Some(&bytes[..bytes.len() / 2]), Some(&[]), None] {
            match damaged {
                Some(damaged) => fs::write(sandbox.path(&name), damaged).unwrap(),
                None => fs::remove_file(sandbox.path(&name)).unwrap(),
            }
            for (command, intact) in commands.iter().zip(&intact) {
                let output = sandbox.run(command);
                let is_fine = match output.code {
                    Some(0) => output.stdout == *intact || output.stderr.contains("warning"),
                    code => code == Some(2) && output.stderr.contains(name.rsplit('/').next().unwrap()),
                };
                assert!(is_fine, "{name} as {damaged:?}, {command}: {output:?}");
            }
        }
        sandbox.write(&name, bytes);
    }
}

#[test]
fn trees_that_could_not_be_written_or_were_damaged_come_back_from_the_checkpoint() {
    for train in ["mcmc g.pcfg c.txt", "hdp c.txt --symbols 4", "tig t.mrg --latent-grammars 1"] {
        let sandbox = sandbox();
        sandbox.write("t.mrg", tig::TREES).ok(&format!("train {train} --seed 1 --iterations 4 --session s"));
        let trees = sandbox.ok("export s trees").stdout;
        cut_short(&sandbox, "s/chain-0/hidden");
        let obstacle = sandbox.path("s/chain-0/hidden.new");
        fs::create_dir(&obstacle).unwrap();
        assert!(sandbox.exits(1, "resume s").stderr.contains("hidden.new"));
        fs::remove_dir(obstacle).unwrap();
        sandbox.ok("resume s");
        assert_eq!(sandbox.ok("export s trees").stdout, trees);
    }
}
