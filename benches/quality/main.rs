//! How well `train vhmm` recovers gold labels, and `train tig` gold trees, as Markdown tables.
//!
//! `ESPALIER_DATA` is the folder that holds `data/pos/`, `data/sensors/` and `data/wsj/`. Words on the command line narrow
//! the choice: `cargo bench --bench quality -- sensors gaussian 100`, or
//! `-- en ja variable classes orders`, or `-- trees default 1`.

mod sensors;
mod trees;
mod words;

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

fn main() -> Result<()> {
    let Some(root) = std::env::var_os("ESPALIER_DATA") else {
        println!("quality not measured: set ESPALIER_DATA");
        return Ok(());
    };
    let asked = Asked(std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect());
    let data = Path::new(&root).join("data");
    if asked.has("trees") || asked.0.is_empty() {
        trees::table(&data, &asked)?;
    }
    if !asked.has("sensors") && !asked.has("trees") {
        words::table(&data, &asked)?;
    }
    if asked.has("sensors") || asked.0.is_empty() {
        sensors::table(&data, &asked)?;
    }
    Ok(())
}

/// The words of the command line.
struct Asked(Vec<String>);

impl Asked {
    fn has(&self, name: &str) -> bool {
        self.0.iter().any(|word| word == name)
    }

    /// The options that are named, or all of them if none is.
    fn among<'a>(&self, options: &[&'a str]) -> Vec<&'a str> {
        let named: Vec<_> = options.iter().copied().filter(|option| self.has(option)).collect();
        if named.is_empty() { options.to_vec() } else { named }
    }
}

#[derive(Deserialize)]
struct Scores {
    many_to_one: f64,
    v_measure: f64,
    states: usize,
}

/// A finished training run, deleted when it is dropped.
struct Session(tempfile::TempDir);

impl Session {
    fn train(data: &Path, flags: &[&str]) -> Result<Self> {
        Self::of("vhmm", data, flags)
    }

    fn of(method: &str, data: &Path, flags: &[&str]) -> Result<Self> {
        let session = Self(tempfile::tempdir()?);
        output(espalier(["train", method]).arg(data).args(flags).arg("--session").arg(session.path()))?;
        Ok(session)
    }

    fn path(&self) -> std::path::PathBuf {
        self.0.path().join("session")
    }

    /// Of the most frequent states. `flags` say how to read `gold`.
    fn scores(&self, gold: &Path, flags: &[&str]) -> Result<Scores> {
        let extension = gold.extension().filter(|&end| end == "csv").unwrap_or(OsStr::new("tsv"));
        let states = self.0.path().join("states").with_extension(extension);
        output(espalier(["export"]).arg(self.path()).args(["states", "-o"]).arg(&states))?;
        let scores = output(espalier(["eval", "tags", "--json"]).arg(gold).arg(states).args(flags))?;
        Ok(serde_json::from_str(&scores)?)
    }
}

fn espalier<const N: usize>(arguments: [&str; N]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_espalier"));
    command.args(arguments);
    command
}

fn output(command: &mut Command) -> Result<String> {
    let finished = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(finished.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&finished.stderr));
    Ok(String::from_utf8(finished.stdout)?)
}
