//! The experiment of Takei, Makino and Takagi, "Split Position Slice Sampler": the test log-likelihood of
//! `train hdp` on the brackets example, against sweeps and against seconds, as Markdown tables.
//!
//! Words on the command line change it: `cargo bench --bench slicing -- seeds=10 sweeps=1000 symbols=20 gibbs`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

/// A sliced chain gets this many times the sweeps, so that it lasts about as long.
const SLICED_SWEEPS: usize = 3;

struct Design {
    seeds: usize,
    sweeps: usize,
    symbols: usize,
    samplers: Vec<&'static str>,
}

/// For each sweep.
struct Run {
    seconds: Vec<f64>,
    scores: Vec<f64>,
}

fn main() -> Result<()> {
    let design = Design::asked()?;
    let mut runs: Vec<Vec<Run>> = design.samplers.iter().map(|_| Vec::new()).collect();
    // The samplers take turns, so that a change in the machine's load falls on all of them.
    for seed in 1..=design.seeds {
        for (sampler, runs) in design.samplers.iter().zip(&mut runs) {
            runs.push(design.run(sampler, seed)?);
        }
    }
    let Design { seeds, symbols, sweeps, .. } = design;
    println!("Test log-likelihood with {symbols} symbols: the mean of {seeds} seeds, and its 95% interval.");

    design.heading("Sweeps");
    for sweep in ladder(1.0, (sweeps * SLICED_SWEEPS) as f64) {
        row(&sweep.to_string(), &runs, |run| run.scores.get(sweep as usize - 1).copied());
    }
    design.heading("Seconds");
    let longest = runs.iter().flatten().filter_map(|run| run.seconds.last().copied()).fold(0.0, f64::max);
    for time in ladder(longest / 100.0, longest) {
        row(&time.to_string(), &runs, |run| {
            let done = run.seconds.partition_point(|&seconds| seconds <= time);
            (1..run.seconds.len()).contains(&done).then(|| run.scores[done - 1])
        });
    }
    design.heading("Cost");
    row("ms a sweep", &runs, |run| Some(1000.0 * run.seconds.last()? / run.seconds.len() as f64));
    Ok(())
}

impl Design {
    fn asked() -> Result<Self> {
        let mut design = Self { seeds: 50, sweeps: 100, symbols: 12, samplers: vec!["mh", "slice"] };
        for word in std::env::args().skip(1).filter(|word| !word.starts_with('-')) {
            let (name, number) = word.split_once('=').unwrap_or((&word, ""));
            match (name, number.parse()) {
                ("seeds", Ok(seeds @ 1..)) => design.seeds = seeds,
                ("sweeps", Ok(sweeps @ 1..)) => design.sweeps = sweeps,
                ("symbols", Ok(symbols)) => design.symbols = symbols,
                ("gibbs", _) => design.samplers.extend(["gibbs", "gibbs-slice"]),
                _ => bail!("cannot read `{word}`; give seeds=N, sweeps=N, symbols=N or gibbs"),
            }
        }
        Ok(design)
    }

    /// The same chain twice, so that scoring the test sentences is not in the time.
    fn run(&self, sampler: &str, seed: usize) -> Result<Run> {
        Ok(Run {
            seconds: self.traced(sampler, seed, &[], "seconds")?,
            scores: self.traced(sampler, seed, &["--holdout=brackets-test.txt"], "holdout_log_likelihood")?,
        })
    }

    fn traced(&self, sampler: &str, seed: usize, flags: &[&str], column: &str) -> Result<Vec<f64>> {
        let scratch = tempfile::tempdir()?;
        let session = scratch.path().join("session");
        let sweeps = self.sweeps * if sampler.ends_with("slice") { SLICED_SWEEPS } else { 1 };
        let train = format!(
            "train hdp brackets.txt --threads 1 --sampler {sampler} --symbols {} --seed {seed} --iterations {sweeps}",
            self.symbols
        );
        let finished = Command::new(env!("CARGO_BIN_EXE_espalier"))
            .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars"))
            .args(train.split(' ').chain(flags.iter().copied()).chain(["--session"]))
            .arg(&session)
            .output()?;
        ensure!(finished.status.success(), "{train} failed:\n{}", String::from_utf8_lossy(&finished.stderr));
        let mut trace = csv::Reader::from_path(session.join("chain-0/trace.csv"))?;
        let place = trace.headers()?.iter().position(|name| name == column).context("a column is missing")?;
        trace.records().map(|row| Ok(row?[place].parse()?)).collect()
    }

    fn heading(&self, first: &str) {
        println!("\n| {first} | {} |", self.samplers.join(" | "));
        println!("|--:|{}", "--:|".repeat(self.samplers.len()));
    }
}

/// 1, 2, 3, 5, 10, 20 and so on, at any scale.
fn ladder(from: f64, to: f64) -> impl Iterator<Item = f64> {
    let rungs = (0..12).flat_map(|power| [1.0, 2.0, 3.0, 5.0].map(|digit| digit * 10f64.powi(power) / 1e4));
    rungs.filter(move |rung| (from..=to).contains(rung))
}

/// A cell is empty unless every seed has a value for it.
fn row(label: &str, runs: &[Vec<Run>], value: impl Fn(&Run) -> Option<f64>) {
    let cell = |runs: &Vec<Run>| runs.iter().map(&value).collect::<Option<Vec<f64>>>().map(interval);
    let cells: Vec<String> = runs.iter().map(|runs| cell(runs).unwrap_or_default()).collect();
    if cells.iter().any(|cell| !cell.is_empty()) {
        println!("| {label} | {} |", cells.join(" | "));
    }
}

/// By the normal approximation, which is too narrow for a handful of seeds.
fn interval(values: Vec<f64>) -> String {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    if values.len() == 1 {
        return format!("{mean:.2}");
    }
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    format!("{mean:.2} ± {:.2}", 1.96 * (variance / count).sqrt())
}
