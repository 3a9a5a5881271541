//! Trained on one in five normal HDFS logs, a vHMM ranks abnormal logs below other normal ones.

use std::fs;
use std::path::Path;

use crate::{data, espalier};

/// The log-probability of each log, and that per token.
fn scores(folder: &Path, file: &str) -> [Vec<f64>; 2] {
    let score = |line: &str| {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let total = row["log_probability"].as_f64().unwrap();
        (total, total / row["tokens"].as_f64().unwrap())
    };
    <(Vec<_>, Vec<_>)>::from_iter(espalier(folder, &format!("score run {file} --json")).lines().map(score))
        .into()
}

/// The share of pairs in which the abnormal log scores lower. A tie counts half.
fn area_under_curve(normal: &[f64], abnormal: &[f64]) -> f64 {
    let pairs =
        normal.iter().flat_map(|normal| abnormal.iter().map(move |abnormal| normal.total_cmp(abnormal)));
    pairs.map(|order| f64::from(order as i8 + 1) / 2.0).sum::<f64>() / (normal.len() * abnormal.len()) as f64
}

/// By log-probability and by that per token, with `ending` added to every log.
fn areas(ending: &str) -> [f64; 2] {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let copy = |kind: &str, file: &str, keeps: fn(usize) -> bool| {
        let text = fs::read_to_string(data(&format!("data/logs/hdfs-{kind}.txt"))).unwrap();
        let kept = text.lines().zip(1..).filter(|&(_, number)| keeps(number));
        fs::write(folder.join(file), kept.map(|(log, _)| format!("{log}{ending}\n")).collect::<String>())
            .unwrap();
    };
    copy("normal", "train.txt", |number| number % 5 == 1);
    copy("normal", "normal.txt", |number| number % 5 == 0);
    copy("abnormal", "abnormal.txt", |_| true);
    espalier(folder, "train vhmm train.txt --session run --seed 1 --iterations 20");
    let (normal, abnormal) = (scores(folder, "normal.txt"), scores(folder, "abnormal.txt"));
    let areas = [0, 1].map(|measure| area_under_curve(&normal[measure], &abnormal[measure]));
    println!("ending {ending:?}: {areas:.3?}");
    areas
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn abnormal_logs_score_lower() {
    let [_, per_token] = areas("");
    assert!(per_token > 0.75, "{per_token}");
}

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn an_end_token_exposes_logs_that_stop_early() {
    let [_, per_token] = areas(" END");
    assert!(per_token > 0.98, "{per_token}");
}
