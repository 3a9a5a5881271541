//! Every learner, killed at random points and resumed on other thread counts, gives the unbroken run.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Trains each of `variants` of `method`, and compares what `commands` print; `#` stands for the session.
fn killed_equals_unbroken(method: &str, variants: &[&str], commands: &[&str]) {
    let mut random = ChaCha8Rng::seed_from_u64(crc32fast::hash(method.as_bytes()).into());
    for (number, variant) in variants.iter().enumerate() {
        let sandbox = vhmm::sandbox();
        sandbox.write("flat.pcfg", mcmc::FLAT_OR_BINARY).write("a.txt", "a a a\na a a a\nb\na a\n".repeat(6));
        sandbox.write("t.mrg", tig::TREES.repeat(3)).write("new.txt", "a owl often ran\n");
        let train = format!("train {method} {variant} --seed 3 --chains 2");
        // With 0 most kills land in a save; otherwise they leave rows past the checkpoint.
        let every = [0.0, 0.01][number % 2];
        sandbox.ok(&format!("{train} {ENDLESS} --session s --checkpoint-every {every} --prepare"));
        let saved = || fs::read(sandbox.path("s/chain-0/checkpoint")).ok();
        for (threads, lets_it_save) in [(2, true), (3, false), (1, true), (3, true)] {
            let before = saved();
            let mut runner = sandbox.spawn(&format!("resume s --threads {threads}"));
            wait_until("it has saved", || !lets_it_save || saved().is_some_and(|now| Some(now) != before));
            // This picks the point of the kill; any point must do.
            std::thread::sleep(Duration::from_micros(random.random_range(0..25_000)));
            send(&runner, Signal::KILL);
            assert_eq!(runner.0.wait().unwrap().signal(), Some(Signal::KILL.as_raw()), "{train}");
            assert_eq!(standing(&status(&sandbox, "s")), "lost");
        }
        // Twice as far, so that both runs tally the same second half.
        let total = 2 * furthest_row(&sandbox, "s") + 2;
        let resumed = sandbox.ok(&format!("resume s --threads 2 --iterations {total}"));
        assert!(!resumed.stderr.contains("damaged"), "{train}: {resumed:?}");
        sandbox.ok(&format!("{train} --session unbroken --threads 1 --iterations {total}"));

        let trace = timeless_trace(&sandbox, "s");
        assert_eq!(trace.len() as u64, 1 + 2 * total, "{train}");
        assert!(trace == timeless_trace(&sandbox, "unbroken"), "{train}: the trace");
        for command in commands {
            let [one, other] = ["s", "unbroken"].map(|name| sandbox.ok(&command.replace('#', name)).stdout);
            assert!(!one.is_empty() && one == other, "{train}: {command}");
        }
    }
}

const SAMPLERS: [&str; 4] = ["--sampler gibbs", "--sampler mh", "--sampler slice", "--sampler gibbs-slice"];
const SAMPLES: [&str; 2] = ["export # samples --chain 0", "export # samples --chain 1"];

#[test]
fn em() {
    let method = "em g.pcfg c.txt --holdout c.txt --tolerance 0";
    killed_equals_unbroken(method, &["", "--jitter 1"], &["export # grammar"]);
}

#[test]
fn mcmc() {
    let method = "mcmc flat.pcfg a.txt --alpha 0.3 --holdout a.txt --keep-samples";
    let commands = [SAMPLES, ["export # trees", "export # grammar --intervals"]].concat();
    killed_equals_unbroken(method, &SAMPLERS, &commands);
}

#[test]
fn hdp() {
    let method = "hdp c.txt --symbols 5 --holdout c.txt --keep-samples";
    killed_equals_unbroken(method, &SAMPLERS, &[SAMPLES, ["export # trees", "export # grammar"]].concat());
}

#[test]
fn vhmm() {
    let variants = [
        "w.tsv --holdout w.tsv --emission dirichlet",
        "w.tsv --holdout w.tsv --emission spelling --init classes",
        "n.csv --holdout n.csv --emission gaussian",
        "n.csv --holdout n.csv --emission gaussian-shared --init random",
    ];
    let commands = [SAMPLES[0], SAMPLES[1], "export # states --json"];
    killed_equals_unbroken("vhmm --keep-samples", &variants, &commands);
}

#[test]
fn tig() {
    let method = "tig t.mrg --latent-grammars 1 --holdout t.mrg --keep-samples";
    let commands = [&SAMPLES[..], &["export # trees", "export # grammar", "parse # new.txt --json"]].concat();
    killed_equals_unbroken(method, &["", "--no-insertion"], &commands);
}
