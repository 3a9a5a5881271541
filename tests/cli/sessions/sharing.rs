//! Several runners and readers at one session, on this host and seemingly on others.

use std::fs;
use std::process::Command;

use super::*;

fn now() -> u64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs()
}

/// Says that chain 0 is running on another host.
fn beat_from_afar(sandbox: &Sandbox, written: u64) {
    let process = serde_json::json!({"host": "node-17.invalid", "pid": std::process::id()});
    let heartbeat = serde_json::json!({"state": "running", "process": process, "written": written});
    sandbox.write("beat", heartbeat.to_string());
    fs::rename(sandbox.path("beat"), sandbox.path("s/chain-0/status.json")).unwrap();
}

fn prepared(flags: &str) -> Sandbox {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} {flags} --session s --prepare"));
    fs::create_dir(sandbox.path("s/chain-0")).unwrap();
    sandbox
}

#[test]
fn a_runner_on_another_host_keeps_its_chain_while_its_heartbeat_moves() {
    let sandbox = prepared("--iterations 3");
    let mut written = now();
    beat_from_afar(&sandbox, written);
    assert_eq!(standing(&status(&sandbox, "s")), "running");
    std::thread::scope(|scope| {
        let rival = scope.spawn(|| sandbox.exits(2, "resume s").stderr);
        wait_until("the rival gives up", || {
            written += 1;
            beat_from_afar(&sandbox, written);
            rival.is_finished()
        });
        assert!(rival.join().unwrap().contains("already running (process"));
    });
    beat_from_afar(&sandbox, now() - 600);
    assert_eq!(standing(&status(&sandbox, "s")), "lost");
}

#[test]
fn a_requeued_task_waits_until_the_heartbeat_of_the_killed_one_is_old() {
    let sandbox = prepared("--iterations 3");
    // Two seconds short of the limit. On a machine too busy for that, there is just no wait.
    let written = now() - 88;
    beat_from_afar(&sandbox, written);
    sandbox.ok("resume s --chain 0");
    assert!(now() >= written + 90);
    assert_as_if_unbroken(&sandbox, "s", "");
}

#[test]
fn a_frozen_runner_that_was_replaced_writes_nothing_when_it_wakes() {
    // A freeze can, rarely, fall between a check and its write. Without the checks, every try fails.
    assert!((0..3).any(|_| wakes_without_writing()));
}

fn wakes_without_writing() -> bool {
    let sandbox = prepared(ENDLESS);
    let mut frozen = sandbox.spawn("resume s");
    wait_for_iteration(&sandbox, "s", 2);
    freeze(&frozen);
    // As another host sees it: a silent runner, and a lock that does not reach.
    fs::remove_file(sandbox.path("s/chain-0/lock")).unwrap();
    beat_from_afar(&sandbox, now() - 600);
    sandbox.ok(&format!("resume s --iterations {}", furthest_row(&sandbox, "s") + 5));
    let files = || {
        let names = ["trace.csv", "checkpoint", "checkpoint.previous", "status.json", "view.json"];
        names.map(|name| fs::read(sandbox.path("s/chain-0").join(name)).unwrap())
    };
    let before = files();
    send(&frozen, Signal::CONT);
    assert_eq!(exit_code(&mut frozen), Some(1));
    let is_untouched = files() == before;
    if is_untouched {
        assert_as_if_unbroken(&sandbox, "s", "");
    }
    is_untouched
}

#[test]
fn the_heartbeat_goes_on_through_a_slow_start_and_a_slow_iteration() {
    // A pipe that nobody else opens holds the runner up for as long as the test likes.
    let stuck = ["s/inputs/data/c.txt", "s/chain-0/view.json.new"].map(|pipe| {
        let sandbox = prepared(ENDLESS);
        let _ = fs::remove_file(sandbox.path(pipe));
        assert!(Command::new("mkfifo").arg(sandbox.path(pipe)).status().unwrap().success());
        (sandbox.spawn("resume s"), sandbox, now())
    });
    for (_, sandbox, start) in &stuck {
        let heard =
            || serde_json::from_slice::<Value>(&fs::read(sandbox.path("s/chain-0/status.json")).ok()?).ok();
        wait_until("a later heartbeat", || {
            heard().is_some_and(|beat| beat["written"].as_u64() > Some(start + 3))
        });
        let status = status(sandbox, "s");
        assert!(status["state"] == "running" && status["iteration"].as_u64() <= Some(1), "{status}");
    }
}

#[test]
fn tasks_that_start_at_once_and_twice_over_share_a_session() {
    let sandbox = prepared("--chains 6 --iterations 1");
    let start = |task| sandbox.spawn(&format!("resume s --chain {} --iterations 30 --threads 1", task / 2));
    let mut tasks: Vec<_> = (0..12).map(start).collect();
    let codes: Vec<_> = tasks.iter_mut().map(exit_code).collect();
    // The second of a pair finds its chain either taken or finished.
    assert!(
        codes.chunks(2).all(|pair| matches!(pair, [Some(0), Some(0 | 2)] | [Some(2), Some(0)])),
        "{codes:?}"
    );
    assert_eq!(status(&sandbox, "s")["iterations"], 30);
    assert_as_if_unbroken(&sandbox, "s", "--chains 6");
}

#[test]
fn readers_see_only_whole_states_while_the_runner_writes() {
    let sandbox = sandbox();
    let _runner = sandbox
        .spawn(&format!("train mcmc g.pcfg c.txt {ENDLESS} --keep-samples --checkpoint-every 0 --session s"));
    wait_for_iteration(&sandbox, "s", 2);
    let mut earlier = [""; 2].map(String::from);
    for _ in 0..8 {
        let [trace, samples, grammar] =
            ["trace", "samples", "grammar"].map(|what| sandbox.ok(&format!("export s {what}")));
        assert!(!grammar.stderr.contains("warning"), "{grammar:?}");
        for (now, earlier) in [trace, samples].into_iter().zip(&mut earlier) {
            assert!(
                now.stdout.starts_with(&**earlier) && now.stdout.ends_with('\n') && now.stderr.is_empty()
            );
            *earlier = now.stdout;
        }
        assert_eq!(standing(&status(&sandbox, "s")), "running");
    }
}

/// Makes `flock` fail in this command, as it does on a file system that has no locks.
#[cfg(target_os = "linux")]
fn without_locks(mut command: Command) -> Command {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k: u32, jf: u8| libc::sock_filter { code: code as u16, jt: 0, jf, k };
    let mut filter = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_flock as u32, 1),
        step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::ENOSYS as u32, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    // SAFETY: two system calls, which are allowed between fork and exec; the filter outlives them.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
            let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            let failed = libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
                || libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) != 0;
            if failed { Err(std::io::Error::last_os_error()) } else { Ok(()) }
        });
    }
    command
}

#[cfg(target_os = "linux")]
#[test]
fn without_locks_a_chain_still_has_one_runner_and_a_death_is_noticed_at_once() {
    let sandbox = prepared(ENDLESS);
    let run = |arguments: &str| without_locks(sandbox.command(arguments)).output().unwrap();
    let state = || serde_json::from_slice::<Value>(&run("status s --json").stdout).unwrap()["state"].clone();
    let runner = Background(without_locks(sandbox.command("resume s --quiet")).spawn().unwrap());
    wait_until("it runs", || state() == "running");
    assert!(fs::File::open(sandbox.path("s/chain-0/lock")).unwrap().try_lock().is_ok());
    assert_eq!(run("resume s").status.code(), Some(2));
    drop(runner);
    assert_eq!(state(), "lost");
    assert!(run(&format!("resume s --iterations {}", furthest_row(&sandbox, "s") + 5)).status.success());
    assert_as_if_unbroken(&sandbox, "s", "");
}
