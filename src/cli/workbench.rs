//! `espalier [PATH...]` and `espalier watch`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};

use super::{Context, Outcome};
use crate::session::Session;
use crate::tui::{self, Target};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Open the workbench on a grammar, a corpus, a session or a folder of sessions
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    look: Look,
}

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  espalier watch sessions/bear")]
pub struct WatchArguments {
    /// The run's folder
    session: PathBuf,
    #[command(flatten)]
    look: Look,
}

#[derive(Debug, clap::Args)]
struct Look {
    /// Draw the workbench with ASCII characters only
    #[arg(long)]
    ascii: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    tui::set_read_options(context.reading);
    let targets = arguments.paths.iter().map(|path| {
        // A mistyped command arrives here as a path.
        let bare_word = path.components().count() == 1 && path.extension().is_none();
        ensure!(
            path.exists() || !bare_word,
            "`{}` is neither a command nor a file; `espalier --help` lists the commands",
            path.display()
        );
        tui::identify(path)
    });
    open(targets.collect::<Result<_>>()?, &arguments.look, context)
}

/// `before` is what stood before the word `watch`.
pub fn watch(mut arguments: WatchArguments, before: &Arguments, context: &Context) -> Result<Outcome> {
    arguments.look.ascii |= before.look.ascii;
    tui::set_read_options(context.reading);
    Session::open(&arguments.session)?;
    open(vec![Target::Session(arguments.session)], &arguments.look, context)
}

fn open(targets: Vec<Target>, look: &Look, context: &Context) -> Result<Outcome> {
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
        tui::run(tui::Options { targets, ascii: look.ascii }).context("cannot use the terminal")?;
    farewell.iter().for_each(|line| context.note(line));
    Ok(Outcome::Success)
}
