//! `espalier export`: a run's results, also while it is running.

mod destination;
mod elementary;
mod grammar;
mod samples;
mod states;
mod svg;
mod timeline;
mod trace;
mod trace_plot;
mod trees;

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{Context, Outcome, report};
use crate::session::{Method, Session};
use destination::write_to;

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
        What::Trace => trace::export(&trace::read(&session, chain, context)?, to, context)?,
        What::Grammar if method.is_tig() => elementary::export(&session, chain, to, context)?,
        What::Grammar => grammar::export(&session, chain, intervals, to, context)?,
        What::Trees => trees::export(&session, chain, to, context)?,
        What::States => states::export(&session, chain, to, context)?,
        What::Samples => {
            samples::export(&session, chain.map_or_else(|| session.best_chain(), Ok)?, to, context)?;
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
                trace_plot::draw(&report::name(&session), &trace::read(&session, chain, context)?)?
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
