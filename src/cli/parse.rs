//! `espalier parse`: the most probable trees of each sequence.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::model::{Loaded, ModelAndData, tig};
use super::{Context, Outcome, output};
use crate::data::Tree;
use crate::learn::tig::Using;
use crate::scoring::Parse;
use crate::session::Session;
use crate::text::{is_character, visible};

const EXAMPLES: &str = "Examples:
  espalier parse bear.pcfg bear.txt
  echo 'old stone wall' | espalier parse unsound.pcfg - --best 5 --json
  espalier parse sessions/syllables-em-1 syllables.txt --segment Syllable
  espalier parse sessions/adverbs-tig-1 adverbs.txt      with a tree insertion grammar";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: ModelAndData,
    /// Give up to K trees for each sequence, best first, with a blank line between sequences
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    best: u32,
    /// Print the text in place of the tree, cut into the outermost constituents of this nonterminal
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    segment: Option<String>,
    /// The part of the model that chooses the tree [default: all]
    #[arg(long, value_enum, value_name = "PART", help_heading = "Tree insertion grammars")]
    using: Option<Using>,
    /// Only this chain [default: the average of all]
    #[arg(long, value_name = "I", help_heading = "Tree insertion grammars")]
    chain: Option<usize>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    if let Some(session) = tig::session(&arguments.input.model)? {
        ensure!(arguments.segment.is_none(), "--segment is not for a run of `train tig`; leave it out");
        return run_tig(&session, &arguments, context);
    }
    ensure!(arguments.using.is_none(), "--using is for a run of `train tig`; leave it out");
    ensure!(
        arguments.chain.is_none(),
        "--chain is for a run of `train tig`; of another run, parse with what `espalier export SESSION grammar --chain I` writes"
    );
    let loaded = arguments.input.load(context)?;
    let segmenter = arguments.segment.as_deref().map(|symbol| Segmenter::new(symbol, &loaded)).transpose()?;
    let scorer = loaded.scorer(context)?;
    let results = scorer.parses(arguments.best as usize)?;
    let mut out = output::stdout();
    for (index, (sequence, result)) in loaded.corpus().sequences().iter().zip(results).enumerate() {
        if context.json {
            write_json(&mut out, sequence.line, &result, segmenter.as_ref())?;
            continue;
        }
        if index > 0 && arguments.best > 1 {
            writeln!(out)?;
        }
        match result {
            Ok(parses) => {
                for Parse { tree, .. } in &parses {
                    let text =
                        segmenter.as_ref().map_or_else(|| tree.to_string(), |segmenter| segmenter.line(tree));
                    writeln!(out, "{}", visible(&text))?;
                }
            }
            Err(reason) => {
                writeln!(out, "{}", if segmenter.is_some() { "" } else { "()" })?;
                context.warn(format_args!("{}:{}: no parse: {reason}", visible(&loaded.name), sequence.line));
            }
        }
    }
    out.flush()?;
    Ok(Outcome::Success)
}

struct Segmenter<'a> {
    symbol: &'a str,
    /// What stands between the tokens of a segment.
    glue: &'static str,
}

impl<'a> Segmenter<'a> {
    fn new(symbol: &'a str, loaded: &Loaded) -> Result<Self> {
        ensure!(
            loaded.grammar.find_nonterminal(symbol).is_some(),
            "the grammar has no nonterminal {}; give --segment one that heads a rule",
            visible(symbol)
        );
        let is_spelled = loaded.corpus().vocabulary().all(is_character);
        Ok(Self { symbol, glue: if is_spelled { "" } else { "_" } })
    }

    fn segments<'t>(&self, tree: &'t Tree) -> Vec<Vec<&'t str>> {
        tree.segments(|node| node.label() == self.symbol)
    }

    fn line(&self, tree: &Tree) -> String {
        Vec::from_iter(self.segments(tree).iter().map(|segment| segment.join(self.glue))).join(" ")
    }
}

fn run_tig(session: &Session, arguments: &Arguments, context: &Context) -> Result<Outcome> {
    let sentences = tig::Sentences::read(&arguments.input, session, context)?;
    let trained = tig::load(session, arguments.chain, arguments.using.unwrap_or_default(), context)?;
    let (mut out, mut gap) = (output::stdout(), "");
    for batch in sentences.in_batches(|line, words| (line, trained.parse(words, arguments.best as usize))) {
        for (line, parsed) in batch {
            if context.json {
                let parses: Value = parsed.parses.iter().map(|(tree, log)| entry(tree, *log)).collect();
                let mut row = json!({"line": line, "parses": parses});
                parsed.warning.iter().for_each(|warning| row["warning"] = json!(warning));
                output::json_line(&mut out, &row)?;
                continue;
            }
            write!(out, "{gap}")?;
            gap = if arguments.best > 1 { "\n" } else { "" };
            parsed.parses.iter().try_for_each(|(tree, _)| writeln!(out, "{}", visible(&tree.to_string())))?;
            if let Some(warning) = parsed.warning {
                context.warn(format_args!("{}:{line}: {warning}", visible(&sentences.name)));
            }
        }
        out.flush()?;
    }
    Ok(Outcome::Success)
}

fn entry(tree: &Tree, log_probability: Option<f64>) -> Value {
    json!({"tree": tree.to_string(), "log_probability": log_probability})
}

fn write_json(
    out: &mut impl Write,
    line: usize,
    result: &Result<Vec<Parse>, String>,
    segmenter: Option<&Segmenter>,
) -> io::Result<()> {
    let entry = |parse: &Parse| {
        let mut entry = entry(&parse.tree, Some(parse.log_probability));
        segmenter.iter().for_each(|segmenter| entry["segments"] = json!(segmenter.segments(&parse.tree)));
        entry
    };
    let mut row = json!({"line": line, "parses": result.iter().flatten().map(entry).collect::<Vec<_>>()});
    if let Err(reason) = result {
        row["reason"] = json!(reason);
    }
    output::json_line(out, &row)
}
