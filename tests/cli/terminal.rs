//! The workbench in a real pseudo-terminal.

pub mod driver;
mod editing;
mod flags;
mod reopening;
mod results;
mod timeline;
mod upgrading;

use std::fs;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::support::{Sandbox, wait_until};
use driver::Terminal;

const SOUND: &str = "S -> S S [0.4] | 'a' [0.6]\n";
const UNSOUND: &str = "S -> S S [0.6] | 'a' [0.4]\n";

fn save_by_rename(sandbox: &Sandbox, text: &str) {
    sandbox.write("g.pcfg.new", text);
    fs::rename(sandbox.path("g.pcfg.new"), sandbox.path("g.pcfg")).unwrap();
}

/// A run that goes on until this is dropped.
struct Endless<'a>(&'a Sandbox);

impl<'a> Endless<'a> {
    fn start(sandbox: &'a Sandbox) -> Self {
        sandbox.write("g.pcfg", SOUND).write("c.txt", "a a a\n".to_owned() + &"a ".repeat(60));
        sandbox.ok("train em g.pcfg c.txt --session run --tolerance 0 --iterations 100000000 --detach");
        Self(sandbox)
    }

    fn status(&self) -> (String, u64) {
        let status = self.0.ok("status run --json").json();
        (status["state"].as_str().unwrap().to_owned(), status["iteration"].as_u64().unwrap())
    }

    fn goes_on(&self) {
        let (_, before) = self.status();
        wait_until("the run has gone further", || self.status().1 > before);
        assert_eq!(self.status().0, "running");
    }
}

impl Drop for Endless<'_> {
    fn drop(&mut self) {
        self.0.run("stop run");
    }
}

#[test]
fn a_save_by_rename_updates_the_verdict_within_a_second() {
    let sandbox = Sandbox::new();
    let terminal = Terminal::open(sandbox.write("g.pcfg", SOUND), "g.pcfg");
    terminal.wait_for("every derivation ends");
    // Every save must arrive. The median is timed, so that one stall of a loaded machine does not count.
    let saves = [(UNSOUND, "66.7% of derivations end"), (SOUND, "every derivation ends")];
    let time = |&(text, verdict): &(&str, &str)| {
        let start = Instant::now();
        save_by_rename(&sandbox, text);
        terminal.wait_for(verdict);
        start.elapsed()
    };
    let mut delays: Vec<_> = saves.iter().cycle().take(5).map(time).collect();
    delays.sort();
    assert!(delays[2] < Duration::from_secs(1), "{delays:?}");
}

#[test]
fn a_broken_grammar_shows_line_column_and_cure_above_the_stale_verdict() {
    let sandbox = Sandbox::new();
    let terminal = Terminal::open(sandbox.write("g.pcfg", SOUND), "g.pcfg");
    terminal.wait_for("every derivation ends");
    save_by_rename(&sandbox, "S -> S A [0.4] | 'a' [0.6]\nA -> 'b [1]\n");
    for expected in
        ["error at line 2, column 6", "✗2 A -> 'b", "→ ", "stale: of the last", "every derivation ends"]
    {
        terminal.wait_for(expected);
    }
    let cure = sandbox.exits(2, "check g.pcfg").stderr;
    let cure = cure.split("help: ").nth(1).unwrap().lines().next().unwrap();
    terminal.wait_for(&cure.chars().take(40).collect::<String>());
}

#[test]
fn the_plot_moves_and_space_stops_and_resumes() {
    let sandbox = Sandbox::new();
    let run = Endless::start(&sandbox);
    let mut terminal = Terminal::open(&sandbox, "watch run");
    wait_until("there is a plot", || !terminal.dots().is_empty());
    let first = terminal.dots();
    wait_until("the plot moves", || terminal.dots() != first);
    terminal.press(" ").wait_for("can be resumed");
    assert_eq!(run.status().0, "stopped");
    terminal.press(" ").wait_for("running");
    run.goes_on();
    terminal.press("q").wait_for("1 run goes on.");
    assert!(terminal.wait_for_exit().success());
    run.goes_on();
}

#[test]
fn closing_the_terminal_ends_the_workbench_and_not_the_run() {
    let sandbox = Sandbox::new();
    let run = Endless::start(&sandbox);
    sandbox.ok("stop run");
    let mut terminal = Terminal::open(&sandbox, "watch run");
    terminal.wait_for("can be resumed");
    // Resumed from the workbench, the runner is its child, and would share its fate.
    terminal.press(" ").wait_for("running");
    terminal.hang_up();
    assert!(terminal.wait_for_exit().success());
    run.goes_on();
}

#[test]
fn a_plot_and_then_the_learned_grammar_are_a_few_keys_from_nothing() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, "");
    terminal.wait_for("Examples");
    terminal.press("jjjn").wait_for("$ espalier train em sessions/examples/bear.pcfg");
    terminal.press("\r").wait_for("converged");
    wait_until("there is a plot", || !terminal.dots().is_empty());
    terminal.press("\r").wait_for("# Learned by chain 0");
    terminal.wait_for("every derivation ends");
}

#[test]
fn the_form_picks_a_file_and_shows_what_the_command_line_refuses() {
    let sandbox = Sandbox::new();
    let mut terminal =
        Terminal::open(sandbox.write("g.pcfg", SOUND).write("data/my words.txt", "a a\n"), "g.pcfg");
    terminal.wait_for("every derivation ends");
    terminal.press("n\rdat\rwor\r").wait_for("g.pcfg 'data/my words.txt' --detach");
    terminal.press("\t\t\t\tmany\r").wait_for("invalid value 'many'");
    terminal.press("\x151\r").wait_for("reached its limit");
}

#[test]
fn nothing_is_sent_while_idle_and_a_signal_restores_the_terminal() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(sandbox.write("g.pcfg", SOUND), "g.pcfg");
    terminal.wait_for("every derivation ends");
    sandbox.write("neighbour.txt", "not the grammar");
    wait_until("a whole second is silent", || {
        let before = terminal.bytes_received();
        std::thread::sleep(Duration::from_millis(1200));
        terminal.bytes_received() == before
    });
    assert!(!terminal.is_restored());
    terminal.signal(Signal::TERM);
    terminal.wait_for_exit();
    wait_until("the terminal is restored", || terminal.is_restored());
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_until_fg() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::in_shell(&sandbox, r#""$0"; echo suspended; read line; fg"#);
    terminal.wait_for("Examples");
    terminal.press("\x1a").wait_for("suspended");
    assert!(terminal.is_restored());
    terminal.press("\r").wait_for("Examples");
    terminal.press("2").wait_for("No runs yet");
    assert!(terminal.press("q").wait_for_exit().success() && terminal.is_restored());
}

#[test]
fn ctrl_z_does_no_harm_where_no_shell_could_resume_it() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, "");
    terminal.wait_for("Examples");
    terminal.press("\x1a2").wait_for("No runs yet");
}

#[test]
fn every_signal_that_ends_it_restores_the_terminal() {
    for signal in [Signal::HUP, Signal::INT, Signal::QUIT] {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::open(&sandbox, "");
        terminal.wait_for("Examples");
        terminal.signal(signal);
        terminal.wait_for_exit();
        wait_until("the terminal is restored", || terminal.is_restored());
    }
}

#[test]
fn without_a_terminal_it_names_the_command_to_use() {
    let sandbox = Sandbox::new();
    assert!(sandbox.write("g.pcfg", SOUND).exits(2, "g.pcfg").stderr.contains("espalier check"));
    assert!(sandbox.exits(2, "chekc g.pcfg").stderr.contains("neither a command nor a file"));
}

#[test]
fn ctrl_c_leaves_no_progress_bar_behind() {
    let sandbox = Sandbox::with("S -> 'a' | 'b'", "a\n");
    let mut terminal =
        Terminal::open(&sandbox, "train em g.pcfg c.txt --tolerance 0 --iterations 1000000000");
    terminal.wait_for("log L");
    terminal.press("\x03").wait_for("Continue with");
    assert!(!terminal.screen().contains("log L"), "{}", terminal.screen());
}
