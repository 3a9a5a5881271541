//! `espalier completions`: clap's script for a shell, with what it lacks for this command line.

use std::io::Write;

use anyhow::Result;
use clap::builder::PossibleValue;
use clap::{Arg, Command, ValueHint};
use clap_complete::{Shell, generate};

use super::{Context, Outcome, line, output};

const EXAMPLES: &str = "Examples, each of which installs them for the next time that its shell starts:
  echo 'eval \"$(espalier completions bash)\"' >> ~/.bashrc
  echo 'source <(espalier completions zsh)' >> ~/.zshrc      # below the line that runs compinit
  espalier completions fish > ~/.config/fish/completions/espalier.fish";

/// An empty reply makes bash complete a file, which flags and the words of `export` would stand in the way of.
const BASH_FILES: &str = r#"
_espalier_or_files() {
    _espalier "$@"
    [[ $2 == -* ]] && return
    local word offered=("${COMPREPLY[@]}")
    COMPREPLY=()
    [[ $3 == export ]] && return
    for word in "${offered[@]}"; do
        [[ $word == -* ]] || COMPREPLY+=("$word")
    done
}
complete -F _espalier_or_files -o bashdefault -o default espalier
"#;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell to complete in
    shell: Shell,
}

pub fn run(Arguments { shell }: Arguments, context: &Context) -> Result<Outcome> {
    let script = script(shell)?;
    let mut out = output::stdout();
    if context.json {
        output::json_line(&mut out, &serde_json::json!({"shell": shell.to_string(), "text": script}))?;
    } else {
        out.write_all(script.as_bytes())?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn script(shell: Shell) -> Result<String> {
    // The script for zsh would take the command for the workbench's first path.
    let mut command = hinted(if shell == Shell::Zsh { line::without_paths() } else { line::definition() });
    // `generate` panics if a write fails, as on a closed pipe.
    let mut bytes = Vec::new();
    generate(shell, &mut command, "espalier", &mut bytes);
    let script = String::from_utf8(bytes)?;
    Ok(match shell {
        Shell::Bash => script + BASH_FILES,
        Shell::Zsh => script
            .replacen(":_espalier_commands\"", ":{_espalier_commands; _files}\"", 1)
            .replacen("case $line[1] in", "case $line[1] in\n            (*[./]*) _files && ret=0 ;;", 1),
        Shell::Fish => script + &fish_operands(&command),
        _ => script,
    })
}

/// Without a hint, shells offer files for a number or a name.
fn hinted(command: Command) -> Command {
    let hint = |argument: Arg| {
        let is_free = argument.get_action().takes_values() && argument.get_possible_values().is_empty();
        match argument.get_value_hint() {
            ValueHint::Unknown if is_free => argument.value_hint(ValueHint::Other),
            _ => argument,
        }
    };
    command.mut_args(hint).mut_subcommands(hinted)
}

/// The script for fish has the choices of flags only.
fn fish_operands(root: &Command) -> String {
    let lines = root.get_subcommands().filter_map(|command| {
        let choices: Vec<_> = command.get_positionals().flat_map(Arg::get_possible_values).collect();
        let words = choices.iter().map(PossibleValue::get_name).collect::<Vec<_>>().join(" ");
        let condition = format!("__fish_espalier_using_subcommand {}", command.get_name());
        (!words.is_empty()).then(|| format!("complete -c espalier -n '{condition}' -a '{words}'\n"))
    });
    lines.collect()
}
