//! Leaving a session, in each way that there is, and opening it again.

use rustix::process::Signal;

use super::{SOUND, Terminal};
use crate::sessions::saved::copy_fixture;
use crate::support::Sandbox;

#[test]
fn what_was_on_screen_comes_back_after_a_quit_a_signal_and_a_hang_up() {
    let sandbox = Sandbox::new();
    sandbox.write("g.pcfg", SOUND.to_owned() + "# two\n# three\n").write("c.txt", "a a a\n");
    sandbox.ok("train em g.pcfg c.txt --session one --seed 1");
    sandbox.ok("train mcmc g.pcfg c.txt --session two --iterations 20 --seed 1");
    let mut terminal = Terminal::open(&sandbox, "watch one two");
    terminal.wait_for("Not comparable");
    terminal.press("x").wait_for("by time");
    assert!(!sandbox.path("one/workbench.toml").exists());
    assert!(terminal.press("q").wait_for_exit().success());

    let mut terminal = Terminal::open(&sandbox, "g.pcfg one");
    terminal.wait_for("line 1 of 3");
    terminal.press("j").wait_for("line 2 of 3");
    terminal.signal(Signal::TERM);
    terminal.wait_for_exit();

    let mut terminal = Terminal::open(&sandbox, "one");
    terminal.wait_for("line 2 of 3");
    terminal.press("j").wait_for("line 3 of 3");
    terminal.hang_up();
    terminal.wait_for_exit();

    let mut terminal = Terminal::open(&sandbox, "watch one");
    ["by time", "*B two", "Not comparable"].iter().for_each(|text| terminal.wait_for(text));
    terminal.press("1").wait_for("line 3 of 3");
}

#[test]
fn a_workbench_of_format_1_opens() {
    let sandbox = Sandbox::new();
    copy_fixture("format-1/em", &sandbox);
    let mut terminal = Terminal::open(&sandbox, "s");
    ["holdout_log_likelihood by time", "*B s", "▸ Rules that moved"]
        .iter()
        .for_each(|text| terminal.wait_for(text));
    terminal.press("1").wait_for("line 3 of 4");
    terminal.press("4").wait_for("2 of 4");

    for (name, texts) in
        [("vhmm-numbers", ["▸ States", "Transitions"]), ("hdp", ["▸ Sampled tree", "2 of 3"])]
    {
        let sandbox = Sandbox::new();
        copy_fixture(&format!("format-1/{name}"), &sandbox);
        let terminal = Terminal::open(&sandbox, "watch s");
        texts.iter().for_each(|text| terminal.wait_for(text));
    }
}
