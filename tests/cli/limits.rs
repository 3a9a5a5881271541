//! Work past the memory limit is refused, with the estimate and the way out.

use std::os::unix::process::CommandExt;

use rustix::process::{Resource, Rlimit, setrlimit};

use crate::support::*;

const NESTING: &str = "S -> S S [0.4] | 'a' [0.6]";

#[track_caller]
fn refuses(sandbox: &Sandbox, arguments: &str, why: &str) {
    let stderr = sandbox.exits(2, &format!("{arguments} --max-memory 20M")).stderr;
    assert!([why, "20 MB", "--max-memory"].iter().all(|part| stderr.contains(part)), "{stderr}");
    assert!(!sandbox.path("sessions").exists());
}

#[test]
fn a_file_that_would_not_fit_is_refused_before_it_is_read() {
    let sandbox = Sandbox::with(NESTING, &"a\n".repeat(200_000));
    sandbox.write("t.mrg", "(S a)\n".repeat(300_000)).write("big.pcfg", "S -> 'a'\n".repeat(100_000));
    sandbox.write("t.csv", "1,2\n3,5\n".repeat(200_000)).write("huge.txt", vec![b'a'; 17 << 20]);
    for arguments in ["score g.pcfg c.txt", "train em g.pcfg c.txt", "train hdp c.txt", "train vhmm t.csv"] {
        refuses(&sandbox, arguments, "needs about");
    }
    for arguments in ["estimate t.mrg", "train tig t.mrg", "eval brackets t.mrg t.mrg", "check big.pcfg"] {
        refuses(&sandbox, arguments, "needs about");
    }
    refuses(&sandbox, "score g.pcfg huge.txt", "reading huge.txt needs at least 51 MB");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, &vec![b'a'; 17 << 20]).unwrap();
    let stderr =
        sandbox.write("c.gz", packed.finish().unwrap()).exits(2, "score g.pcfg c.gz --max-memory 20M").stderr;
    assert!(stderr.contains("unpacks to more than 16 MiB") && stderr.contains("--max-memory"), "{stderr}");
}

#[test]
fn a_long_line_is_refused_by_every_command_that_needs_its_chart() {
    let sandbox = Sandbox::with(NESTING, &"a ".repeat(100_000));
    for command in ["score g.pcfg", "parse g.pcfg", "train em g.pcfg", "train mcmc g.pcfg", "train hdp"] {
        refuses(&sandbox, &format!("{command} c.txt"), "line 1 has 100000 tokens");
    }
    assert!(!sandbox.run("train hdp c.txt").stderr.contains("linear"));
}

#[test]
fn results_that_would_not_fit_are_refused() {
    let sandbox = Sandbox::with(NESTING, &"a ".repeat(60));
    refuses(&sandbox, "parse g.pcfg c.txt --best 100000", "lower --best");
    sandbox.write("c.txt", "a a a a a a a a a a\n".repeat(50_000));
    refuses(&sandbox, "train mcmc g.pcfg c.txt", "500000 tokens");
}

#[test]
fn parses_keep_their_order_from_batch_to_batch() {
    let corpus: String = (0..300).map(|line| "a ".repeat(1 + line % 3) + "\n").collect();
    let lines = Sandbox::with(NESTING, &corpus).ok("parse g.pcfg c.txt --best 10000 --json").json_lines();
    let found = lines.iter().map(|it| (it["line"].as_u64().unwrap(), it["parses"].as_array().unwrap().len()));
    assert!(found.eq((0..300).map(|line| (line + 1, if line % 3 == 2 { 2 } else { 1 }))));
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_the_address_space_lowers_the_default_limit() {
    let sandbox = Sandbox::with(NESTING, &"a ".repeat(10_000));
    let mut command = sandbox.command("score g.pcfg c.txt --threads 1");
    let cap = Rlimit { current: Some(1 << 30), maximum: Some(1 << 30) };
    // SAFETY: it makes one system call, and allocates nothing.
    unsafe { command.pre_exec(move || Ok(setrlimit(Resource::As, cap)?)) };
    let stderr = String::from_utf8(command.output().unwrap().stderr).unwrap();
    assert!(stderr.contains("over the limit of 512 MB"), "{stderr}");
}
