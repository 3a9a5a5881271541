//! How each program is run, and how its answers and its own timing are read.
//!
//! Every time is the median over iterations by the program's own clock, so none includes start-up.
//! The peers report CPU time and espalier wall time, which on a busy machine favours the peers.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fmt};

use anyhow::{Context, Result, ensure};

use crate::process::run;

pub enum Program {
    Espalier,
    /// Mark Johnson's inside-outside program. `ESPALIER_PEER_IO` is the path of its binary.
    Io,
    /// Inside-outside as batched numpy products. `ESPALIER_PEER_BLAS` is the path of a Python script that
    /// takes the case's folder and prints `iteration log-likelihood` lines, then seconds an iteration.
    Blas,
}

pub struct Measurement {
    pub log_likelihoods: Vec<f64>,
    pub seconds: f64,
    pub peak_megabytes: f64,
    /// All that the program printed.
    pub log: String,
}

#[derive(Debug, thiserror::Error)]
#[error("missing: set {0} to its path")]
pub struct Unavailable(&'static str);

impl Program {
    pub fn measure(&self, folder: &Path) -> Result<Measurement> {
        let measurement = match self {
            Self::Espalier => {
                let run = |iterations: f64| {
                    train(
                        folder,
                        &format!("em grammar.pcfg corpus.txt --iterations {iterations:.0} --tolerance 0"),
                    )
                };
                // About two seconds, so that it meets the machine in as many moods as a peer does.
                run((2.0 / run(4.0)?.seconds).clamp(8.0, 2000.0))
            }
            Self::Io => io(folder),
            Self::Blas => blas(folder),
        }?;
        let rows = &measurement.log_likelihoods;
        ensure!(rows.len() > 1 && rows.iter().all(|row| row.is_finite()), "{self} gave the trace {rows:?}");
        Ok(measurement)
    }

    /// The relative difference up to which its answers count as the same.
    pub fn precision(&self) -> f64 {
        match self {
            // It prints six digits.
            Self::Io => 1e-5,
            Self::Espalier | Self::Blas => 1e-9,
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Espalier => write!(formatter, "espalier"),
            Self::Io => write!(formatter, "Johnson's io"),
            Self::Blas => write!(formatter, "batched BLAS"),
        }
    }
}

impl Measurement {
    /// The largest relative difference over the iterations that both have.
    pub fn difference_from(&self, other: &Self) -> f64 {
        let pairs = self.log_likelihoods.iter().zip(&other.log_likelihoods);
        pairs.map(|(ours, theirs)| ((ours - theirs) / theirs).abs()).fold(0.0, f64::max)
    }
}

/// `espalier train`, by default on one thread. The time is that of the second half, after any burn-in.
pub fn train(folder: &Path, arguments: &str) -> Result<Measurement> {
    let scratch = tempfile::tempdir()?;
    train_into(&scratch.path().join("run"), folder, arguments)
}

pub fn train_into(session: &Path, folder: &Path, arguments: &str) -> Result<Measurement> {
    let binary = || Command::new(env!("CARGO_BIN_EXE_espalier"));
    let training = run(binary()
        .current_dir(folder)
        .arg("train")
        .args(arguments.split(' '))
        .args(["--threads", "1"].iter().filter(|_| !arguments.contains("--threads")))
        .arg("--session")
        .arg(session))?;
    let trace = run(binary().args(["export", "--quiet"]).arg(session).arg("trace"))?.output;
    let rows: Vec<&str> = trace.lines().skip(1).collect();
    let elapsed = column(&rows, ',', 2)?;
    Ok(Measurement {
        log_likelihoods: column(&rows, ',', 3)?,
        seconds: median(elapsed[elapsed.len() / 2..].windows(2).map(|pair| pair[1] - pair[0]).collect())?,
        peak_megabytes: training.peak_megabytes,
        log: training.output,
    })
}

fn io(folder: &Path) -> Result<Measurement> {
    let arguments = "-d 1000 -m 2 -n 2 -g grammar.lt corpus.txt".split(' ');
    let finished = run(Command::new(peer("ESPALIER_PEER_IO")?).current_dir(folder).args(arguments))?;
    // A pass is a line of: iteration, temperature, rules, -log P, bits a token, minutes.
    let is_pass = |line: &&str| !line.starts_with('#') && line.split('\t').count() == 6;
    let rows: Vec<&str> = finished.output.lines().filter(is_pass).collect();
    Ok(Measurement {
        log_likelihoods: column(&rows, '\t', 3)?.iter().map(|cost| -cost).collect(),
        seconds: 60.0 * median(column(&rows, '\t', 5)?)?,
        peak_megabytes: finished.peak_megabytes,
        log: finished.output.clone(),
    })
}

fn blas(folder: &Path) -> Result<Measurement> {
    let finished = run(Command::new("python3").arg(peer("ESPALIER_PEER_BLAS")?).arg(folder))?;
    let lines: Vec<&str> = finished.output.lines().collect();
    let (seconds, rows) = lines.split_last().context("the BLAS baseline printed nothing")?;
    Ok(Measurement {
        log_likelihoods: column(rows, ' ', 1)?,
        seconds: seconds.parse()?,
        peak_megabytes: finished.peak_megabytes,
        log: finished.output.clone(),
    })
}

pub fn peer(variable: &'static str) -> Result<PathBuf, Unavailable> {
    env::var_os(variable).and_then(|path| Path::new(&path).canonicalize().ok()).ok_or(Unavailable(variable))
}

fn column(rows: &[&str], separator: char, index: usize) -> Result<Vec<f64>> {
    let number = |row: &str| row.split(separator).nth(index)?.trim().parse().ok();
    rows.iter()
        .map(|row| number(row).with_context(|| format!("no number in field {index} of `{row}`")))
        .collect()
}

fn median(mut values: Vec<f64>) -> Result<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().context("no iteration was timed")
}
