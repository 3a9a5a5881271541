//! The toy model of Uchiumi and Mochihashi. It needs no outside data, but takes too long for every run.

use serde_json::Value;

use crate::espalier;

#[test]
#[ignore = "slow"]
fn the_toy_model_is_found_from_random_states() {
    let folder = tempfile::tempdir().unwrap();
    let text = include_str!("../../grammars/toy.tsv");
    std::fs::write(folder.path().join("toy.tsv"), text).unwrap();
    espalier(
        folder.path(),
        "train vhmm toy.tsv --states 10 --init random --iterations 100 --seed 1 --session run",
    );
    let scores: Value =
        serde_json::from_str(&espalier(folder.path(), "eval tags toy.tsv run --json")).unwrap();
    assert!(scores["many_to_one"].as_f64().unwrap() >= 0.83, "{scores}");

    let labelled = espalier(folder.path(), "export run states");
    let cells = |row: &str| row.split('\t').map(str::to_owned).collect::<Vec<_>>();
    let rows: Vec<_> = labelled.lines().filter(|row| !row.is_empty()).map(cells).collect();
    let size = |state: usize| rows.iter().filter(|row| row[1] == state.to_string()).count();
    assert!((5..=6).contains(&(0..20).filter(|&state| size(state) * 100 > rows.len()).count()));
    // The last symbol comes only after a pair of states.
    let fours: Vec<_> = rows.iter().filter(|row| row[0] == "e").collect();
    assert!(fours.iter().filter(|row| row[2] == "2").count() * 10 > fours.len() * 9);
}
