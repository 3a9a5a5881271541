//! `espalier tag`: the states and orders of new data.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context as _, Result};

use super::flags::DataFlags;
use super::model::{Trained, vhmm_session};
use super::{Context, Outcome, output};
use crate::learn::vhmm::Evidence;

const EXAMPLES: &str = "Examples:
  espalier tag sessions/words new.txt                  the state and order of each word
  espalier tag sessions/drive today.csv --filtered     as if the rows arrived one by one";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A run of `train vhmm`, which brings its own way of reading text and tables
    #[arg(value_hint = clap::ValueHint::DirPath)]
    session: PathBuf,
    /// Text or a table; - is standard input
    data: PathBuf,
    /// Label each step from itself and the steps before it only
    #[arg(long)]
    filtered: bool,
    /// The chain whose model to use [default: the best]
    #[arg(long, value_name = "I")]
    chain: Option<usize>,
    #[command(flatten)]
    reading: DataFlags,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let session = vhmm_session(&arguments.session)?.with_context(|| {
        format!(
            "{} is not a run of `train vhmm`; give the folder of one, or use `espalier parse` with a grammar",
            arguments.session.display()
        )
    })?;
    let trained = Trained::load(session, arguments.chain, context)?;
    let dataset = trained.read(&arguments.data, &arguments.reading, context)?;
    let evidence = if arguments.filtered { Evidence::Past } else { Evidence::Whole };
    let labelling = trained.model.tag(&dataset.observations, evidence)?;
    let mut out = output::stdout();
    output::labelling(&mut out, &dataset, &labelling, context.json)?;

    out.flush()?;
    Ok(Outcome::Success)
}
