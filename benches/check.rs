//! Times `espalier check` from start to exit, on the examples and on two large grammars.
//!
//! `ESPALIER_DATA` is the folder that holds `data/wsj/train.mrg` and `cases/em/dense30/`.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};

const BINARY: &str = env!("CARGO_BIN_EXE_espalier");
const RUNS: usize = 11;

fn main() -> Result<()> {
    println!("| Grammar | Median ms of `check` | Target ms |\n|---|--:|--:|");
    let examples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars"))?;
    let mut examples = examples.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    examples.sort();
    for example in examples.iter().filter(|path| path.extension().is_some_and(|end| end == "pcfg")) {
        row(&example.file_stem().unwrap_or_default().to_string_lossy(), example, 10)?;
    }
    let Some(data) = std::env::var_os("ESPALIER_DATA") else {
        println!("large grammars not measured: set ESPALIER_DATA");
        return Ok(());
    };
    let scratch = tempfile::tempdir()?;
    let (treebank, wsj) = (Path::new(&data).join("data/wsj/train.mrg"), scratch.path().join("wsj.pcfg"));
    let mut estimate = Command::new(BINARY);
    estimate.args(["estimate", "--quiet"]).arg(treebank).stdout(File::create(&wsj)?);
    ensure!(estimate.status()?.success(), "{estimate:?} failed");
    row("wsj", &wsj, 1000)?;
    row("dense30", &Path::new(&data).join("cases/em/dense30/grammar.pcfg"), 1000)
}

fn row(name: &str, grammar: &Path, target: u32) -> Result<()> {
    let mut check = Command::new(BINARY);
    check.arg("check").arg(grammar).stdout(Stdio::null()).stderr(Stdio::null());
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        // 1 is the verdict on an unsound grammar.
        ensure!(matches!(check.status()?.code(), Some(0 | 1)), "{check:?} failed");
        times.push(start.elapsed());
    }
    times.sort();
    println!("| {name} | {:.1} | {target} |", times[RUNS / 2].as_secs_f64() * 1000.0);
    Ok(())
}
