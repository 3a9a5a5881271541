//! Folders and standard input, as every command takes them.

use std::fs::File;

use crate::support::Sandbox;

#[test]
fn standard_input_serves_one_input() {
    let sandbox = Sandbox::with("S -> 'a'", "a");
    let mut command = sandbox.command("train em g.pcfg - --holdout - --session s");
    let output = command.stdin(File::open(sandbox.path("c.txt")).unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot both come from standard input"));
}

#[test]
fn what_desktops_leave_in_a_treebank_is_passed_over() {
    let sandbox = Sandbox::new();
    sandbox.write("bank/a.mrg", "\u{feff}(S a)\r\n\u{feff}(S b)\r\n\x1a");
    for name in ["._a.mrg", "__MACOSX/._a.mrg", ".DS_Store", "Thumbs.db", "desktop.ini"] {
        sandbox.write(&format!("bank/{name}"), b"\0\x05\x16\x07");
    }
    assert_eq!(sandbox.ok("estimate bank").stdout, "S -> 'a' [0.5]\nS -> 'b' [0.5]\n");
}
