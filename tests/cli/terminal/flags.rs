//! The flags of every command, given to the workbench.

use super::SOUND;
use super::driver::Terminal;
use crate::support::Sandbox;

#[test]
fn a_run_inherits_the_seed_and_the_resources() {
    let sandbox = Sandbox::with(SOUND, "a a\n");
    let mut terminal = Terminal::open(&sandbox, "g.pcfg c.txt --seed 4711 --threads 1");
    terminal.wait_for("every derivation ends");
    terminal.press("n").wait_for("--threads");
    terminal.press("\r").wait_for("converged");
    assert!(sandbox.read("sessions/g-em-1/session.toml").contains("4711"));
}
