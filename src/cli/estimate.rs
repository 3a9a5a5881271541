//! `espalier estimate`: a grammar from the relative frequencies of rules in trees.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use serde_json::{Value, json};

use super::context::Context;
use super::exit::Outcome;
use super::output;
use crate::analysis::Precision;
use crate::data::{Cleaning, TextOptions, Tree, clean_treebank};
use crate::grammar::write_pcfg;
use crate::input::{Source, treebank_files};
use crate::learn::estimate::Estimate;
use crate::text::{counted, figure};

const EXAMPLES: &str = "Examples:
  espalier estimate treebank/ > g.pcfg            a grammar from a folder of trees
  espalier estimate trees.mrg --intervals         how sure each probability is
  espalier estimate trees.mrg --precision 0.05    how many trees each rule needs for ±0.05";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files of bracketed trees, or folders of them; - is standard input
    #[arg(required = true, value_name = "TREEBANK")]
    treebanks: Vec<PathBuf>,
    /// Add a comment to each rule: its count, its 95% interval, and the trees it needs
    #[arg(long)]
    intervals: bool,
    /// Count the trees that give each probability to ±X, with 95% confidence; implies --intervals [default: 0.01]
    #[arg(long, value_name = "X")]
    precision: Option<Precision>,
    #[command(flatten)]
    cleaning: Cleaning,
    /// Turn the words into lower case
    #[arg(long, help_heading = "Trees")]
    lowercase: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let estimate = Estimate::new(&load_trees(&arguments, context)?)
        .context("there are no trees to count; write them in brackets, as in (S (NP we) (VP ran))")?;
    let precision = arguments.precision.unwrap_or_default();
    let mut out = output::stdout();
    if context.json {
        output::json_line(&mut out, &to_json(&estimate, precision))?;
    } else if arguments.intervals || arguments.precision.is_some() {
        write_with_intervals(&mut out, &estimate, precision)?;
    } else {
        out.write_all(write_pcfg(&estimate.grammar).as_bytes())?;
    }
    out.flush()?;
    context.note(summary(&estimate, precision));
    Ok(Outcome::Success)
}

fn load_trees(arguments: &Arguments, context: &Context) -> Result<Vec<Tree>> {
    let mut trees = Vec::new();
    for file in treebank_files(&arguments.treebanks)? {
        let source = Source::open(&file, context.reading)?;
        let (read, diagnostics) = source.trees()?;
        if !diagnostics.is_empty() {
            context.note(source.render(&diagnostics));
        }
        if read.is_empty() {
            context.warn(format_args!("{} holds no trees", source.name));
        }
        trees.extend(read);
    }
    let cleaned = clean_treebank(trees, arguments.cleaning);
    cleaned.remarks().for_each(|remark| context.note(remark));
    if !arguments.lowercase {
        return Ok(cleaned.trees);
    }
    let text = TextOptions { chars: false, lowercase: true };
    Ok(cleaned.trees.iter().map(|tree| tree.respelled(|word| text.normalised(word).into())).collect())
}

fn summary(estimate: &Estimate, precision: Precision) -> String {
    let needs: Vec<_> =
        estimate.grammar.rule_ids().map(|rule| estimate.trees_needed(rule, precision)).collect();
    let known = needs.iter().filter(|&&trees| trees <= estimate.trees as u64).count();
    let counts = format!("{} from {}", counted(needs.len(), "rule"), counted(estimate.trees, "tree"));
    match needs.iter().max().filter(|_| known < needs.len()) {
        Some(most) => {
            format!("{counts}; {known} known to {precision}, and all would need about {most} trees")
        }
        None => format!("{counts}, all known to {precision}"),
    }
}

fn write_with_intervals(out: &mut impl Write, estimate: &Estimate, precision: Precision) -> io::Result<()> {
    // The start symbol's rules come first, so the text has one line a rule and no other.
    for (rule, line) in estimate.grammar.rule_ids().zip(write_pcfg(&estimate.grammar).lines()) {
        let (count, trials) = (estimate.count(rule), estimate.head_count(rule));
        let [low, high] = estimate.interval(rule).map(figure);
        let trees = counted(estimate.trees_needed(rule, precision) as usize, "tree");
        writeln!(out, "{line:<47} # {count} of {trials}; 95% in {low} to {high}; {trees} for {precision}")?;
    }
    Ok(())
}

fn to_json(estimate: &Estimate, precision: Precision) -> Value {
    let grammar = &estimate.grammar;
    let rules = grammar.rule_ids().map(|rule| {
        json!({
            "rule": grammar.rule_text(rule), "probability": grammar.probability(rule),
            "count": estimate.count(rule), "head_count": estimate.head_count(rule),
            "interval": estimate.interval(rule), "trees_needed": estimate.trees_needed(rule, precision),
        })
    });
    json!({
        "start": grammar.nonterminal_name(grammar.start()), "trees": estimate.trees,
        "precision": precision, "rules": rules.collect::<Value>(),
    })
}
