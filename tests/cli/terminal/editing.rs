//! Editing, and what is left of it when the workbench ends badly.

use super::*;

fn edited(sandbox: &Sandbox) -> Terminal {
    let mut terminal = Terminal::open(sandbox.write("g.pcfg", SOUND), "g.pcfg");
    terminal.wait_for("every derivation ends");
    terminal.press("e# mine\r").wait_for("line 2, column 1");
    terminal
}

fn copies(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("state/espalier/recovery")).into_iter().flatten().flatten();
    let unsaved = entries.filter(|entry| entry.file_name().to_string_lossy().contains("-unsaved-"));
    unsaved.filter_map(|entry| fs::read_to_string(entry.path()).ok()).collect()
}

#[test]
fn a_new_grammar_is_typed_saved_and_repaired() {
    let sandbox = Sandbox::new();
    let file = || fs::read_to_string(sandbox.path("g.pcfg")).unwrap();
    let mut terminal = Terminal::open(&sandbox, "g.pcfg");
    terminal.wait_for("no rules yet");
    terminal.press(&format!("e# leaky\r\x1b[200~{UNSOUND}\x1b[201~")).wait_for("66.7% of derivations end");
    terminal.press("\x13").wait_for("Saved g.pcfg");
    assert_eq!(file(), format!("# leaky\n{UNSOUND}"));
    terminal.press("\x12").wait_for("every derivation ends");
    terminal.press("\x1a").wait_for("66.7% of derivations end");
    terminal.press("\x19\x03").wait_for("Unsaved edits");
    assert!(terminal.press("s").wait_for_exit().success());
    assert_eq!(file(), format!("# leaky\n{SOUND}"));
    assert!(copies(&sandbox).is_empty());
}

#[test]
fn edits_outlive_a_dead_terminal_and_any_signal() {
    let mine = format!("# mine\n{SOUND}");
    for signal in [None, Some(Signal::TERM), Some(Signal::KILL)] {
        let sandbox = Sandbox::new();
        let mut terminal = edited(&sandbox);
        if signal == Some(Signal::KILL) {
            wait_until("the copy has caught up", || copies(&sandbox).contains(&mine));
        }
        match signal {
            Some(signal) => terminal.signal(signal),
            None => terminal.hang_up(),
        }
        terminal.wait_for_exit();
        let mut terminal = Terminal::open(&sandbox, "g.pcfg");
        terminal.wait_for("Edits recovered");
        assert!(terminal.press("r\x13q").wait_for_exit().success());
        assert_eq!(fs::read_to_string(sandbox.path("g.pcfg")).unwrap(), mine);
        assert!(copies(&sandbox).is_empty());
    }
}

#[test]
fn an_outside_editor_gets_the_saved_text_and_every_key() {
    let sandbox = Sandbox::new();
    let mut terminal =
        edited(sandbox.write("editor.sh", "echo ready; read line; echo \"# $line\" >> \"$1\""));
    terminal.press("\x1bE").wait_for("open the editor");
    terminal.press("s").wait_for("ready");
    terminal.press("quite typed\r").wait_for("3 # quite typed");
    terminal.wait_for("1 # mine");
    assert!(terminal.press("q").wait_for_exit().success());
}
