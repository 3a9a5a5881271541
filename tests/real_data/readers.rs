//! Every file is read as it stands. The counts come from Python's `split`, `re` and `csv`.

use std::collections::HashSet;

use serde_json::Value;

use crate::{data, espalier};

/// The steps of each sequence of the file. Only a run reads tables; `score` is quicker for the rest.
fn lengths(file: &str, flags: &str) -> Vec<usize> {
    let scratch = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(data("data"), scratch.path().join("data")).unwrap();
    if !file.starts_with("sensors/") {
        std::fs::write(scratch.path().join("g.pcfg"), "S -> 'x'").unwrap();
        let scores = espalier(scratch.path(), format!("score g.pcfg data/{file} --json {flags}").trim_end());
        let length = |line| serde_json::from_str::<Value>(line).unwrap()["tokens"].as_u64().unwrap() as usize;
        return scores.lines().map(length).collect();
    }
    let train = format!(
        "train vhmm data/{file} {flags} --session s --iterations 1 --order 1 --max-states 2 --states 2 --init random"
    );
    espalier(scratch.path(), &train.replace("  ", " "));
    let states = espalier(scratch.path(), "export s states --json");
    let length = |line| serde_json::from_str::<Value>(line).unwrap()["states"].as_array().unwrap().len();
    states.lines().map(length).collect()
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn each_file_has_its_sequences_and_steps() {
    for (file, flags, sequences, steps) in [
        ("sensors/car-kia.csv", "--time-column Time(s) --columns Vehicle_speed", 18, 20_115),
        ("sensors/mocap6.csv", "--sequence-column seq_id", 6, 2058),
        ("sensors/occupancy.txt", "--time-column date", 1, 8143),
        ("pos/en.tsv", "", 10000, 162_122),
        ("pos/ja.tsv", "", 10000, 161_040),
        ("pos/zh.tsv", "", 3997, 98_608),
        ("pos/en-ewt-dev.conllu", "", 2001, 25_147),
        ("logs/hdfs-normal.txt", "", 4855, 95_125),
        ("logs/hdfs-abnormal.txt", "", 2000, 33_171),
        ("rna/trna.txt", "--chars", 1415, 105_559),
        ("brent/br-text.txt", "", 9790, 33_377),
        ("brent/br-phono.txt", "", 9790, 33_399),
        ("alice/alice.txt", "", 2791, 29_465),
        ("wsj/dev.txt", "", 260, 5701),
        ("grammars/testeng.yld", "", 5, 29),
        ("grammars/papa.sen", "", 1, 7),
        ("grammars/arith.sen", "", 4, 24),
        ("grammars/atis_sentences.txt", "", 109, 1384),
    ] {
        let lengths = lengths(file, flags);
        assert_eq!((lengths.len(), lengths.iter().sum()), (sequences, steps), "{file}");
    }
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn gold_tags_agree_with_themselves() {
    for file in ["en.tsv", "ja.tsv", "zh.tsv", "en-ewt-dev.conllu"] {
        let scores = espalier(&data("data/pos"), &format!("eval tags {file} {file} --json"));
        let scores: Value = serde_json::from_str(&scores).unwrap();
        assert_eq!(scores["one_to_one"], 1.0, "{file}");
    }
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn each_grammar_has_its_rules_heads_and_symbols() {
    for (file, expected) in [
        ("arith.gr", (23, 5, 36)),
        ("papa.gr", (14, 9, 20)),
        ("atis.cfg", (5517, 549, 17_605)),
        ("toy.cfg", (14, 8, 20)),
        ("basque1.pcfg", (21, 5, 31)),
        ("spanish1.pcfg", (9, 6, 13)),
        ("testengger.lt", (28, 6, 37)),
        ("testengger-bayes.lt", (28, 6, 37)),
    ] {
        let written = espalier(&data("data/grammars"), &format!("convert {file} --to pcfg"));
        let rules: Vec<_> = written.lines().filter_map(|line| line.split_once(" -> ")).collect();
        let heads: HashSet<_> = rules.iter().map(|rule| rule.0).collect();
        // A space follows each symbol, and none the weight.
        let symbols: usize = rules.iter().map(|rule| rule.1.matches(' ').count()).sum();
        assert_eq!((rules.len(), heads.len(), symbols), expected, "{file}");
    }
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn each_treebank_has_its_trees_and_words() {
    let scratch = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(data("data"), scratch.path().join("data")).unwrap();
    std::fs::write(scratch.path().join("all.prm"), "DELETE_LABEL -NONE-\n").unwrap();
    for (file, trees, words) in [
        ("wsj/raw", 3669, 88_120),
        ("wsj/train.mrg", 3396, 81_793),
        ("wsj/dev.mrg", 260, 5701),
        ("evalb/sample.gld", 24, 137),
        ("evalb/sample.tst", 24, 133),
    ] {
        let command = format!("eval brackets data/{file} data/{file} --params all.prm --json");
        let scores: Value = serde_json::from_str(&espalier(scratch.path(), &command)).unwrap();
        assert_eq!([&scores["sentences"], &scores["words"]], [trees, words], "{file}");
    }
}
