//! `espalier export`: a run's results, also while it is running.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use serde_json::{Map, Value, json};

use super::{Context, Outcome, output};
use crate::grammar::write_pcfg;
use crate::session::{COMMON_COLUMNS, Session, State, Trace};
use crate::text::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  espalier export sessions/bear-em-1 grammar -o learned.pcfg
  espalier export sessions/bear-em-1 trace > trace.csv")]
pub struct Arguments {
    /// The session's folder
    session: PathBuf,
    /// What to write
    what: What,
    /// Only this chain [default: the best; for the trace, all]
    #[arg(long, value_name = "I")]
    chain: Option<usize>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum What {
    /// One CSV row for each chain and iteration
    Trace,
    /// The learned grammar, as of the latest checkpoint
    Grammar,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let session = Session::open(&arguments.session)?;
    arguments.chain.map_or(Ok(()), |chain| session.check_chain(chain))?;
    let destination = arguments.output.as_deref().filter(|&path| path != Path::new("-"));
    match arguments.what {
        What::Trace => export_trace(&session, arguments.chain, destination, context)?,
        What::Grammar => export_grammar(&session, arguments.chain, destination, context)?,
    }
    Ok(Outcome::Success)
}

fn export_trace(session: &Session, only: Option<usize>, to: Option<&Path>, context: &Context) -> Result<()> {
    let mut traces = Vec::new();
    for chain in only.map_or(0..session.settings().chains, |chain| chain..chain + 1) {
        let mut trace = session.trace(chain);
        trace.refresh()?;
        if let Some(line) = trace.damaged_line() {
            context.warn(format_args!(
                "the trace of chain {chain} is damaged at line {line}; the rest is left out"
            ));
        }
        traces.push((chain, trace));
    }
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

fn export_grammar(
    session: &Session,
    chain: Option<usize>,
    to: Option<&Path>,
    context: &Context,
) -> Result<()> {
    let learned = session.learned_grammar(chain)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    let (grammar, chain) = (&learned.value, learned.chain);
    if session.status().chains[chain].state != State::Finished {
        let done = counted(learned.iteration as usize, "iteration");
        context.note(format_args!("Chain {chain} has not finished; this is its grammar after {done}."));
    }
    write_to(to, |out| {
        if !context.json {
            return out.write_all(write_pcfg(grammar).as_bytes());
        }
        let rule = |rule| json!({"rule": grammar.rule_text(rule), "probability": grammar.probability(rule)});
        let start = grammar.nonterminal_name(grammar.start());
        let rules: Value = grammar.rule_ids().map(rule).collect();
        output::json_line(
            out,
            &json!({"chain": chain, "iteration": learned.iteration, "start": start, "rules": rules}),
        )
    })
}

type Writer = BufWriter<Box<dyn Write>>;

/// Called only when the result is in hand, so that a failed export leaves an existing file alone.
fn write_to(path: Option<&Path>, write: impl FnOnce(&mut Writer) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        let mut out: Writer = BufWriter::new(match path {
            Some(path) => Box::new(File::create(path)?),
            None => Box::new(io::stdout().lock()),
        });
        write(&mut out)?;
        out.flush()
    };
    attempt().with_context(|| format!("cannot write {}", path.unwrap_or(Path::new("the output")).display()))
}
