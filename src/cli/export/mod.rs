//! `espalier export`: a run's results, also while it is running.

mod elementary;
mod grammar;
mod states;
mod svg;
mod timeline;
mod trace_plot;
mod trees;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use serde_json::{Map, Value};

use super::{Context, Outcome, output, report};
use crate::session::{COMMON_COLUMNS, Method, Session, Trace, user_file};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  espalier export sessions/bear-em-1 grammar -o learned.pcfg
  espalier export sessions/bear-em-1 trace > trace.csv
  espalier export sessions/adverbs-tig-1 grammar | grep ^auxiliary
  espalier export sessions/drive-vhmm-1 states -o labelled.csv
  espalier export sessions/drive-vhmm-1 plot --timeline -o drive.svg")]
pub struct Arguments {
    /// The session's folder
    #[arg(value_hint = clap::ValueHint::DirPath)]
    session: PathBuf,
    /// What to write
    what: What,
    /// Only this chain [default: the best; for the trace and its plot, all]
    #[arg(long, value_name = "I")]
    chain: Option<usize>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// With the grammar of `train mcmc`: add each rule's 95% credible interval, as a comment
    #[arg(long)]
    intervals: bool,
    /// With plot: draw a vHMM's data, states and orders instead of the trace
    #[arg(long)]
    timeline: bool,
    /// With --timeline: draw only these steps, counting from 1 through all sequences
    #[arg(long, value_name = "FIRST-LAST", requires = "timeline", value_parser = parse_steps)]
    steps: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum What {
    /// One CSV row for each chain and iteration
    Trace,
    /// The learned grammar, as of the latest checkpoint; for a sampler, the posterior mean; for tig, the elementary trees
    Grammar,
    /// The tree that a sampler now has for each training sentence; for tig, the derivation
    Trees,
    /// A vHMM's data, with the most frequent state and order of each step and the confidence
    States,
    /// One JSON line for each iteration of a run with --keep-samples
    Samples,
    /// The trace, or a vHMM's timeline, as SVG
    Plot,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let session = Session::open(&arguments.session)?;
    arguments.chain.map_or(Ok(()), |chain| session.check_chain(chain))?;
    let Arguments { what, chain, timeline, steps, intervals, .. } = arguments;
    ensure!(
        !intervals || what == What::Grammar,
        "--intervals are those of rules; write `export SESSION grammar --intervals`"
    );
    ensure!(
        !timeline || what == What::Plot,
        "--timeline is a kind of plot; write `export SESSION plot --timeline`"
    );
    let method = &session.settings().method;
    ensure!(
        !intervals || matches!(method, Method::Mcmc(_)),
        "`train {}` gives no credible intervals; leave out --intervals, or use `train mcmc`",
        method.name()
    );
    let to = arguments.output.as_deref().filter(|&path| path != Path::new("-"));
    match what {
        What::Trace => export_trace(&read_traces(&session, chain, context)?, to, context)?,
        What::Grammar if method.is_tig() => elementary::export(&session, chain, to, context)?,
        What::Grammar => grammar::export(&session, chain, intervals, to, context)?,
        What::Trees => trees::export(&session, chain, to, context)?,
        What::States => states::export(&session, chain, to, context)?,
        What::Samples => {
            export_samples(&session, chain.map_or_else(|| session.best_chain(), Ok)?, to, context)?;
        }
        What::Plot => {
            let is_other = |extension: &std::ffi::OsStr| {
                ["png", "pdf", "jpg", "jpeg", "eps"].iter().any(|other| extension.eq_ignore_ascii_case(other))
            };
            ensure!(
                !to.and_then(Path::extension).is_some_and(is_other),
                "plots are SVG; give -o a name that ends in .svg"
            );
            let figure = if timeline {
                states::draw(&session, chain, steps, context)?
            } else {
                trace_plot::draw(&report::name(&session), &read_traces(&session, chain, context)?)?
            };
            write_to(to, |out| out.write_all(figure.as_bytes()))?;
        }
    }
    Ok(Outcome::Success)
}

fn parse_steps(text: &str) -> Result<Range<usize>, &'static str> {
    let ends = text.split_once('-').and_then(|(first, last)| Some((first.parse().ok()?, last.parse().ok()?)));
    let ends = ends.filter(|&(first, last): &(usize, usize)| (1..=last).contains(&first));
    ends.map(|(first, last)| first - 1..last).ok_or("give the first and the last step, such as 1-60")
}

fn read_traces(session: &Session, only: Option<usize>, context: &Context) -> Result<Vec<(usize, Trace)>> {
    let mut traces = Vec::new();
    for chain in only.map_or(0..session.settings().chains, |chain| chain..chain + 1) {
        let saved = session.saved_iteration(chain);
        let mut trace = session.trace(chain);
        trace.refresh()?;
        if let Some(line) = trace.damaged_line() {
            context.warn(format_args!(
                "the trace of chain {chain} is damaged at line {line}; the rest is left out"
            ));
        } else if trace.last_iteration() < saved as f64 {
            context.warn(format_args!(
                "the trace of chain {chain} was cut short, and has {} of {saved} rows",
                trace.rows()
            ));
        }
        traces.push((chain, trace));
    }
    Ok(traces)
}

fn export_samples(session: &Session, chain: usize, to: Option<&Path>, context: &Context) -> Result<()> {
    let saved = session.saved_iteration(chain);
    let mut lines = session.samples(chain)?;
    let (mut whole, mut damaged) = (0, 0);
    write_to(to, |out| {
        lines.try_for_each(|line| {
            let line = line?;
            if serde_json::from_slice::<serde::de::IgnoredAny>(&line).is_err() {
                damaged += 1;
                return Ok(());
            }
            whole += 1;
            out.write_all(&line)
        })
    })?;
    let expected = saved.max(whole + damaged);
    if whole < expected {
        context
            .warn(format_args!("the samples of chain {chain} are damaged; {whole} of {expected} are left"));
    }
    Ok(())
}

fn export_trace(traces: &[(usize, Trace)], to: Option<&Path>, context: &Context) -> Result<()> {
    write_to(to, |out| {
        if context.json {
            return traces.iter().try_for_each(|(chain, trace)| write_json_rows(out, *chain, trace));
        }
        let names = traces.iter().map(|(_, trace)| trace.names()).find(|names| !names.is_empty());
        writeln!(out, "chain,{}", names.map_or(COMMON_COLUMNS.join(","), |names| names.join(",")))?;
        traces.iter().try_for_each(|(chain, trace)| trace.write_rows(&format!("{chain},"), out))
    })
}

fn write_json_rows(out: &mut impl Write, chain: usize, trace: &Trace) -> io::Result<()> {
    let columns: Vec<_> = trace.names().iter().filter_map(|name| Some((name, trace.column(name)?))).collect();
    (0..trace.rows()).try_for_each(|row| {
        let mut object = Map::from_iter([("chain".to_owned(), chain.into())]);
        for &(name, values) in &columns {
            let value: Value =
                if name == "iteration" { (values[row] as u64).into() } else { values[row].into() };
            object.insert(name.clone(), value);
        }
        output::json_line(out, &object)
    })
}

type Writer<'a> = BufWriter<&'a mut dyn Write>;

/// A failed export leaves an existing file alone.
fn write_to(path: Option<&Path>, write: impl FnOnce(&mut Writer) -> io::Result<()>) -> Result<()> {
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        write(&mut out)?;
        out.flush()
    };
    let written = match path {
        None => fill(&mut io::stdout().lock()),
        Some(path) if is_stream(path) => File::create(path).and_then(|mut file| fill(&mut file)),
        Some(path) => user_file::write_with(path, fill),
    };
    written.with_context(|| format!("cannot write {}", path.unwrap_or(Path::new("the output")).display()))
}

/// A pipe, a device or an open descriptor, which a new file must not replace.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name))
        || path.metadata().is_ok_and(|found| !found.is_file())
}
