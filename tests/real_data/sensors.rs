//! The vHMM on recordings of motion.

use serde_json::Value;

use crate::{data, espalier};

/// What a sticky HDP-HMM with 20 states reaches: many-to-one and V-measure.
const TO_BEAT: [f64; 2] = [0.758, 0.616];

#[test]
#[ignore = "needs ESPALIER_DATA"]
fn exercises_are_told_apart_in_motion_capture() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(data("data/sensors/mocap6.csv"), folder.path().join("mocap6.csv")).unwrap();
    let columns = "--sequence-column seq_id --label-column action_name";
    let flags = "--max-states 20 --iterations 100 --seed 1 --session run";
    espalier(folder.path(), &format!("train vhmm mocap6.csv {columns} {flags}"));
    let scores = espalier(folder.path(), "eval tags mocap6.csv run --label-column action_name --json");
    let scores: Value = serde_json::from_str(&scores).unwrap();
    for (measure, least) in ["many_to_one", "v_measure"].into_iter().zip(TO_BEAT) {
        assert!(scores[measure].as_f64().unwrap() > least, "{scores}");
    }
}
