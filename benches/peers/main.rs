//! Runs espalier and each available peer in turn on the same input, on one thread, checks that their
//! answers agree, and prints seconds an iteration, ratios and peak memory.
//!
//! `cargo bench -- syllables dense` runs only the cases whose names contain one of the words, and the
//! `PARTS` that are named.
//! `ESPALIER_DATA` is the folder that holds `cases/em/`; `programs.rs` names the peers' variables.
//! To add a row, extend `CASES`. To add a peer, extend `Program`.

mod grammars;
mod growth;
mod lengths;
mod ourselves;
mod parsers;
mod process;
mod programs;
mod samplers;
mod sweep;

use std::env;
use std::path::Path;

use anyhow::{Result, ensure};

use programs::Program::{self, Blas, Espalier, Io};
use programs::{Measurement, Unavailable};

struct Case {
    /// Of its folder in `cases/em/`.
    name: &'static str,
    /// The first is the one that the others are compared with.
    programs: &'static [Program],
}

const FINITE_STATE: &[Program] = &[Espalier, Io];

const CASES: &[Case] = &[
    Case { name: "unigram", programs: FINITE_STATE },
    Case { name: "syllables", programs: FINITE_STATE },
    Case { name: "collocations", programs: FINITE_STATE },
    Case { name: "dense10", programs: &[Espalier, Blas, Io] },
    // `io` is left out: it is slow on dense10, and this has 27 times the binary rules.
    Case { name: "dense30", programs: &[Espalier, Blas] },
];

/// Each takes the folder of data. The first three go on with the table of the cases.
type Part = fn(&Path) -> Result<()>;
const PARTS: [(&str, Part); 7] = [
    ("mcmc", |data| samplers::compare(&data.join("cases/em"))),
    ("vhmm", sweep::compare),
    ("tig", parsers::compare),
    ("threads", |data| ourselves::threads(&data.join("cases/em"))),
    ("engines", ourselves::engines),
    ("lengths", lengths::table),
    ("growth", growth::table),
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
    for (name, part) in PARTS {
        if words.is_empty() || words.iter().any(|word| word == name) {
            part(Path::new(&data))?;
        }
    }
    ensure!(agreed, "some answers differ");
    Ok(())
}

/// Prints the rows of one case, and says whether all answers agree.
fn compare(case: &Case, folders: &Path) -> Result<bool> {
    let folder = folders.join(case.name);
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
