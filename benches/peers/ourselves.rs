//! espalier beside itself: two threads against one, and each engine against the other.
//!
//! The speed of a shared machine drifts, so the two sides take turns, and each keeps its best median.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::grammars::{bear, levels, markov, scrambled, sentences};
use crate::programs::{Measurement, train};

const TURNS: usize = 3;

fn em(folder: &Path, iterations: usize, flags: &str) -> Result<Measurement> {
    train(folder, &format!("em grammar.pcfg corpus.txt --tolerance 0 --iterations {iterations} {flags}"))
}

/// Their answers must agree to within `precision`.
fn in_turn(folder: &Path, sides: [(usize, &str); 2], precision: f64) -> Result<[f64; 2]> {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..TURNS {
        let [first, second] = sides.map(|(iterations, flags)| em(folder, iterations, flags));
        let (first, second) = (first?, second?);
        ensure!(first.difference_from(&second) <= precision, "{sides:?} differ on {}", folder.display());
        best = [best[0].min(first.seconds), best[1].min(second.seconds)];
    }
    Ok(best)
}

pub fn threads(cases: &Path) -> Result<()> {
    println!(
        "\n| Case | One thread, ms | Two threads, ms | Gain | Of two separate runs |\n|---|--:|--:|--:|--:|"
    );
    for (case, iterations) in [("syllables", 300), ("collocations", 300), ("dense30", 8)] {
        let sides = [(iterations, "--threads 1"), (iterations, "--threads 2")];
        let [one, two] = in_turn(&cases.join(case), sides, 0.0)?;
        // Two virtual cores may be one real one. Two runs side by side show what the machine has to give.
        let alone = || em(&cases.join(case), iterations, "--threads 1");
        let [first, second] = std::thread::scope(|scope| {
            [scope.spawn(alone), scope.spawn(alone)]
                .map(|run| run.join().expect("it only waits for a process"))
        });
        let separate = one / first?.seconds + one / second?.seconds;
        println!("| {case} | {:.2} | {:.2} | {:.2} | {separate:.2} |", 1e3 * one, 1e3 * two, one / two);
    }
    Ok(())
}

pub fn folder_with(grammar: &str, corpus: &str) -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("grammar.pcfg"), grammar)?;
    fs::write(folder.path().join("corpus.txt"), corpus)?;
    Ok(folder)
}

pub fn engines(data: &Path) -> Result<()> {
    let read = |file: &str| fs::read_to_string(data.join(file));
    let mut cases = Vec::new();
    for (name, corpus) in [
        ("bear on Alice", sentences(&read("data/alice/alice.txt")?)),
        ("bear on br-text", read("data/brent/br-text.txt")?),
    ] {
        cases.push((name.to_owned(), bear(&corpus), corpus));
    }
    for name in ["unigram", "syllables", "collocations"] {
        let [grammar, corpus] =
            ["grammar.pcfg", "corpus.txt"].map(|file| read(&format!("cases/em/{name}/{file}")));
        cases.push((name.to_owned(), grammar?, corpus?));
    }
    cases.push(("HMM of 20 states, 3 words".to_owned(), markov(20), scrambled(2000, 3)));
    // None of these was among those that the cost model was fitted to.
    for (depth, length) in [(3, 5), (4, 5), (4, 8), (5, 12), (5, 30), (6, 20)] {
        cases.push((format!("{depth} levels, {length} words"), levels(depth, 3), scrambled(1000, length)));
    }
    println!(
        "\n| Case | Linear, ms | Chart, ms | Chart / linear | auto takes | auto / better |\n|---|--:|--:|--:|---|--:|"
    );
    for (name, grammar, corpus) in cases {
        let folder = folder_with(&grammar, &corpus)?;
        let [linear, chart] = in_turn(folder.path(), [(16, "--engine linear"), (8, "--engine chart")], 1e-9)?;
        let is_linear = em(folder.path(), 4, "--engine auto")?.log.contains("the linear engine");
        let (chosen, auto) = if is_linear { ("linear", linear) } else { ("chart", chart) };
        let (ratio, behind) = (chart / linear, auto / linear.min(chart));
        println!(
            "| {name} | {:.2} | {:.2} | {ratio:.1} | {chosen} | {behind:.2} |",
            1e3 * linear,
            1e3 * chart
        );
    }
    Ok(())
}
