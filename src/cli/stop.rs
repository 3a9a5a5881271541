//! `espalier stop`: asks a run to save and exit, and waits until it has.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Context, Outcome, output, report};
use crate::session::{ChainStatus, Session, State};

const POLL: Duration = Duration::from_millis(50);
const SILENT_WAIT: Duration = Duration::from_secs(2);

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  espalier stop sessions/bear-em-1")]
pub struct Arguments {
    /// The session's folder
    #[arg(value_hint = clap::ValueHint::DirPath)]
    session: PathBuf,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let session = Session::open(&arguments.session)?;
    let asked = session.status();
    if session.request_stop()? == 0 {
        context.note("Nothing is running.");
    }
    // A runner that starts after the request never gets it, and is not waited for.
    let goes_on = |(then, now): (&ChainStatus, &ChainStatus)| {
        now.state == State::Running && now.process == then.process
    };
    let mut silent_since = Some(Instant::now());
    let status = loop {
        let status = session.status();
        if !asked.chains.iter().zip(&status.chains).any(goes_on) {
            break status;
        }
        if silent_since.take_if(|start| start.elapsed() > SILENT_WAIT).is_some() {
            context.note("Waiting for the iteration to end. Ctrl-C ends only the wait.");
        }
        std::thread::sleep(POLL);
    };
    let mut out = output::stdout();
    report::summary(&mut out, &session, &status, context)?;
    out.flush()?;
    Ok(Outcome::Success)
}
