//! A workbench that stays open while the program is installed again.

use super::SOUND;
use super::driver::Terminal;
use crate::support::Sandbox;

#[test]
fn runs_still_start_after_the_program_was_replaced() {
    let sandbox = Sandbox::with(SOUND, "a a\n");
    let mut terminal = Terminal::in_shell(&sandbox, r#"cp "$0" old && cp "$0" new && ./old g.pcfg c.txt"#);
    terminal.wait_for("every derivation ends");
    std::fs::rename(sandbox.path("new"), sandbox.path("old")).unwrap();
    terminal.press("n\r").wait_for("converged");
}
