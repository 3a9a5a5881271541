//! `espalier score`: the log-probability of each sequence.

use std::f64::consts::LN_2;
use std::io::{self, Write};

use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::value::RawValue;

use super::flags::{DataFlags, TableFlags};
use super::model::{ModelAndData, Trained, refuse_grammar_flags, tig, vhmm_session};
use super::{Context, Outcome, output};
use crate::data::Observations;
use crate::infer::ParseCount;
use crate::learn::tig::Using;
use crate::scoring::Score;
use crate::session::Session;
use crate::text::{counted, visible};

const EXAMPLES: &str = "Examples:
  espalier score bear.pcfg bear.txt
  echo 'the bear saw trout' | espalier score bear.pcfg - --surprisal --count --json
  espalier score sessions/bear new.txt      with what a run has learned";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: ModelAndData,
    /// Add how unexpected each token is after those before it, in bits
    #[arg(long)]
    surprisal: bool,
    /// Add the number of parses
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    table: TableFlags,
}

impl Arguments {
    fn reading(&self) -> DataFlags {
        DataFlags { text: self.input.text, table: self.table.clone() }
    }
}

#[derive(Serialize)]
struct Row<'a> {
    line: usize,
    tokens: usize,
    log_probability: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    surprisal_bits: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "with_all_digits")]
    parses: Option<&'a ParseCount>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    if let Some(session) = vhmm_session(&arguments.input.model)? {
        return run_vhmm(session, &arguments, context);
    }
    ensure!(
        !arguments.reading().options().names_columns(),
        "a grammar scores symbols, and only a vHMM reads tables; leave out the flags that name columns"
    );
    if let Some(session) = tig::session(&arguments.input.model)? {
        return run_tig(&session, &arguments, context);
    }
    let loaded = arguments.input.load(context)?;
    let scorer = loaded.scorer(context)?;
    let scores = scorer.scores();
    let surprisals = if arguments.surprisal { scorer.surprisals()? } else { Vec::new() };
    let counts = if arguments.count { scorer.counts() } else { Vec::new() };

    write_rows(&scores, &surprisals, &counts, &arguments, context)?;
    context.note(format_args!("scored by {}\n{}", scorer.engine().describe(), summary(&scores)));
    Ok(Outcome::Success)
}

fn run_tig(session: &Session, arguments: &Arguments, context: &Context) -> Result<Outcome> {
    refuse_grammar_flags(session, &[("--count", arguments.count), ("--surprisal", arguments.surprisal)])?;
    let sentences = tig::Sentences::read(&arguments.input, session, context)?;
    let trained = tig::load(session, None, Using::default(), context)?;
    let score = |line, words: &[&str]| {
        let result = trained.log_probability(words);
        let log_probability = *result.as_ref().unwrap_or(&f64::NEG_INFINITY);
        Score { line, tokens: words.len(), log_probability, reason: result.err() }
    };
    let scores: Vec<_> = sentences.in_batches(score).flatten().collect();
    write_rows(&scores, &[], &[], arguments, context)?;
    context.note(summary(&scores));
    Ok(Outcome::Success)
}

fn run_vhmm(session: Session, arguments: &Arguments, context: &Context) -> Result<Outcome> {
    refuse_grammar_flags(&session, &[("--count", arguments.count)])?;
    refuse_grammar_flags(&session, &arguments.input.grammar.given())?;
    let trained = Trained::load(session, None, context)?;
    let dataset = trained.read(&arguments.input.data, &arguments.reading(), context)?;
    let mut steps = trained.model.predictor().log_predictions(&dataset.observations)?;
    let score = |(&line, steps): (&usize, &Vec<f64>)| {
        let log_probability: f64 = steps.iter().sum();
        let reason = (!log_probability.is_finite()).then(|| "a value is too far from every state".into());
        Score { line, tokens: steps.len(), log_probability, reason }
    };
    let scores: Vec<Score> = dataset.lines.iter().zip(&steps).map(score).collect();
    steps.iter_mut().flatten().for_each(|log| *log /= -LN_2);
    write_rows(&scores, if arguments.surprisal { &steps } else { &[] }, &[], arguments, context)?;

    let total: f64 = scores.iter().map(|score| score.log_probability).sum();
    let count: usize = scores.iter().map(|score| score.tokens).sum();
    let mean = total / count as f64;
    let measure = match dataset.observations {
        Observations::Words(_) => {
            format!(
                "log-probability {total} over {}, perplexity {:.3}",
                counted(count, "token"),
                (-mean).exp()
            )
        }
        Observations::Numbers(_) => {
            format!("log-density {total} over {}, {mean:.3} a row", counted(count, "row"))
        }
    };
    context.note(format_args!("{}; {measure}", counted(scores.len(), "sequence")));
    Ok(Outcome::Success)
}

fn write_rows(
    scores: &[Score],
    surprisals: &[Vec<f64>],
    counts: &[ParseCount],
    arguments: &Arguments,
    context: &Context,
) -> io::Result<()> {
    let mut out = output::stdout();
    if !context.json {
        let extra = |is_wanted, name| if is_wanted { name } else { "" };
        let (parses, bits) =
            (extra(arguments.count, "\tparses"), extra(arguments.surprisal, "\tsurprisal_bits"));
        writeln!(out, "line\ttokens\tlog_probability\treason{parses}{bits}")?;
    }
    for (index, &Score { line, tokens, log_probability, ref reason }) in scores.iter().enumerate() {
        let surprisal_bits = surprisals.get(index).map(Vec::as_slice);
        let row = Row {
            line,
            tokens,
            log_probability,
            reason: reason.as_deref(),
            surprisal_bits,
            parses: counts.get(index),
        };
        if context.json { output::json_line(&mut out, &row) } else { write_row(&mut out, &row) }?;
    }
    out.flush()
}

fn with_all_digits<S: serde::Serializer>(
    count: &Option<&ParseCount>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let finite = count.filter(|count| **count != ParseCount::Infinite);
    finite.and_then(|count| RawValue::from_string(count.to_string()).ok()).serialize(serializer)
}

fn write_row(out: &mut impl Write, row: &Row) -> io::Result<()> {
    let Row { line, tokens, log_probability, .. } = row;
    write!(out, "{line}\t{tokens}\t{log_probability:?}\t{}", visible(row.reason.unwrap_or("")))?;
    if let Some(parses) = row.parses {
        write!(out, "\t{parses}")?;
    }
    if let Some(bits) = row.surprisal_bits {
        write!(out, "\t{}", bits.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))?;
    }
    writeln!(out)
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
