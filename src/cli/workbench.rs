//! `espalier [PATH...]` and `espalier watch`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use super::{Context, Outcome, line};
use crate::session::Session;
use crate::tui::{self, Target};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Open the workbench on a grammar, a corpus, a session or a folder of sessions
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    look: Look,
}

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  espalier watch sessions/bear-em-1")]
pub struct WatchArguments {
    /// The session's folder; several runs are compared
    #[arg(value_name = "SESSION", required = true, value_hint = clap::ValueHint::DirPath)]
    sessions: Vec<PathBuf>,
    #[command(flatten)]
    look: Look,
}

#[derive(Debug, clap::Args)]
pub struct Look {
    /// Draw the workbench with ASCII characters only
    #[arg(long)]
    ascii: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    hand_on(context);
    let targets = arguments.paths.iter().map(|path| {
        // A mistyped command arrives here as a path.
        let bare_word = path.components().count() == 1 && path.extension().is_none();
        ensure!(path.exists() || !bare_word, not_found(path));
        tui::identify(path)
    });
    open(targets.collect::<Result<_>>()?, false, &arguments.look, context)
}

fn hand_on(context: &Context) {
    let Context { reading, seed, .. } = *context;
    tui::inherit(tui::Inherited { reading, seed, resource_flags: context.resource_flags.clone() });
}

fn not_found(word: &Path) -> String {
    let (word, root) = (word.to_string_lossy(), line::definition());
    let distances =
        root.get_subcommands().map(|it| (strsim::osa_distance(&word, it.get_name()), it.get_name()));
    match distances.min() {
        Some((0, _)) => format!("`{word}` is a command, and must come before the files"),
        Some((1 | 2, name)) => format!("`{word}` is neither a command nor a file; did you mean `{name}`?"),
        _ => format!("`{word}` is neither a command nor a file; `espalier --help` lists the commands"),
    }
}

/// `before` is what stood before the word `watch`.
pub fn watch(mut arguments: WatchArguments, before: &Arguments, context: &Context) -> Result<Outcome> {
    arguments.look.ascii |= before.look.ascii;
    hand_on(context);
    arguments.sessions.iter().try_for_each(|session| Session::open(session).map(drop))?;
    open(arguments.sessions.into_iter().map(Target::Session).collect(), true, &arguments.look, context)
}

fn open(targets: Vec<Target>, watching: bool, look: &Look, context: &Context) -> Result<Outcome> {
    let capable = std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let instead = match targets.first() {
        Some(Target::Grammar(_)) => "`espalier check GRAMMAR` prints the verdict",
        Some(Target::Session(_) | Target::SessionFolder(_)) => {
            "`espalier status SESSION` says how a run is doing"
        }
        _ => "`espalier --help` lists the commands",
    };
    ensure!(
        io::stdin().is_terminal() && io::stdout().is_terminal() && capable,
        "the workbench needs a terminal (over SSH, use `ssh -t`); without one, {instead}"
    );
    let farewell =
        tui::run(tui::Options { targets, ascii: look.ascii, watching }).context("cannot use the terminal")?;
    farewell.iter().for_each(|line| context.note(line));
    Ok(Outcome::Success)
}
