//! F1 on new sentences after 1,000 sweeps, and the size of the grammar.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::{Asked, Session, espalier, output};

/// The flags of each model, and the parts of it to parse with.
fn model(name: &str) -> (&'static [&'static str], &'static [&'static str]) {
    match name {
        "tsg" => (&["--paper", "--no-insertion"], &["base", "fragments"]),
        "tig" => (&["--paper"], &["fragments"]),
        _ => (&[], &["fragments", "latent", "all"]),
    }
}

pub fn table(data: &Path, asked: &Asked) -> Result<()> {
    let folder = data.join("wsj");
    println!("| Model | Seed | Using | F1 | Initial trees | Auxiliary trees |\n|---|--:|---|--:|--:|--:|");
    for name in asked.among(&["default", "tig", "tsg"]) {
        for seed in asked.among(&["1", "2", "3"]) {
            let (flags, parts) = model(name);
            let session =
                Session::of("tig", &folder.join("train.mrg"), &[flags, &["--seed", seed]].concat())?;
            let listed = output(espalier(["export", "--quiet"]).arg(session.path()).arg("grammar"))?;
            let count = |kind| listed.lines().filter(|line| line.starts_with(kind)).count();
            for part in parts {
                let (f1, initial, auxiliary) =
                    (f1(&session, &folder, part)?, count("initial"), count("auxiliary"));
                println!("| {name} | {seed} | {part} | {f1:.2} | {initial} | {auxiliary} |");
            }
        }
    }
    Ok(())
}

fn f1(session: &Session, folder: &Path, part: &str) -> Result<f64> {
    let parsed = session.0.path().join("parsed.mrg");
    fs::write(
        &parsed,
        output(espalier(["parse", "--using", part]).arg(session.path()).arg(folder.join("dev.txt")))?,
    )?;
    let scores = output(espalier(["eval", "brackets", "--json"]).arg(folder.join("dev.mrg")).arg(parsed))?;
    serde_json::from_str::<Value>(&scores)?["f1"].as_f64().context("no F1 was given")
}
