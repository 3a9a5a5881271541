use serde_json::Value;

use crate::{data, espalier};

/// The steps of each sequence that a run makes of the file.
fn lengths(file: &str, flags: &str) -> Vec<usize> {
    let scratch = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(data("data"), scratch.path().join("data")).unwrap();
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
