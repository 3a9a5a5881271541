//! `espalier convert`: a grammar in another dialect, repaired, in binary form, or as a graph.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde_json::json;

use super::flags::GrammarFlags;
use super::model::load_grammar;
use super::{Context, Outcome, output};
use crate::analysis::{hhmm_dot, left_graph_dot, repair};
use crate::grammar::{self, Dialect, Grammar, Written};
use crate::text::counted;

const EXAMPLES: &str = "Examples:
  espalier convert bear.pcfg --to lt > bear.lt
  espalier convert unsound.pcfg --repair > mended.pcfg
  espalier convert bear.pcfg --to dot --graph hhmm | dot -Tsvg > bear.svg";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A grammar, a session that has learned one, or - for standard input
    grammar: PathBuf,
    /// What to write: a dialect of grammar files, or dot for Graphviz
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "pcfg")]
    to: Target,
    /// Change the weights so that every derivation ends, keeping the odds between sentences
    #[arg(long)]
    repair: bool,
    /// Leave at most two symbols in a rule, keeping the probability of every sentence
    #[arg(long)]
    binarize: bool,
    /// What --to dot draws [default: left]
    #[arg(long, value_enum)]
    graph: Option<Graph>,
    #[command(flatten)]
    flags: GrammarFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Target {
    Pcfg,
    Lt,
    Gr,
    Dot,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Graph {
    /// The left-reachability graph, with a cycle in red
    Left,
    /// The hierarchical HMM that a left-acyclic grammar equals
    Hhmm,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    ensure!(arguments.graph.is_none() || arguments.to == Target::Dot, "--graph needs --to dot");
    let (mut grammar, _) = load_grammar(&arguments.grammar, arguments.flags.start.as_deref(), context)?;
    arguments.flags.check_engine(&grammar)?;
    if arguments.repair {
        grammar = repaired(&grammar, context)?;
    }
    if arguments.binarize {
        grammar = grammar.binarized();
    }
    let drawn = |text| Written { text, notes: Vec::new() };
    let Written { text, notes } = match (arguments.to, arguments.graph) {
        (Target::Pcfg, _) => grammar::write(&grammar, Dialect::Pcfg)?,
        (Target::Lt, _) => grammar::write(&grammar, Dialect::Lt)?,
        (Target::Gr, _) => grammar::write(&grammar, Dialect::Gr)?,
        (Target::Dot, Some(Graph::Hhmm)) => drawn(hhmm_dot(&grammar)?),
        (Target::Dot, _) => drawn(left_graph_dot(&grammar)),
    };
    notes.iter().for_each(|note| context.warn(note));
    let mut out = output::stdout();
    if context.json {
        output::json_line(&mut out, &json!({"format": arguments.to, "text": text, "warnings": notes}))?;
    } else {
        out.write_all(text.as_bytes())?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn repaired(grammar: &Grammar, context: &Context) -> Result<Grammar> {
    let repaired = repair(grammar)?;
    match grammar.rule_ids().filter(|&rule| grammar.probability(rule) != repaired.probability(rule)).count() {
        0 => context.note("the grammar is sound already"),
        changed => context.note(format_args!("repaired: {} changed", counted(changed, "weight"))),
    }
    Ok(repaired)
}
