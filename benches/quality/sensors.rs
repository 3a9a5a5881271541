//! Segmentation of motion capture: each Gaussian model, over five seeds.

use std::path::Path;

use anyhow::Result;

use crate::{Asked, Scores, Session};

const COLUMNS: [&str; 4] = ["--sequence-column", "seq_id", "--label-column", "action_name"];
const SEEDS: [&str; 5] = ["1", "2", "3", "4", "5"];

pub fn table(data: &Path, asked: &Asked) -> Result<()> {
    println!("\n| mocap6, median (range) | Sweeps | Many-to-one | V-measure |");
    println!("|---|--:|--:|--:|");
    let recording = data.join("sensors/mocap6.csv");
    for emission in asked.among(&["gaussian", "gaussian-shared"]) {
        for sweeps in asked.among(&["100", "1000"]) {
            let run = |seed| {
                let flags =
                    ["--max-states", "20", "--emission", emission, "--iterations", sweeps, "--seed", seed];
                Session::train(&recording, &[&COLUMNS[..], &flags].concat())?.scores(&recording, &COLUMNS)
            };
            let runs = SEEDS.into_iter().map(run).collect::<Result<Vec<_>>>()?;
            let (many_to_one, v_measure) =
                (spread(&runs, |run| run.many_to_one), spread(&runs, |run| run.v_measure));
            println!("| {emission} | {sweeps} | {many_to_one} | {v_measure} |");
        }
    }
    Ok(())
}

fn spread(runs: &[Scores], measure: fn(&Scores) -> f64) -> String {
    let mut values: Vec<f64> = runs.iter().map(measure).collect();
    values.sort_by(f64::total_cmp);
    format!("{:.3} ({:.3} to {:.3})", values[values.len() / 2], values[0], values[values.len() - 1])
}
