//! Measures the workbench through a pseudo-terminal: what it sends and spends, and how soon it answers a key.
//!
//! The arguments choose among `idle`, `live` and `keys`. `ESPALIER_BINARY` names another build to measure,
//! and `ESPALIER_DATA` the folder that holds `cases/em/dense30/`.

#[path = "../../examples/pictures/pty.rs"]
mod pty;
mod terminal;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};

use terminal::Terminal;

const WATCHED: Duration = Duration::from_secs(10);
const PRESSES: usize = 41;
/// A fast typist's.
const BETWEEN_KEYS: Duration = Duration::from_millis(80);
const VHMM: &str =
    "vhmm drive.csv --columns=speed,steering,pedal,brake --time-column=time --label-column=label";
const MCMC: &str = "mcmc sound.pcfg sound.txt --chains 4";
const TIG: &str = "tig adverbs.mrg";

struct Place {
    binary: PathBuf,
    folder: tempfile::TempDir,
}

impl Place {
    fn run(&self, arguments: &str) -> Result<()> {
        let output =
            Command::new(&self.binary).args(arguments.split(' ')).current_dir(&self.folder).output()?;
        ensure!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    fn open(&self, arguments: &str) -> Result<Terminal> {
        Terminal::open(&self.binary, self.folder.path(), arguments)
    }
}

fn main() -> Result<()> {
    let binary = std::env::var_os("ESPALIER_BINARY").unwrap_or(env!("CARGO_BIN_EXE_espalier").into());
    let place = Place { binary: std::path::absolute(binary)?, folder: tempfile::tempdir()? };
    place.run("examples .")?;
    let parts: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, measure) in [("idle", idle as fn(&Place) -> Result<()>), ("live", live), ("keys", keys)] {
        if parts.is_empty() || parts.iter().any(|part| part == name) {
            measure(&place)?;
        }
    }
    Ok(())
}

fn traffic_heading(name: &str) {
    println!("\n| {name} | Frames a second | kB a second | % of a core |\n|---|--:|--:|--:|");
}

fn traffic_row(name: &str, terminal: &mut Terminal) -> Result<()> {
    let traffic = terminal.watch(WATCHED)?;
    let (kilobytes, percent) = (traffic.bytes / 1000.0, traffic.processor_seconds * 100.0);
    println!("| {name} | {:.1} | {kilobytes:.1} | {percent:.1} |", traffic.frames);
    Ok(())
}

fn idle(place: &Place) -> Result<()> {
    traffic_heading("Idle");
    place.run(&format!("train {VHMM} --iterations 20 --session rested"))?;
    let mut terminal = place.open("rested sound.pcfg sound.txt")?;
    terminal.press("", "V-measure")?;
    terminal.press("1", "every derivation ends")?;
    for view in ["0", "1", "2", "3", "4"] {
        terminal.press(view, "")?;
        traffic_row(&format!("view {view}"), &mut terminal)?;
    }
    Ok(())
}

fn live(place: &Place) -> Result<()> {
    traffic_heading("Watching");
    for (train, views) in [(MCMC, ["2", "4"]), (VHMM, ["2", "3"]), (TIG, ["2", "4"])] {
        let method = train.split(' ').next().unwrap_or_default();
        place.run(&format!("train {train} --iterations 1000000 --threads 1 --session {method} --detach"))?;
        let watched = place.open(method).and_then(|mut terminal| {
            terminal.press("", "running")?;
            views.into_iter().try_for_each(|view| {
                terminal.press(view, "running")?;
                traffic_row(&format!("`{method}`, view {view}"), &mut terminal)
            })
        });
        place.run(&format!("stop {method}")).and(watched)?;
    }
    Ok(())
}

/// `shown` gives the text by which the effect of a press, counted from 1, is known.
fn key_row(name: &str, terminal: &mut Terminal, key: &str, shown: impl Fn(usize) -> String) -> Result<()> {
    let mut times = Vec::new();
    for press in 1..=PRESSES {
        terminal.wait(BETWEEN_KEYS);
        times.push(terminal.press(key, &shown(press))?.as_secs_f64() * 1000.0);
    }
    times.sort_by(f64::total_cmp);
    println!("| {name} | {:.1} | {:.1} |", times[PRESSES / 2], times[PRESSES - 1]);
    Ok(())
}

fn keys(place: &Place) -> Result<()> {
    println!("\n| Key | Median ms | Slowest ms |\n|---|--:|--:|");
    if let Some(data) = std::env::var_os("ESPALIER_DATA") {
        let grammar = fs::read(Path::new(&data).join("cases/em/dense30/grammar.pcfg"))?;
        fs::write(place.folder.path().join("dense.pcfg"), grammar)?;
        let mut terminal = place.open("dense.pcfg")?;
        terminal.press("", "nonterminals")?;
        key_row("30,000 rules: a line down", &mut terminal, "j", |press| format!("line {} of", press + 1))?;
        terminal.press("e\r\x1b[A#", "column 2 ")?;
        key_row("30,000 rules: typing", &mut terminal, "x", |press| format!("column {} ", press + 2))?;
    }
    for (script, word) in [("Latin", "bear"), ("Japanese", "見ました"), ("Hindi", "भालू")] {
        let line = format!("S -> 'a'{}", format!(" | '{word}'").repeat(300_000 / 9));
        fs::write(place.folder.path().join("long.pcfg"), &line)?;
        let mut terminal = place.open("long.pcfg")?;
        terminal.press("", "nonterminal")?;
        let end = line.chars().count() + 3;
        terminal.press("e\x1b[F #", &format!("column {end} "))?;
        let name = format!("a line of 300,000 characters, {script}: typing at its end");
        key_row(&name, &mut terminal, "x", |press| format!("column {} ", end + press))?;
    }
    fs::write(place.folder.path().join("tiny.pcfg"), "S -> 'a' | 'b'")?;
    fs::write(place.folder.path().join("tiny.txt"), "a\nb\na\n")?;
    place.run("train mcmc tiny.pcfg tiny.txt --iterations 1000000 --threads 1 --session million")?;
    let mut terminal = place.open("million")?;
    terminal.press("", "by iteration")?;
    let axis = |press: usize| ["by iteration", "by time"][press % 2].to_owned();
    key_row("a million trace rows: the other axis", &mut terminal, "x", axis)
}
