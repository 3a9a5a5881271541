//! `espalier status`: how one run is doing, or all of them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use unicode_width::UnicodeWidthStr;

use super::{Context, Outcome, output, report};
use crate::session::{DEFAULT_FOLDER, Session, State};
use crate::text::visible;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  espalier status
  espalier status sessions/bear-em-1 --json")]
pub struct Arguments {
    /// A session, or a folder of sessions to list [default: ./sessions]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    session: Option<PathBuf>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let mut out = output::stdout();
    match arguments.session {
        Some(path) if Session::is_session(&path) || !path.is_dir() => {
            describe(&mut out, &Session::open(&path)?, context)?;
        }
        Some(folder) => {
            let found = list(&mut out, &folder, context)?;
            ensure!(found, "{} is not a session and holds none: there is no session.toml", folder.display());
        }
        None => {
            if !list(&mut out, Path::new(DEFAULT_FOLDER), context)? {
                context.note(format_args!("No sessions in ./{DEFAULT_FOLDER}. `espalier train` makes one."));
            }
        }
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn describe(out: &mut impl Write, session: &Session, context: &Context) -> Result<()> {
    let status = session.status();
    report::summary(out, session, &status, context)?;
    if context.json {
        return Ok(());
    }
    if status.chains.len() > 1 {
        let rows = status.chains.iter().enumerate().map(|(number, chain)| {
            let log_likelihood = chain.log_likelihood.map(|value| value.to_string()).unwrap_or_default();
            let progress = format!("{}/{}", chain.iteration, status.total);
            [number.to_string(), report::state(chain.state, chain.reason), progress, log_likelihood]
        });
        write_table(out, ["chain", "state", "iteration", "log-likelihood"], rows.collect())?;
    }
    for (number, chain) in status.chains.iter().enumerate() {
        if let Some(message) = &chain.message {
            writeln!(out, "chain {number} failed: {}", visible(message))?;
        }
    }
    out.flush()?;
    session.warnings().iter().for_each(|warning| context.warn(warning));
    if status.state == State::Lost {
        context.note(format_args!("Its process died. Continue with: {}", report::command("resume", session)));
    }
    Ok(())
}

/// Says whether there were any.
fn list(out: &mut impl Write, folder: &Path, context: &Context) -> Result<bool> {
    let sessions = Session::list(folder)?;
    let found = !sessions.is_empty();
    let mut rows = Vec::new();
    for (_, session) in sessions {
        match session {
            Err(error) => context.warn(format_args!("{error:#}")),
            Ok(session) if context.json => report::summary(out, &session, &session.status(), context)?,
            Ok(session) => {
                let status = session.status();
                rows.push([
                    report::name(&session),
                    session.settings().method.name().to_owned(),
                    status.chains.len().to_string(),
                    report::state(status.state, status.reason),
                    format!("{}/{}", status.iteration, status.total),
                    report::pace(&status).unwrap_or_default(),
                ]);
            }
        }
    }
    if !rows.is_empty() {
        write_table(out, ["session", "method", "chains", "state", "iteration", ""], rows)?;
    }
    Ok(found)
}

fn write_table<const N: usize>(
    out: &mut impl Write,
    header: [&str; N],
    mut rows: Vec<[String; N]>,
) -> io::Result<()> {
    rows.insert(0, header.map(str::to_owned));
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0));
    for row in rows {
        let padded =
            row.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(width + 2 - cell.width()));
        writeln!(out, "{}", padded.collect::<String>().trim_end())?;
    }
    Ok(())
}
