//! Disks that are full or read-only, and folders that move under a runner.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use rustix::process::{Resource, Rlimit, geteuid, setrlimit};

use super::*;
use crate::support::BINARY;

/// Expects `code` from a command that can make no file larger than `bytes`, and returns what it said.
#[track_caller]
fn cramped(sandbox: &Sandbox, bytes: u64, code: i32, arguments: &str) -> String {
    let mut command = sandbox.command(arguments);
    let limit = Rlimit { current: Some(bytes), maximum: Some(bytes) };
    // SAFETY: setrlimit is one system call, which is allowed between fork and exec.
    unsafe { command.pre_exec(move || Ok(setrlimit(Resource::Fsize, limit)?)) };
    let output = command.output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(code) && said.contains("ulimit -f"), "{}: {said}", output.status);
    said
}

#[test]
fn a_session_that_does_not_fit_leaves_nothing_behind() {
    let sandbox = sandbox();
    let train = format!("{TRAIN} --session s --iterations 2");
    for (bytes, file) in [(10, "g.pcfg"), (200, "session.toml")] {
        assert!(cramped(&sandbox, bytes, 2, &train).contains(file));
        assert!(!sandbox.path("s").exists());
    }
    sandbox.ok(&train);
}

#[test]
fn a_run_that_fills_its_disk_fails_and_then_resumes_exactly() {
    let words: String = (0..200).map(|word| format!("w{word} ")).collect();
    for (train, bytes, file, exported) in [
        (TRAIN, 1000, "trace.csv", "grammar"),
        ("train vhmm many.txt --seed 1 --emission dirichlet", 1000, "checkpoint.new", "states"),
        ("train mcmc g.pcfg c.txt --seed 1 --keep-samples", 4000, "samples.jsonl", "samples"),
    ] {
        let sandbox = sandbox();
        sandbox.write("many.txt", &words).ok(&format!("{train} --session s --iterations 2"));
        sandbox.write(
            "s/session.toml",
            sandbox.read("s/session.toml").replace("iterations = 2", "iterations = 40"),
        );
        assert!(cramped(&sandbox, bytes, 1, "resume s").contains(file), "{file}");
        assert_eq!(standing(&status(&sandbox, "s")), "failed error");
        assert!(!sandbox.path("s/chain-0/checkpoint.new").exists());
        assert!(!sandbox.ok("resume s").stderr.contains("damaged"));
        sandbox.ok(&format!("{train} --session unbroken --iterations 40"));
        let all =
            |name| (timeless_trace(&sandbox, name), sandbox.ok(&format!("export {name} {exported}")).stdout);
        assert!(all("s") == all("unbroken"), "{file}");
    }
}

#[test]
fn an_export_that_does_not_fit_leaves_the_old_file() {
    let sandbox = sandbox();
    sandbox.write("out/old.csv", "precious").ok(&format!("{TRAIN} --session s --iterations 20"));
    for name in ["out/old.csv", "out/new.csv"] {
        assert!(cramped(&sandbox, 100, 2, &format!("export s trace -o {name}")).contains(name));
    }
    assert_eq!(sandbox.read("out/old.csv"), "precious");
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 1);
    sandbox.ok("export s trace -o out/old.csv");
    assert_eq!(sandbox.ok("export s trace -o /dev/stdout").stdout, sandbox.read("out/old.csv"));
}

#[test]
fn a_read_only_session_can_be_used_but_not_resumed() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} --session s --iterations 3"));
    let chmod = |mode| Command::new("chmod").args(["-R", mode]).arg(sandbox.path("s")).status().unwrap();
    // Root may write anywhere, so it takes another user, who must be able to reach the program.
    let mut program = BINARY.into();
    if geteuid().is_root() {
        program = sandbox.path("espalier");
        assert!(Command::new("cp").arg(BINARY).arg(&program).status().unwrap().success());
        for path in [sandbox.root(), &program, &sandbox.path("c.txt")] {
            fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
        }
    }
    let run = |arguments: &str| {
        let mut command = Command::new(&program);
        if geteuid().is_root() {
            command.uid(65534).gid(65534);
        }
        command.args(arguments.split(' ')).current_dir(sandbox.root()).output().unwrap()
    };
    assert!(chmod("a=rX").success());
    let readers = ["status s", "export s trace", "export s grammar", "parse s c.txt", "resume s"].map(run);
    let writers = ["resume s --iterations 4", "resume s --iterations 4 --detach"].map(run);
    chmod("u+w");
    for output in readers {
        assert!(output.status.success() && !output.stdout.is_empty(), "{output:?}");
    }
    for output in writers {
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains("make it writable"), "{output:?}");
    }
}

#[test]
fn a_runner_whose_folder_is_moved_or_deleted_says_so_and_spares_a_new_one_of_that_name() {
    for is_moved in [true, false] {
        let sandbox = sandbox();
        let mut command = sandbox.command(&format!("{TRAIN} {ENDLESS} --session s"));
        let log = fs::File::create(sandbox.path("log")).unwrap();
        let mut runner = Background(command.stdout(Stdio::null()).stderr(log).spawn().unwrap());
        wait_for_iteration(&sandbox, "s", 2);
        freeze(&runner);
        if is_moved {
            fs::rename(sandbox.path("s"), sandbox.path("moved")).unwrap();
        } else {
            fs::remove_dir_all(sandbox.path("s")).unwrap();
            sandbox.ok(&format!("{TRAIN} --session s --prepare"));
        }
        send(&runner, Signal::CONT);
        assert_eq!(exit_code(&mut runner), Some(1));
        assert!(sandbox.read("log").contains("was moved or deleted"), "{}", sandbox.read("log"));
        if is_moved {
            assert!(!sandbox.path("s").exists());
            sandbox.ok(&format!("resume moved --iterations {}", furthest_row(&sandbox, "moved") + 5));
            assert_as_if_unbroken(&sandbox, "moved", "");
        } else {
            assert!(!sandbox.path("s/chain-0").exists());
        }
    }
}
