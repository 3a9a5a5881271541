//! `espalier resume`: continues a session from its checkpoints.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{Context, Outcome, running};
use crate::session::{Plan, Runner, Session};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  espalier resume sessions/bear-em-1
  espalier resume sessions/bear-em-1 --iterations 5000 --detach")]
pub struct Arguments {
    /// The session's folder
    #[arg(value_hint = clap::ValueHint::DirPath)]
    session: PathBuf,
    /// A new total for each chain, which the session keeps
    #[arg(long, value_name = "N", value_parser = running::iterations())]
    iterations: Option<u64>,
    /// Run only this chain, counting from 0
    #[arg(long, value_name = "I")]
    chain: Option<usize>,
    /// Run in the background and return
    #[arg(long)]
    detach: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let session = Session::open(&arguments.session)?;
    let seed = session.settings().seed;
    ensure!(
        context.seed.is_none_or(|given| given == seed),
        "the session has the seed {seed}, which cannot change; leave out --seed, or start a new run"
    );
    let plan = Plan { chain: arguments.chain, iterations: arguments.iterations };
    if arguments.detach {
        // Inputs that cannot be used are reported here, where someone is still looking.
        session.problem(context.max_memory)?;
        return running::detach(&session, plan, context);
    }
    let Some(mut runner) = Runner::claim(&session, plan, |note| context.note(note))? else {
        return running::attend(&session, None, context);
    };
    runner.warnings().iter().for_each(|warning| context.warn(warning));
    match runner.keep_alive_during(|| session.problem(context.max_memory)) {
        Ok(problem) => running::attend(&session, Some((runner, problem)), context),
        Err(error) => {
            runner.abandon(&error);
            Err(error)
        }
    }
}
