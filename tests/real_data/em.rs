//! EM against the traces of other programs, and on one very long sequence.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::{data, espalier};

/// A scratch folder with copies of a case's files.
fn case(name: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in ["grammar.pcfg", "corpus.txt", "expected.csv"] {
        let contents = fs::read(data(&format!("cases/em/{name}/{file}"))).unwrap();
        fs::write(folder.path().join(file), contents).unwrap();
    }
    folder
}

fn log_likelihoods(csv: &str) -> Vec<f64> {
    let mut rows = csv.lines().map(|line| line.split(','));
    let column = rows.next().unwrap().position(|name| name == "log_likelihood").unwrap();
    rows.map(|mut row| row.nth(column).unwrap().parse().unwrap()).collect()
}

fn train(folder: &Path, flags: &str) -> Vec<f64> {
    espalier(folder, &format!("train em grammar.pcfg corpus.txt --session run --tolerance 0 {flags}"));
    log_likelihoods(&espalier(folder, "export run trace"))
}

#[track_caller]
fn assert_agree(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-9 * expected.abs(), "{actual} is not {expected}");
}

fn reproduces(name: &str, engine: &str) {
    let folder = case(name);
    let expected = log_likelihoods(&fs::read_to_string(folder.path().join("expected.csv")).unwrap());
    let trace = train(folder.path(), &format!("--engine {engine} --iterations {}", expected.len()));
    assert_eq!(trace.len(), expected.len());
    trace.into_iter().zip(expected).for_each(|(actual, expected)| assert_agree(actual, expected));
}

macro_rules! traces {
    ($($test:ident: $name:literal on $engine:literal,)*) => {$(
        #[test]
        #[ignore = "needs ESPALIER_DATA"]
        fn $test() {
            reproduces($name, $engine);
        }
    )*};
}

traces! {
    unigram_trace_on_the_linear_engine: "unigram" on "linear",
    unigram_trace_on_the_chart: "unigram" on "chart",
    syllables_trace_on_the_linear_engine: "syllables" on "linear",
    syllables_trace_on_the_chart: "syllables" on "chart",
    collocations_trace_on_the_linear_engine: "collocations" on "linear",
    collocations_trace_on_the_chart: "collocations" on "chart",
    dense10_trace: "dense10" on "auto",
    dense30_trace: "dense30" on "auto",
}

/// The log-probability of the corpus joined into one line and repeated, which it leaves in `corpus.txt`.
fn score_repeated(folder: &Path, tokens: &[&str], copies: usize) -> f64 {
    fs::write(folder.join("corpus.txt"), tokens.repeat(copies).join(" ")).unwrap();
    let output = espalier(folder, "score grammar.pcfg corpus.txt --json --max-memory 1G");
    let line: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(line["tokens"], tokens.len() * copies);
    line["log_probability"].as_f64().unwrap()
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn a_million_tokens_are_scored_and_trained_on_as_one_sequence() {
    let folder = case("syllables");
    let folder = folder.path();
    let corpus = fs::read_to_string(folder.join("corpus.txt")).unwrap();
    let tokens: Vec<&str> = corpus.split_whitespace().collect();
    let copies = 1_000_000usize.div_ceil(tokens.len());

    // The model forgets within far less than one copy, so each further copy costs the same.
    let [once, twice, all] = [1, 2, copies].map(|copies| score_repeated(folder, &tokens, copies));
    assert_agree(all, once + (copies - 1) as f64 * (twice - once));

    let trace = train(folder, "--iterations 3 --max-memory 1G");
    assert_agree(trace[0], all);
    assert!(trace[0] < trace[1] && trace[1] < trace[2], "{trace:?}");
}
