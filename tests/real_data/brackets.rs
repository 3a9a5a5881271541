//! `eval brackets` against EVALB's own sample, and against EVALB itself.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::{data, espalier};

const SUMMARY: [(&str, &str); 12] = [
    ("Number of sentence", "sentences"),
    ("Number of Error sentence", "errors"),
    ("Number of Skip  sentence", "skipped"),
    ("Number of Valid sentence", "valid"),
    ("Bracketing Recall", "recall"),
    ("Bracketing Precision", "precision"),
    ("Bracketing FMeasure", "f1"),
    ("Complete match", "complete_match"),
    ("Average crossing", "average_crossing"),
    ("No crossing", "no_crossing"),
    ("2 or less crossing", "two_or_fewer_crossing"),
    ("Tagging accuracy", "tagging_accuracy"),
];
const COUNTS: [&str; 6] = ["matched", "gold_brackets", "test_brackets", "crossing", "words", "correct_tags"];

/// `report` is what EVALB printed.
fn assert_same(ours: &Value, report: &str, case: &str) {
    let (table, summary) = report.split_once("=== Summary ===").expect(report);
    let rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row.len() == 12 && row[0].parse::<usize>().is_ok()).collect();
    let sentences = ours["by_sentence"].as_array().unwrap();
    assert_eq!(rows.len(), sentences.len(), "{case}");
    for (theirs, ours) in rows.iter().zip(sentences) {
        let status = ["valid", "error", "skipped"][theirs[2].parse::<usize>().unwrap()];
        let length = ours["length"].to_string();
        let same_counts = status != "valid" || COUNTS.map(|key| ours[key].to_string()) == theirs[5..11];
        assert!(ours["status"] == status && length == theirs[1] && same_counts, "{case}\n{theirs:?}\n{ours}");
    }
    let (all, short) = summary.split_once("-- len").unwrap();
    for (theirs, ours) in [(all, ours), (short, &ours["within_cutoff"])] {
        let figures: Vec<_> = theirs.lines().skip(1).filter_map(|line| line.split_once('=')).collect();
        assert!(figures.len() >= SUMMARY.len() - 1);
        for (name, figure) in figures {
            let (_, key) = SUMMARY.iter().find(|(known, _)| *known == name.trim()).unwrap();
            let difference = ours[key].as_f64().unwrap() - figure.trim().parse::<f64>().unwrap();
            assert!(difference.abs() < 0.005_001, "{case}: {key} is {}, not {figure}", ours[key]);
        }
    }
}

fn scores(folder: &Path, arguments: &str) -> Value {
    serde_json::from_str(&espalier(folder, &format!("eval brackets {arguments} --json --sentences"))).unwrap()
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn the_sample_gives_its_published_result() {
    let folder = data("data/evalb");
    let expected = fs::read_to_string(folder.join("sample.rsl")).unwrap();
    assert_same(&scores(&folder, "sample.gld sample.tst --params sample.prm"), &expected, "sample");
}

/// A tree with other labels, tags, words and brackets, the more so the higher the `rate`.
fn corrupt(tree: &str, rate: f64, random: &mut ChaCha8Rng) -> String {
    const LABELS: [&str; 10] = ["NP", "VP", "ADVP", "PRT", "TOP", "NP-SBJ", "S=2", "-X-", "ADVP|PRT", ","];
    const TAGS: [&str; 9] = ["NN", "NNS", "VB", "PRT", "ADVP", "NN-X", "NN", "VBD", ","];
    let spaced = tree.replace(')', " )");
    let mut pieces = spaced.split_whitespace().peekable();
    let mut stack: Vec<(&str, Vec<String>)> = vec![("", Vec::new())];
    while let Some(piece) = pieces.next() {
        let made = if piece == ")" {
            let (label, mut children) = stack.pop().unwrap();
            while random.random_bool(rate) {
                let start = random.random_range(0..children.len());
                let end = random.random_range(start..children.len());
                let phrase =
                    format!("({} {})", LABELS.choose(random).unwrap(), children[start..=end].join(" "));
                children.splice(start..=end, [phrase]);
            }
            if random.random_bool(rate / 4.0) {
                children.push("(NP (-NONE- *))".into());
            }
            let label = if random.random_bool(rate) { LABELS.choose(random).unwrap() } else { label };
            let is_dissolved = stack.len() > 1 && random.random_bool(rate);
            if is_dissolved { children } else { vec![format!("({label} {})", children.join(" "))] }
        } else if let Some(word) = pieces.next_if(|next| !next.starts_with('(')) {
            pieces.next();
            let tag = if random.random_bool(rate / 8.0) { TAGS.choose(random).unwrap() } else { &piece[1..] };
            let tag = if word == "'" && random.random_bool(rate) {
                ["POS", "''", ":"].choose(random).unwrap()
            } else {
                tag
            };
            let word =
                if random.random_bool(rate / 40.0) { ["The", "a"].choose(random).unwrap() } else { word };
            vec![format!("({tag} {word})")]
        } else {
            stack.push((&piece[1..], Vec::new()));
            continue;
        };
        stack.last_mut().unwrap().1.extend(made);
    }
    stack[0].1.concat()
}

/// Makes every seventh word a quote, and no other: EVALB miscounts quotes that stand side by side.
fn with_quotes(trees: &str) -> String {
    let mut words = 0;
    let quoted = |piece: &str| match piece.rfind('(') {
        Some(start) => {
            words += 1;
            if words % 7 == 0 { format!("{}(POS ')", &piece[..start]) } else { piece.replace(" ')", " 's)") }
        }
        None => piece.to_owned(),
    };
    trees.split_inclusive(')').map(quoted).collect()
}

#[test]
#[ignore = "needs ESPALIER_DATA and ESPALIER_PEER_EVALB"]
fn every_sentence_scores_as_in_evalb() {
    let evalb = env::var_os("ESPALIER_PEER_EVALB").expect("set ESPALIER_PEER_EVALB to the program evalb");
    let scratch = tempfile::tempdir().unwrap();
    let collins = fs::read_to_string(data("data/evalb/COLLINS.prm")).unwrap();
    let compare = |gold: &str, test: &str, case: &str| {
        let write = |name, text: &str| fs::write(scratch.path().join(name), text).unwrap();
        write("gold", gold);
        write("test", test);
        for more in [
            "",
            "LABELED 0\nCUTOFF_LEN 15\nDELETE_LABEL_FOR_LENGTH ,\nEQ_WORD the The",
            "QUOTE_LABEL POS\nQUOTE_LABEL ''\nQUOTE_LABEL :",
            "EQ_LABEL NP VP\nEQ_LABEL VP S\nEQ_LABEL NN NNS\nDELETE_LABEL PRT",
        ] {
            write("p.prm", &format!("{collins}\nMAX_ERROR 9999\n{more}\n"));
            let mut peer = Command::new(&evalb);
            let report = peer.args(["-p", "p.prm", "gold", "test"]).current_dir(&scratch).output().unwrap();
            let flag = if more.is_empty() { "--keep-going" } else { "--params p.prm" };
            let ours = scores(scratch.path(), &format!("gold test {flag}"));
            assert_same(&ours, &String::from_utf8_lossy(&report.stdout), &format!("{case} with {more:?}"));
        }
    };
    let gold = fs::read_to_string(data("data/wsj/dev.mrg")).unwrap();
    if let Some(parses) = env::var_os("ESPALIER_PEER_PARSES") {
        compare(&gold, &fs::read_to_string(parses).unwrap(), "the parser's output");
    }
    let gold = with_quotes(&gold);
    for seed in 0..20 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut corrupted = |rate, skips| -> String {
            let line =
                |tree| if random.random_bool(skips) { String::new() } else { corrupt(tree, rate, random) };
            gold.lines().map(line).map(|line| line + "\n").collect()
        };
        let (gold, test) = (corrupted(0.05, 0.0), corrupted(0.02 * (seed + 1) as f64, 0.02));
        compare(&gold, &test, &format!("seed {seed}"));
    }
}
