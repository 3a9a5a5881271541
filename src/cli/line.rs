//! What a command line may hold, and how it is read.

use std::ffi::OsString;
use std::iter::successors;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, Subcommand};

use super::context::CommonFlags;
use super::{check, completions, convert, estimate, eval, examples, export, generate, parse};
use super::{resume, score, status, stop, tag, train, workbench};
use crate::input::Format;

const ABOUT: &str = "A terminal workbench for probabilistic grammars and hidden Markov models";

const USAGE: &str = "espalier [OPTIONS] [PATH]...
       espalier [OPTIONS] <COMMAND>";

const EXAMPLES: &str = "Examples:
  espalier                                  open the workbench, with the built-in examples
  espalier examples .                       write them into this folder
  espalier bear.pcfg bear.txt               open the workbench on a grammar and a corpus
  espalier check bear.pcfg                  is the grammar sound?
  espalier train em bear.pcfg bear.txt      fit its probabilities to the corpus

Each command has its own --help. The exit code is 0 on success; 1 if `check` finds a grammar
unsound or a run fails; 2 for bad usage, unreadable input or work past a limit.";

#[derive(Debug, Args)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub workbench: workbench::Arguments,
    #[command(flatten)]
    pub common: CommonFlags,
    #[arg(skip)]
    pub formats: Vec<Format>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Say whether a grammar is sound and runs in linear time
    Check(check::Arguments),
    /// Write a grammar in another dialect, repaired, in binary form, or as a graph
    Convert(convert::Arguments),
    /// Print the log-probability of each sequence
    Score(score::Arguments),
    /// Print the most probable trees of each sequence
    Parse(parse::Arguments),
    /// Print the hidden states of new data under a trained vHMM
    Tag(tag::Arguments),
    /// Print random sequences from a grammar or a trained model
    Generate(generate::Arguments),
    /// Print the grammar that a treebank's rule counts give
    Estimate(estimate::Arguments),
    /// Train a model, in a session that can be watched, stopped and resumed
    Train(train::Arguments),
    /// Continue a session from its checkpoints
    Resume(resume::Arguments),
    /// Make a run save and exit
    Stop(stop::Arguments),
    /// Show how a run is doing, or list the sessions
    Status(status::Arguments),
    /// Write a run's trace, grammar, trees, states or samples, or plot it
    Export(export::Arguments),
    /// Score parses or states against gold annotation
    Eval(eval::Arguments),
    /// Open the workbench on a run
    Watch(workbench::WatchArguments),
    /// List the built-in examples, or write them into a folder
    Examples(examples::Arguments),
    /// Print the script that makes Tab complete commands, flags and files in a shell
    Completions(completions::Arguments),
}

impl CommandLine {
    pub fn read(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Result<Self, clap::Error> {
        let matches = definition().try_get_matches_from(words)?;
        let levels = successors(Some(&matches), |level: &&ArgMatches| Some(level.subcommand()?.1));
        let formats = levels.filter_map(|level| level.get_many("format")).flatten().copied().collect();
        Ok(Self { formats, ..Self::from_arg_matches(&matches)? })
    }
}

pub fn definition() -> clap::Command {
    finish(CommandLine::augment_args(clap::Command::new("espalier")))
}

pub fn without_paths() -> clap::Command {
    let flags = CommonFlags::augment_args(workbench::Look::augment_args(clap::Command::new("espalier")));
    finish(Command::augment_subcommands(flags.next_help_heading(None)))
}

fn finish(root: clap::Command) -> clap::Command {
    let root = root.about(ABOUT).version(env!("CARGO_PKG_VERSION")).override_usage(USAGE);
    with_format(root.max_term_width(100).after_help(EXAMPLES))
}

/// Each level has its own `--format`: a global flag's values after the command would replace those before it.
fn with_format(command: clap::Command) -> clap::Command {
    let format = Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .value_parser(clap::value_parser!(Format))
        .action(ArgAction::Append)
        .help("The format of the grammar or of the data; repeat it for both [default: by extension and content]")
        .help_heading("Everywhere")
        .display_order(990);
    command.arg(format).mut_subcommands(with_format)
}
