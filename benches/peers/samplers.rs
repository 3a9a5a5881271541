//! A sweep of the collapsed sampler beside one of Johnson's `py-cfg`, and of the sliced sampler beside that.
//!
//! `ESPALIER_PEER_PYCFG` is the path of that program.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::process::run_on;
use crate::programs::{Program, Unavailable, peer, train};

pub fn compare(cases: &Path) -> Result<()> {
    for case in ["unigram", "syllables", "dense10"] {
        let (folder, name) = (cases.join(case), format!("{case}, mcmc"));
        let ours = sweep(&folder, &name, "mh", "--iterations 20", None)?;
        match py_cfg(&folder) {
            Err(error) if error.is::<Unavailable>() => println!("| {name} | py-cfg | | | | {error} |"),
            theirs => theirs
                .map(|theirs| println!("| {name} | py-cfg | {theirs:.5} | {:.1} | | |", theirs / ours))?,
        }
    }
    let (folder, name, flags) = (cases.join("dense30"), "dense30, mcmc", "--iterations 200 --alpha 0.01");
    let ours = sweep(&folder, name, "mh", flags, None)?;
    sweep(&folder, name, "slice", flags, Some(ours))?;
    if let Ok(blas) = Program::Blas.measure(&folder) {
        println!("| {name} | EM by batched BLAS | {:.5} | {:.1} | | |", blas.seconds, blas.seconds / ours);
    }
    Ok(())
}

/// Prints a row, and returns the seconds of a sweep.
fn sweep(folder: &Path, name: &str, sampler: &str, flags: &str, reference: Option<f64>) -> Result<f64> {
    let measured =
        train(folder, &format!("mcmc grammar.pcfg corpus.txt --seed 1 --sampler {sampler} {flags}"))?;
    let (seconds, last) = (measured.seconds, measured.log_likelihoods[measured.log_likelihoods.len() - 1]);
    let ratio = seconds / reference.unwrap_or(seconds);
    println!(
        "| {name} | espalier, {sampler} | {seconds:.5} | {ratio:.2} | {:.0} | ends at {last:.0} |",
        measured.peak_megabytes
    );
    Ok(seconds)
}

/// It does not time itself, so this is the difference between a run of one sweep and a run of three.
fn py_cfg(folder: &Path) -> Result<f64> {
    let (program, scratch) = (peer("ESPALIER_PEER_PYCFG")?, tempfile::tempdir()?);
    // A prior of 1 on each rule, and no adaptation.
    let rule = |line: &str| line.split_once(' ').map(|(_, rule)| format!("1 1 {rule}\n"));
    let rules: String = fs::read_to_string(folder.join("grammar.lt"))?.lines().filter_map(rule).collect();
    fs::write(scratch.path().join("grammar.lt"), rules)?;
    let time = |sweeps: &str| {
        let (began, mut command) = (Instant::now(), Command::new(&program));
        command.current_dir(scratch.path()).args(["-E", "-n", sweeps, "grammar.lt"]);
        run_on(&mut command, File::open(folder.join("corpus.txt"))?.into())?;
        anyhow::Ok(began.elapsed().as_secs_f64())
    };
    let seconds = (time("3")? - time("1")?) / 2.0;
    ensure!(seconds > 0.0, "py-cfg took no longer for more sweeps");
    Ok(seconds)
}
