//! The command line: one file a command, each with an `Arguments` type and a `run` function.

mod check;
mod completions;
mod context;
mod convert;
mod estimate;
mod eval;
mod examples;
mod exit;
mod export;
mod flags;
mod generate;

mod line;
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
#[cfg(test)]
mod tests;

mod train;

mod workbench;

use std::process::ExitCode;

use context::Context;
use exit::Outcome;
use line::{Command, CommandLine};

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    // Once this signal is caught, a write past `ulimit -f` fails like any other, instead of killing the process.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    exit::code(dispatch(CommandLine::read(std::env::args_os()).unwrap_or_else(|error| error.exit())))
}

fn dispatch(line: CommandLine) -> anyhow::Result<Outcome> {
    let context = Context::new(line.common, line.formats)?;
    let Some(command) = line.command else {
        return workbench::run(line.workbench, &context);
    };
    if let Some(path) = line.workbench.paths.first() {
        anyhow::bail!("`{}` stands before the command; put the command first", path.display());
    }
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
        Command::Completions(arguments) => completions::run(arguments, &context),
    }
}
