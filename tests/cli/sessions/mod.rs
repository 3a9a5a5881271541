//! `train`, `resume`, `stop`, `status` and `export`.

mod damage;
mod disks;
mod hdp;
mod interruption;
mod killing;
mod mcmc;
mod results;
pub mod saved;
mod sharing;
mod start;
mod tig;
mod vhmm;

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use serde_json::Value;

use crate::support::{Background, Sandbox, wait_until};

/// The best weight for `Always` is 0, and the likelihood is flat there. EM only creeps towards it,
/// so the probabilities still change after a million iterations, and a lost one would show.
const GRAMMAR: &str = "S -> Word S [0.5] | Word [0.5]
Word -> Always [0.5] | Coin [0.5]
Always -> 'a' [1]
Coin -> 'a' [0.5]! | 'b' [0.5]!
";
const CORPUS: &str = "a b\nb a a b\nb b a\na\n";

const TRAIN: &str = "train em g.pcfg c.txt --seed 7 --tolerance 0";
const ENDLESS: &str = "--iterations 1000000000";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.pcfg", GRAMMAR).write("c.txt", CORPUS);
    sandbox
}

#[track_caller]
fn status(sandbox: &Sandbox, session: &str) -> Value {
    sandbox.ok(&format!("status {session} --json")).json()
}

/// `state reason`.
#[track_caller]
fn standing(status: &Value) -> String {
    let words = [&status["state"], &status["reason"]].map(Value::as_str);
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// The trace without its seconds, and the grammar: all that must not depend on how a run went.
#[track_caller]
fn results(sandbox: &Sandbox, session: &str) -> (Vec<String>, String) {
    (timeless_trace(sandbox, session), sandbox.ok(&format!("export {session} grammar")).stdout)
}

#[track_caller]
fn timeless_trace(sandbox: &Sandbox, session: &str) -> Vec<String> {
    let without_seconds = |row: &str| {
        let mut fields: Vec<_> = row.split(',').collect();
        fields.remove(2);
        fields.join(",")
    };
    let trace = sandbox.ok(&format!("export {session} trace")).stdout;
    trace.lines().map(without_seconds).collect()
}

/// Compares `session` with a run of the same length that nothing disturbed.
#[track_caller]
fn assert_as_if_unbroken(sandbox: &Sandbox, session: &str, flags: &str) {
    let status = status(sandbox, session);
    assert_eq!(standing(&status), "finished limit");
    sandbox.ok(&format!("{TRAIN} {flags} --session unbroken --iterations {}", status["iterations"]));
    let (broken, unbroken) = (results(sandbox, session), results(sandbox, "unbroken"));
    assert_eq!(broken.0.iter().zip(&unbroken.0).find(|(one, other)| one != other), None);
    assert_eq!((broken.0.len(), broken.1), (unbroken.0.len(), unbroken.1));
}

fn wait_for_iteration(sandbox: &Sandbox, session: &str, iteration: u64) {
    wait_until("the run has moved", || {
        let output = sandbox.run(&format!("status {session} --json"));
        output.code == Some(0) && output.json()["iteration"].as_u64().unwrap() >= iteration
    });
}

/// Resumes `session` until all chains are a little past the furthest one.
#[track_caller]
fn finish(sandbox: &Sandbox, session: &str, flags: &str) {
    let total = status(sandbox, session)["iteration"].as_u64().unwrap() + 20;
    sandbox.ok(&format!("resume {session} --iterations {total} {flags}"));
}

fn send(runner: &Background, signal: Signal) {
    kill_process(Pid::from_child(&runner.0), signal).unwrap();
}

/// Returns once every thread of it stands still.
fn freeze(runner: &Background) {
    send(runner, Signal::STOP);
    waitpid(Some(Pid::from_child(&runner.0)), WaitOptions::UNTRACED).unwrap();
}

fn exit_code(runner: &mut Background) -> Option<i32> {
    wait_until("the runner has ended", || runner.0.try_wait().unwrap().is_some());
    runner.0.wait().unwrap().code()
}

/// A checkpoint can be ahead of the last heartbeat, but never ahead of the trace.
fn furthest_row(sandbox: &Sandbox, session: &str) -> u64 {
    let iteration = |row: &String| row.split(',').nth(1).unwrap().parse().unwrap();
    timeless_trace(sandbox, session)[1..].iter().map(iteration).max().unwrap_or(0)
}
