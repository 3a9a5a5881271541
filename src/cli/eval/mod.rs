//! `espalier eval`: a result against gold annotation.

mod brackets;
mod tags;

use std::path::Path;

use anyhow::{Result, ensure};

use super::{Context, Outcome};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  espalier eval brackets gold.mrg parsed.mrg
  espalier eval tags gold.conllu sessions/gold-vhmm-1")]
pub struct Arguments {
    #[command(subcommand)]
    what: What,
}

#[derive(Debug, clap::Subcommand)]
enum What {
    /// Score parses against gold trees as EVALB does: precision, recall and F1
    Brackets(brackets::Arguments),
    /// Score states against gold labels: many-to-one, one-to-one and V-measure
    Tags(tags::Arguments),
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    match arguments.what {
        What::Brackets(arguments) => brackets::run(&arguments, context),
        What::Tags(arguments) => tags::run(&arguments, context),
    }
}

fn ensure_one_stdin(gold: &Path, test: &Path) -> Result<()> {
    ensure!(
        [gold, test] != [Path::new("-"); 2],
        "GOLD and TEST cannot both come from standard input; put one in a file"
    );
    Ok(())
}
