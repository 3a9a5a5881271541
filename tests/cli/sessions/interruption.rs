//! However a run is interrupted, resuming gives the unbroken run.

use std::process::{Command, Stdio};

use super::*;
use crate::support::BINARY;

#[test]
fn two_iterations_and_two_more_equal_four() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} --jitter 1 --session s --iterations 2"));
    sandbox.ok("resume s --iterations 4");
    assert_eq!(results(&sandbox, "s").0.len(), 1 + 4);
    assert_as_if_unbroken(&sandbox, "s", "--jitter 1");
}

#[test]
fn each_signal_saves_and_exits() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let sandbox = sandbox();
        // The tests themselves may be running under nohup.
        let mut command = sandbox.command(&format!("{TRAIN} {ENDLESS} --session s --quiet"));
        // SAFETY: signal is one system call, which is allowed between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            });
        }
        let mut runner = Background(command.stdout(Stdio::null()).spawn().unwrap());
        wait_for_iteration(&sandbox, "s", 2);
        send(&runner, signal);
        assert!(runner.0.wait().unwrap().success());
        let status = status(&sandbox, "s");
        assert_eq!(standing(&status), "stopped signal");
        assert_eq!(sandbox.ok("export s grammar --json").json()["iteration"], status["iteration"]);
    }
}

#[test]
fn a_run_under_nohup_outlives_a_hangup() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} {ENDLESS} --session s --prepare"));
    let mut command = Command::new("nohup");
    command.args([BINARY, "resume", "s", "--quiet"]).current_dir(sandbox.root());
    let runner = Background(command.stdin(Stdio::null()).stdout(Stdio::null()).spawn().unwrap());
    wait_for_iteration(&sandbox, "s", 1);
    send(&runner, Signal::HUP);
    assert_eq!(standing(&sandbox.ok("stop s --json").json()), "stopped requested");
}

/// Stops the session `s` when a test ends, however it ends.
struct Detached<'a>(&'a Sandbox);

impl Drop for Detached<'_> {
    fn drop(&mut self) {
        self.0.run("stop s");
    }
}

#[test]
fn a_detached_run_can_be_read_stopped_and_resumed() {
    let sandbox = sandbox();
    let _detached = Detached(&sandbox);
    let started = sandbox.ok(&format!("{TRAIN} {ENDLESS} --session s --detach --json")).json();
    assert_eq!((standing(&started), &started["session"]), ("running".into(), &"s".into()));
    let pid = Pid::from_raw(started["chains"][0]["pid"].as_i64().unwrap() as i32);
    assert_eq!(rustix::process::getsid(pid).ok(), pid, "it leads a session of its own");

    wait_for_iteration(&sandbox, "s", 2);
    assert!(results(&sandbox, "s").0.len() > 2);
    assert_ne!(sandbox.ok("export s grammar --json").json()["iteration"], 0);
    assert!(sandbox.read("s/chain-0/view.json").contains("Word -> Always"));
    assert_eq!(standing(&sandbox.ok("stop s --json").json()), "stopped requested");

    assert_eq!(sandbox.ok("resume s --detach").stdout, "s\n");
    assert_eq!(standing(&status(&sandbox, "s")), "running");
    sandbox.ok("stop s");
    assert!(sandbox.ok("stop s").stderr.contains("Nothing is running"));
    finish(&sandbox, "s", "");
    assert_as_if_unbroken(&sandbox, "s", "");
}

#[test]
fn a_chain_has_one_runner_and_its_siblings_can_have_others() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} {ENDLESS} --chains 2 --session s --prepare"));
    let first = sandbox.spawn("resume s --chain 1");
    wait_for_iteration(&sandbox, "s", 1);
    for flags in ["", "--detach", "--iterations 5"] {
        let refusal = sandbox.exits(2, &format!("resume s --chain 1 {flags}")).stderr;
        assert!(
            refusal.contains(&format!("chain 1 is already running (process {}", first.0.id())),
            "{refusal}"
        );
    }
    assert_eq!(status(&sandbox, "s")["iterations"], 1_000_000_000);

    let second = sandbox.spawn("resume s");
    wait_until("chain 0 runs too", || status(&sandbox, "s")["chains"][0]["pid"] == second.0.id());
    assert_eq!(standing(&sandbox.ok("stop s --json").json()), "stopped requested");
    finish(&sandbox, "s", "");
    assert_as_if_unbroken(&sandbox, "s", "--chains 2");
}
