//! Runs espalier and each available peer in turn on the same input, on one thread, checks that their
//! answers agree, and prints seconds an iteration, ratios and peak memory.
//!
//! `cargo bench -- syllables dense` runs only the cases whose names contain one of the words.
//! `ESPALIER_DATA` is the folder that holds `cases/em/`; `programs.rs` names the peers' variables.
//! To add a row, extend `CASES`. To add a peer, extend `Program`.

mod growth;
mod parsers;
mod process;
mod programs;
mod samplers;
mod sweep;

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Result, ensure};

use programs::Program::{self, Blas, Espalier, Io};
use programs::{Measurement, Unavailable};

struct Case {
    name: &'static str,
    input: Input,
    /// The first is the one that the others are compared with.
    programs: &'static [Program],
}

enum Input {
    /// The folder of `cases/em/` with the case's name.
    Folder,
    /// The grammar of that folder, on its corpus joined and repeated into one sequence.
    Joined { folder: &'static str, tokens: usize },
}

const AUTO: Program = Espalier { engine: "auto" };
const FINITE_STATE: &[Program] = &[AUTO, Espalier { engine: "linear" }, Espalier { engine: "chart" }, Io];

const CASES: &[Case] = &[
    Case { name: "unigram", input: Input::Folder, programs: FINITE_STATE },
    Case { name: "syllables", input: Input::Folder, programs: FINITE_STATE },
    Case { name: "collocations", input: Input::Folder, programs: FINITE_STATE },
    Case { name: "dense10", input: Input::Folder, programs: &[AUTO, Blas, Io] },
    // `io` is left out: it is slow on dense10, and this has 27 times the binary rules.
    Case { name: "dense30", input: Input::Folder, programs: &[AUTO, Blas] },
    Case {
        name: "long-100k",
        input: Input::Joined { folder: "syllables", tokens: 100_000 },
        programs: &[AUTO],
    },
    Case {
        name: "long-1m",
        input: Input::Joined { folder: "syllables", tokens: 1_000_000 },
        programs: &[AUTO],
    },
];

fn main() -> Result<()> {
    let Some(data) = env::var_os("ESPALIER_DATA") else {
        println!("nothing measured: set ESPALIER_DATA to the folder that holds cases/em/");
        return Ok(());
    };
    let folders = Path::new(&data).join("cases/em");
    let words: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wanted = |case: &&Case| words.is_empty() || words.iter().any(|word| case.name.contains(word));
    println!(
        "| Case | Program | Seconds an iteration | Ratio | Peak MB | Answers |\n|---|---|--:|--:|--:|---|"
    );
    let mut agreed = true;
    for case in CASES.iter().filter(wanted) {
        agreed &= compare(case, &folders)?;
    }
    if words.is_empty() || words.iter().any(|word| word == "vhmm") {
        sweep::compare(Path::new(&data))?;
    }
    if words.is_empty() || words.iter().any(|word| word == "mcmc") {
        samplers::compare(&folders)?;
    }
    if words.is_empty() || words.iter().any(|word| word == "tig") {
        parsers::compare(Path::new(&data))?;
    }
    if words.is_empty() || words.iter().any(|word| word == "growth") {
        growth::table(Path::new(&data))?;
    }
    ensure!(agreed, "some answers differ");
    Ok(())
}

/// Prints the rows of one case, and says whether all answers agree.
fn compare(case: &Case, folders: &Path) -> Result<bool> {
    let scratch = tempfile::tempdir()?;
    let folder = prepare(case, folders, scratch.path())?;
    let mut first: Option<Measurement> = None;
    let mut agreed = true;
    for program in case.programs {
        let row = format!("| {} | {program} |", case.name);
        let measurement = match program.measure(&folder) {
            Err(error) if error.is::<Unavailable>() => {
                println!("{row} | | | {error} |");
                continue;
            }
            result => result?,
        };
        let (ratio, answers) = match &first {
            None => (1.0, String::new()),
            Some(first) => {
                let difference = measurement.difference_from(first);
                let agrees = difference <= program.precision();
                agreed &= agrees;
                let verdict = if agrees { "agree to" } else { "DIFFER by" };
                (measurement.seconds / first.seconds, format!("{verdict} {difference:.0e}"))
            }
        };
        let Measurement { seconds, peak_megabytes, .. } = measurement;
        println!("{row} {seconds:.5} | {ratio:.1} | {peak_megabytes:.0} | {answers} |");
        first.get_or_insert(measurement);
    }
    Ok(agreed)
}

/// A folder with the case's grammar and `corpus.txt`.
fn prepare(case: &Case, folders: &Path, scratch: &Path) -> Result<PathBuf> {
    let Input::Joined { folder, tokens } = case.input else {
        return Ok(folders.join(case.name));
    };
    let source = folders.join(folder);
    let corpus = fs::read_to_string(source.join("corpus.txt"))?;
    // Whole lines, so that the sequence ends where a sentence may.
    let (mut joined, mut length) = (String::new(), 0);
    for line in corpus.lines().cycle() {
        if length >= tokens {
            break;
        }
        joined.extend([line, " "]);
        length += line.split_whitespace().count();
    }
    fs::write(scratch.join("corpus.txt"), joined)?;
    fs::copy(source.join("grammar.pcfg"), scratch.join("grammar.pcfg"))?;
    Ok(scratch.to_owned())
}
