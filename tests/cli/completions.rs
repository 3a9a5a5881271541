//! The script of `espalier completions`, in a real bash.

use std::process::{Command, Stdio};

use crate::support::Sandbox;

/// What Tab offers at the end of `line`. With nothing, bash goes on to offer files.
fn offered(sandbox: &Sandbox, line: &str) -> String {
    let script = r#"source script.bash
        COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        [[ $(complete -p espalier) =~ -o\ default.*-F\ ([a-z_]+) ]] || exit 1
        "${BASH_REMATCH[1]}" espalier "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[*]}""#;
    let mut bash = Command::new("bash");
    let output = bash.args(["-c", script, "bash"]).args(line.split(' ')).current_dir(sandbox.root()).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

#[test]
fn bash_completes_commands_flags_choices_and_files() {
    let sandbox = Sandbox::with("", "");
    sandbox.write("script.bash", sandbox.ok("completions bash").stdout);
    for (line, expected) in [
        ("espalier ch", "check"),
        ("espalier --json train v", "vhmm"),
        ("espalier train vhmm c.txt --max-o", "--max-order"),
        ("espalier train mcmc g.pcfg c.txt --sampler g", "gibbs gibbs-slice"),
        ("espalier check g.pcfg --format t", "text tagged table trees"),
        ("espalier export run s", "states samples"),
        ("espalier completions z", "zsh"),
        ("espalier export run grammar -o g", "g.pcfg"),
        ("espalier check ", ""),
        ("espalier export s", ""),
        ("espalier train em g.pcfg c.txt --iterations c", "c"),
    ] {
        assert_eq!(offered(&sandbox, line), expected, "{line}");
    }
}

#[test]
fn the_scripts_of_zsh_and_fish_have_their_additions() {
    let sandbox = Sandbox::new();
    let zsh = sandbox.ok("completions zsh").stdout;
    assert!(zsh.contains("{_espalier_commands; _files}") && zsh.contains("(*[./]*) _files"));
    assert!(!zsh.contains("$line[2]"), "the command is the first operand");
    let fish = sandbox.ok("completions fish").stdout;
    assert!(fish.contains("function __fish_espalier_using_subcommand"));
    assert!(fish.contains("export' -a 'trace grammar trees states samples plot'"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    let output = sandbox.command("completions bash").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
