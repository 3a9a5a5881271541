//! `espalier generate`: random sequences from a grammar, or from a trained vHMM.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::context::Context;
use super::exit::Outcome;
use super::generate_vhmm::{self, Length};
use super::model::load_grammar;
use super::output;
use super::trained::{Trained, refuse_grammar_flags, vhmm_session};
use crate::grammar::{Generator, Grammar, RuleId};
use crate::text::{counted, visible};

const EXAMPLES: &str = "Examples:
  espalier generate bear.pcfg -n 5                     five sentences
  espalier generate bear.pcfg -n 1000 --trees          a treebank, for estimate
  espalier generate sessions/bear --max-length 12      short ones, from what a run has learned
  espalier generate sessions/drive -n 1 --length 500   a table of 500 rows, from a vHMM";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A grammar, or a session
    model: PathBuf,
    /// How many sequences
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    number: usize,
    /// Give up a draw that has more tokens, and draw again; a vHMM's is cut instead
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_length: usize,
    /// For a vHMM, the steps of each sequence [default: those of a random training sequence]
    #[arg(long, value_name = "N", conflicts_with = "max_length")]
    length: Option<NonZeroUsize>,
    /// Print each sequence's tree
    #[arg(long)]
    trees: bool,
    /// The start symbol [default: the grammar's own]
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    start: Option<String>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let mut random = ChaCha8Rng::seed_from_u64(context.seed.unwrap_or_else(rand::random));
    if let Some(session) = vhmm_session(&arguments.model)? {
        refuse_grammar_flags(&[("--trees", arguments.trees), ("--start", arguments.start.is_some())])?;
        let most = arguments.max_length;
        ensure!(most > 0, "nothing fits in 0 steps; raise --max-length");
        let length =
            arguments.length.map_or(Length::AsInTraining { most }, |steps| Length::Exactly(steps.get()));
        generate_vhmm::run(
            &Trained::load(session, None, context)?,
            arguments.number,
            length,
            &mut random,
            context,
        )?;
        return Ok(Outcome::Success);
    }
    ensure!(
        arguments.length.is_none(),
        "--length is for a vHMM, and a grammar ends its own sequences; use --max-length"
    );
    let (grammar, _) = load_grammar(&arguments.model, arguments.start.as_deref(), context)?;
    let generator = Generator::new(&grammar);
    let limit = counted(arguments.max_length, "token");
    let shortest = generator.shortest().with_context(|| {
        format!("no derivation from {} ends; `espalier check` shows why", grammar.label(grammar.start()))
    })?;
    ensure!(
        shortest <= arguments.max_length,
        "nothing fits in {limit}: the shortest sequence has {shortest}; raise --max-length"
    );

    let mut out = output::stdout();
    let mut given_up = 0;
    for _ in 0..arguments.number {
        let (rules, failures) = generator.draw_until_one_fits(&mut random, arguments.max_length);
        given_up += failures;
        let rules = rules.with_context(|| {
            format!(
                "gave up: {failures} draws in a row did not end within {limit}; \
                 raise --max-length, or see whether `espalier check` finds the grammar unsound"
            )
        })?;
        write_draw(&mut out, &grammar, &generator.tokens(&rules), &rules, arguments.trees, context.json)?;
    }
    out.flush()?;
    if given_up > 0 {
        let draws = given_up + arguments.number;
        context.warn(format_args!("gave up {given_up} of {draws} draws, which did not end within {limit}"));
    }
    Ok(Outcome::Success)
}

fn write_draw(
    out: &mut impl Write,
    grammar: &Grammar,
    tokens: &[&str],
    rules: &[RuleId],
    trees: bool,
    json: bool,
) -> io::Result<()> {
    let tree = trees.then(|| grammar.tree(rules, []).to_string());
    if !json {
        return writeln!(out, "{}", visible(&tree.unwrap_or_else(|| tokens.join(" "))));
    }
    let mut line = json!({ "sequence": tokens });
    if let Some(tree) = tree {
        line["tree"] = tree.into();
        line["log_probability"] =
            rules.iter().map(|&rule| grammar.probability(rule).ln()).sum::<f64>().into();
    }
    output::json_line(out, &line)
}
