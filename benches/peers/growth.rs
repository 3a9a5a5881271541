//! Processor time and peak memory of whole commands, on real data and on ten times as much.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::process::{Finished, run};

/// Makes an input of some multiple of the usual size, from the text of a file.
type Grow = fn(&str, usize) -> String;

/// The arguments, in which `DATA` is the folder of data; the file to grow; how.
const CASES: &[(&str, &str, Grow)] = &[
    ("check in.pcfg", "cases/em/dense10/grammar.pcfg", alternatives),
    ("estimate in.mrg", "data/wsj/train.mrg", str::repeat),
    ("parse DATA/cases/em/unigram/grammar.pcfg in.txt", "cases/em/unigram/corpus.txt", varied),
    ("score DATA/cases/em/dense10/grammar.pcfg in.txt", "cases/em/dense10/corpus.txt", lengthened),
    (
        "train em DATA/cases/em/unigram/grammar.pcfg in.txt --iterations 50",
        "cases/em/unigram/corpus.txt",
        varied,
    ),
    (
        "train mcmc DATA/cases/em/unigram/grammar.pcfg in.txt --iterations 5",
        "cases/em/unigram/corpus.txt",
        varied,
    ),
    ("train hdp in.txt --iterations 5", "cases/em/dense10/corpus.txt", varied),
    ("train vhmm in.tsv --iterations 2", "data/pos/en.tsv", str::repeat),
    ("train tig in.mrg --iterations 4", "data/wsj/train.mrg", str::repeat),
];

pub fn table(data: &Path) -> Result<()> {
    println!("\n| Command | Seconds | Tenfold | Peak MB | Tenfold |\n|---|--:|--:|--:|--:|");
    for &(arguments, file, grow) in CASES {
        let measure = |times| -> Result<Finished> {
            let (scratch, words) = (tempfile::tempdir()?, arguments.split(' '));
            let input = words.clone().find(|word| word.starts_with("in.")).unwrap_or_default();
            fs::write(scratch.path().join(input), grow(&fs::read_to_string(data.join(file))?, times))?;
            let words = words.map(|word| word.replace("DATA", &data.to_string_lossy()));
            let mut command = Command::new(env!("CARGO_BIN_EXE_espalier"));
            run(command.current_dir(scratch.path()).args(words).args(["--threads", "1", "--seed", "1"]))
        };
        let (usual, tenfold) = (measure(1)?, measure(10)?);
        println!(
            "| {arguments} | {:.2} | {:.2} | {:.0} | {:.0} |",
            usual.seconds, tenfold.seconds, usual.peak_megabytes, tenfold.peak_megabytes
        );
    }
    Ok(())
}

/// Equal sentences are computed once, so each copy of a line ends in a token of another.
fn varied(text: &str, times: usize) -> String {
    let (lines, tokens): (Vec<_>, Vec<_>) = (text.lines().collect(), text.split_whitespace().collect());
    let copies = lines.iter().cycle().take(times * lines.len()).zip(tokens.iter().cycle());
    copies.map(|(line, token)| format!("{line} {token}\n")).collect()
}

/// Eight sentences, each of one line or of several joined.
fn lengthened(text: &str, times: usize) -> String {
    text.lines().collect::<Vec<_>>().chunks(times).take(8).map(|lines| lines.join(" ") + "\n").collect()
}

/// A grammar of 20,000 rules at the usual size.
fn alternatives(_: &str, times: usize) -> String {
    (0..10_000 * times).map(|rule| format!("S -> A{rule} 'b'\nA{rule} -> 'w{rule}'\n")).collect()
}
