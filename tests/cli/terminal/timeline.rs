//! View 3 on runs that are really training.

use super::{Endless, Terminal};
use crate::support::{Sandbox, wait_until};

fn band(terminal: &Terminal, name: &str) -> String {
    terminal.screen().lines().filter(|line| line.starts_with(&format!("│ {name} "))).collect()
}

#[test]
fn the_timeline_changes_while_a_run_trains_and_rests_when_it_stops() {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", "a b c a c b b a c a\n".repeat(6));
    sandbox.ok("train vhmm c.txt --session run --iterations 100000000 --seed 1 --detach");
    let run = Endless(&sandbox);
    let mut terminal = Terminal::open(&sandbox, "watch run");
    terminal.wait_for("% sure");
    let labels = |terminal: &Terminal| ["state", "order", "sure"].map(|name| band(terminal, name));
    let first = labels(&terminal);
    wait_until("the labels change", || labels(&terminal) != first);
    assert!(band(&terminal, "token").contains("a b c a c b b a c a │ a b"), "{}", terminal.screen());
    terminal.press(" ").wait_for(", stopped");
    assert_eq!(run.status().0, "stopped");
}

#[test]
fn a_timeline_is_two_keys_away() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, "");
    terminal.wait_for("simulated drive");
    terminal.press("n\r").wait_for("V-measure");
    let screen = terminal.screen();
    let session = screen.lines().next().unwrap().split_whitespace().last().unwrap();
    sandbox.ok(&format!("stop sessions/{session}"));
    assert!(screen.contains("steering") && band(&terminal, "gold").contains("cruise"), "{screen}");
}
