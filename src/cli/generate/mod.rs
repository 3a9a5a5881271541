//! `espalier generate`: random sequences from a grammar, or from what a run has learned.

mod vhmm;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use rand::SeedableRng;
use serde_json::json;

use super::context::Context;
use super::exit::Outcome;
use super::flags::{GrammarFlags, positive};
use super::model::{Trained, load_grammar, refuse_grammar_flags, tig, vhmm_session};
use super::output;
use crate::data::Tree;
use crate::grammar::Generator;
use crate::learn::tig::Using;
use crate::session::Session;
use crate::stats::Random;
use crate::text::{counted, visible};
use vhmm::Length;

/// Draws in a row from a tree insertion grammar that may be too long.
const MOST_FAILURES: usize = 10_000;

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
    #[arg(long, value_name = "N", conflicts_with = "max_length", value_parser = positive)]
    length: Option<NonZeroUsize>,
    /// Print each sequence as its tree
    #[arg(long)]
    trees: bool,
    #[command(flatten)]
    flags: GrammarFlags,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let mut random = Random::seed_from_u64(context.seed.unwrap_or_else(rand::random));
    if let Some(session) = vhmm_session(&arguments.model)? {
        refuse_grammar_flags(&session, &[("--trees", arguments.trees)])?;
        refuse_grammar_flags(&session, &arguments.flags.given())?;
        let most = arguments.max_length;
        ensure!(most > 0, "nothing fits in 0 steps; raise --max-length");
        let length =
            arguments.length.map_or(Length::AsInTraining { most }, |steps| Length::Exactly(steps.get()));
        vhmm::run(&Trained::load(session, None, context)?, arguments.number, length, &mut random, context)?;
        return Ok(Outcome::Success);
    }
    ensure!(
        arguments.length.is_none(),
        "--length is for a vHMM, and a grammar ends its own sequences; use --max-length"
    );
    if let Some(session) = tig::session(&arguments.model)? {
        return run_tig(&session, &arguments, &mut random, context);
    }
    let (grammar, _) = load_grammar(&arguments.model, arguments.flags.start.as_deref(), context)?;
    arguments.flags.check_engine(&grammar)?;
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
        let log_probability = rules.iter().map(|&rule| grammar.probability(rule).ln()).sum();
        let tree = arguments.trees.then(|| grammar.tree(&rules, []));
        write_draw(&mut out, &generator.tokens(&rules), tree.as_ref(), Some(log_probability), context.json)?;
    }
    out.flush()?;
    warn_of(given_up, &arguments, context);
    Ok(Outcome::Success)
}

fn run_tig(
    session: &Session,
    arguments: &Arguments,
    random: &mut Random,
    context: &Context,
) -> Result<Outcome> {
    refuse_grammar_flags(session, &arguments.flags.given())?;
    let trained = tig::load(session, None, Using::default(), context)?;
    let (mut out, mut given_up) = (output::stdout(), 0);
    for _ in 0..arguments.number {
        let draw = |failures| Some((trained.generate(arguments.max_length, random)?, failures));
        let (tree, failures) = (0..MOST_FAILURES).find_map(draw).with_context(|| {
            let limit = counted(arguments.max_length, "token");
            format!("gave up: {MOST_FAILURES} draws in a row did not end within {limit}; raise --max-length")
        })?;
        given_up += failures;
        let tokens: Vec<_> = tree.tokens().collect();
        write_draw(&mut out, &tokens, arguments.trees.then_some(&tree), None, context.json)?;
    }
    out.flush()?;
    warn_of(given_up, arguments, context);
    Ok(Outcome::Success)
}

fn warn_of(given_up: usize, arguments: &Arguments, context: &Context) {
    if given_up > 0 {
        let (draws, limit) = (given_up + arguments.number, counted(arguments.max_length, "token"));
        context.warn(format_args!("gave up {given_up} of {draws} draws, which did not end within {limit}"));
    }
}

/// `log_probability` is that of the tree.
fn write_draw(
    out: &mut impl Write,
    tokens: &[&str],
    tree: Option<&Tree>,
    log_probability: Option<f64>,
    json: bool,
) -> io::Result<()> {
    if !json {
        return writeln!(out, "{}", visible(&tree.map_or_else(|| tokens.join(" "), Tree::to_string)));
    }
    let mut line = json!({ "sequence": tokens });
    if let Some(tree) = tree {
        line["tree"] = tree.to_string().into();
        line["log_probability"] = json!(log_probability);
    }
    output::json_line(out, &line)
}
