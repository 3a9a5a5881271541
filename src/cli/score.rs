//! `espalier score`: the log-probability of each sequence.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::json;

use super::flags::{GrammarFlags, TextFlags};
use super::{Context, Outcome, output};
use crate::data::TextOptions;
use crate::grammar::{Grammar, write_pcfg};
use crate::input::Source;
use crate::scoring::{self, Score, Scored};
use crate::session::Session;
use crate::text::{counted, visible};

const EXAMPLES: &str = "Examples:
  espalier score bear.pcfg bear.txt
  echo 'the bear saw trout' | espalier score bear.pcfg - --json
  espalier score sessions/bear new.txt      with the grammar that a run has learned";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A grammar, or a session, which brings its own --chars and --lowercase
    model: PathBuf,
    /// One sequence a line; - is standard input
    data: PathBuf,
    #[command(flatten)]
    grammar: GrammarFlags,
    #[command(flatten)]
    text: TextFlags,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    ensure!(
        [&arguments.model, &arguments.data].iter().any(|path| *path != Path::new("-")),
        "the grammar and the data cannot both come from standard input; put one in a file"
    );
    let (grammar, options) = model(&arguments, context)?;
    let source = Source::open(&arguments.data)?;
    let (corpus, diagnostics) = source.corpus(options)?;
    context.note(source.render(&diagnostics));
    let Scored { scores, engine } =
        scoring::score(&grammar, &corpus, arguments.grammar.engine, context.max_memory)?;

    let mut out = output::stdout();
    if context.json { write_json(&mut out, &scores) } else { write_table(&mut out, &scores) }?;
    out.flush()?;
    context.note(format_args!("scored by {engine}\n{}", summary(&scores)));
    Ok(Outcome::Success)
}

/// The grammar, and how text is to be read for it.
fn model(arguments: &Arguments, context: &Context) -> Result<(Grammar, TextOptions)> {
    let start = arguments.grammar.start.as_deref();
    let mut options = TextOptions { chars: arguments.text.chars, lowercase: arguments.text.lowercase };
    if !arguments.model.is_dir() {
        let source = Source::open(&arguments.model)?;
        let (grammar, diagnostics) = source.grammar(start)?;
        context.note(source.render(&diagnostics));
        return Ok((grammar, options));
    }
    let session = Session::open(&arguments.model)?;
    options.chars |= session.settings().text.chars;
    options.lowercase |= session.settings().text.lowercase;
    let learned = session.learned_grammar(None)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    context
        .note(format_args!("the grammar of chain {} after iteration {}", learned.chain, learned.iteration));
    if start.is_none() {
        return Ok((learned.grammar, options));
    }
    // The reader is what knows how to choose a start symbol, and what to say about a wrong one.
    let source = Source::from_text(arguments.model.display().to_string(), write_pcfg(&learned.grammar));
    Ok((source.grammar(start)?.0, options))
}

fn write_json(out: &mut impl Write, scores: &[Score]) -> io::Result<()> {
    scores.iter().try_for_each(|Score { line, tokens, log_probability, reason }| {
        let mut row = json!({"line": line, "tokens": tokens, "log_probability": log_probability});
        if let Some(reason) = reason {
            row["reason"] = json!(reason);
        }
        output::json_line(out, &row)
    })
}

fn write_table(out: &mut impl Write, scores: &[Score]) -> io::Result<()> {
    writeln!(out, "line\ttokens\tlog_probability\treason")?;
    scores.iter().try_for_each(|Score { line, tokens, log_probability, reason }| {
        writeln!(out, "{line}\t{tokens}\t{log_probability:?}\t{}", visible(reason.as_deref().unwrap_or("")))
    })
}

fn summary(scores: &[Score]) -> String {
    let parsed = || scores.iter().filter(|score| score.reason.is_none());
    let unparsed = scores.len() - parsed().count();
    let counts = format!("{}, {unparsed} without a parse", counted(scores.len(), "sequence"));
    if unparsed == scores.len() {
        return counts;
    }
    let total: f64 = parsed().map(|score| score.log_probability).sum();
    let tokens: usize = parsed().map(|score| score.tokens).sum();
    let perplexity = (-total / tokens as f64).exp();
    let scope = if unparsed > 0 { " of the rest" } else { "" };
    let tokens = counted(tokens, "token");
    format!("{counts}; log-probability{scope} {total} over {tokens}, perplexity {perplexity:.3}")
}
