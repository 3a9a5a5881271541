//! The command line: one file a command, each with an `Arguments` type and a `run` function.

mod check;
mod context;
mod convert;
mod estimate;
mod eval;
mod examples;
mod exit;
mod export;
mod flags;
mod generate;
mod generate_vhmm;
mod model;
mod output;
mod parse;
mod progress;
mod report;
mod resume;
mod running;
mod score;
mod status;
mod stop;
mod tag;
mod tig;
mod train;
mod trained;
mod workbench;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use context::{CommonFlags, Context};
use exit::Outcome;

const EXAMPLES: &str = "Examples:
  espalier                                  open the workbench
  espalier check bear.pcfg                  is the grammar sound?
  espalier train em bear.pcfg bear.txt      fit its probabilities to a corpus";

/// A terminal workbench for probabilistic grammars and hidden Markov models
#[derive(Debug, Parser)]
#[command(name = "espalier", version, max_term_width = 100, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    workbench: workbench::Arguments,
    #[command(flatten)]
    common: CommonFlags,
}

#[derive(Debug, Subcommand)]
enum Command {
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
    /// Write a run's trace or its learned grammar
    Export(export::Arguments),
    /// Score a result against gold annotation
    Eval(eval::Arguments),
    /// Open the workbench on a run
    Watch(workbench::WatchArguments),
    /// List the built-in examples, or write them into a folder
    Examples(examples::Arguments),
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    // Once this signal is caught, a write past `ulimit -f` fails like any other, instead of killing the process.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    exit::code(dispatch(CommandLine::parse()))
}

fn dispatch(line: CommandLine) -> anyhow::Result<Outcome> {
    let context = Context::new(line.common)?;
    let Some(command) = line.command else {
        return workbench::run(line.workbench, &context);
    };
    match command {
        Command::Check(arguments) => check::run(arguments, &context),
        Command::Convert(arguments) => convert::run(arguments, &context),
        Command::Score(arguments) => score::run(arguments, &context),
        Command::Parse(arguments) => parse::run(arguments, &context),
        Command::Tag(arguments) => tag::run(arguments, &context),
        Command::Generate(arguments) => generate::run(arguments, &context),
        Command::Estimate(arguments) => estimate::run(arguments, &context),
        Command::Train(arguments) => train::run(arguments, &context),
        Command::Resume(arguments) => resume::run(arguments, &context),
        Command::Stop(arguments) => stop::run(arguments, &context),
        Command::Status(arguments) => status::run(arguments, &context),
        Command::Export(arguments) => export::run(arguments, &context),
        Command::Eval(arguments) => eval::run(arguments, &context),
        Command::Watch(arguments) => workbench::watch(arguments, &line.workbench, &context),
        Command::Examples(arguments) => examples::run(arguments, &context),
    }
}

#[cfg(test)]
mod tests {
    use clap::{Command, CommandFactory};

    use super::CommandLine;

    #[test]
    fn every_command_has_an_example_in_its_help() {
        CommandLine::command().debug_assert();
        let mut commands = vec![CommandLine::command()];
        while let Some(command) = commands.pop() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(help.contains("espalier"), "`{}` has no example", command.get_name());
            commands.extend(command.get_subcommands().map(Command::clone));
        }
    }
}
