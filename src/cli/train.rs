//! `espalier train METHOD`: makes a session and runs it.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;

use super::flags::{DataFlags, GrammarFlags, TextFlags};
use super::{Context, Outcome, report, running};
use crate::data::{Cleaning, DataOptions, TextOptions};
use crate::learn::em::EmSettings;
use crate::learn::hdp::HdpSettings;
use crate::learn::mcmc::McmcSettings;
use crate::learn::tig::TigSettings;
use crate::learn::vhmm::VhmmFlags;
use crate::session::{Draft, GrammarSettings, Inputs, MAX_CHAINS, Method, Plan, Role, Runner};

const EXAMPLES: &str = "Examples:
  espalier train em bear.pcfg bear.txt
  espalier train mcmc bear.pcfg bear.txt --chains 4
  espalier train hdp brackets.txt
  espalier train vhmm drive.csv --session drive --detach
  espalier train tig adverbs.mrg

Each method has its own --help. `espalier examples .` writes these files.";

const EM_EXAMPLES: &str = "Examples:
  espalier train em bear.pcfg bear.txt
  espalier train em hairpin.pcfg hairpin.txt --chars --chains 8      the best of 8 starts
  espalier train em big.pcfg train.txt --holdout dev.txt --session runs/big --detach";

const MCMC_EXAMPLES: &str = "Examples:
  espalier train mcmc sound.pcfg sound.txt --chains 4 --session bayes
  espalier export bayes grammar --intervals           the posterior mean, with credible intervals
  espalier train mcmc sound.pcfg sound.txt --alpha 0.1 --sampler slice";

const HDP_EXAMPLES: &str = "Examples:
  espalier train hdp brackets.txt --chains 4
  espalier train hdp brackets.txt --symbols 15 --sampler slice";

const VHMM_EXAMPLES: &str = "Examples:
  espalier train vhmm corpus.txt --max-states 50 --iterations 100
  espalier train vhmm drive.csv --columns speed,steering --time-column time --session drive
  espalier export drive states -o labelled.csv        the table, with the state of each row";

const TIG_EXAMPLES: &str = "Examples:
  espalier train tig adverbs.mrg --session adverbs
  espalier parse adverbs adverbs.txt                  new sentences, with what it has learned
  espalier train tig treebank/ --holdout dev.mrg --chains 4 --detach";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    method: MethodArguments,
}

#[derive(Debug, clap::Subcommand)]
enum MethodArguments {
    /// Fit a grammar's probabilities to a corpus by expectation-maximisation
    #[command(after_help = EM_EXAMPLES)]
    Em(GrammarArguments<EmSettings>),
    /// Sample trees, for the posterior of a grammar's probabilities
    #[command(after_help = MCMC_EXAMPLES)]
    Mcmc(GrammarArguments<McmcSettings>),
    /// Learn a grammar, nonterminals and all, from a bare corpus
    #[command(after_help = HDP_EXAMPLES)]
    Hdp(HdpArguments),
    /// Find hidden states in words, events or numbers with a variable-order infinite HMM
    #[command(after_help = VHMM_EXAMPLES)]
    Vhmm(VhmmArguments),
    /// Learn a tree insertion grammar from a treebank, to parse new text with
    #[command(after_help = TIG_EXAMPLES)]
    Tig(TigArguments),
}

#[derive(Debug, clap::Args)]
struct TigArguments {
    /// Files of bracketed trees, or folders of them; - is standard input
    #[arg(required = true, value_name = "TREEBANK")]
    treebanks: Vec<PathBuf>,
    #[command(flatten)]
    settings: TigSettings,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    cleaning: Cleaning,
    /// Turn the words into lower case; parses keep the words as they are given
    #[arg(long, help_heading = "Trees")]
    lowercase: bool,
}

#[derive(Debug, clap::Args)]
struct HdpArguments {
    /// One sentence a line; - is standard input
    corpus: PathBuf,
    #[command(flatten)]
    settings: HdpSettings,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    text: TextFlags,
}

#[derive(Debug, clap::Args)]
struct VhmmArguments {
    /// Text, tagged text, CoNLL-U or a table of numbers; - is standard input
    data: PathBuf,
    #[command(flatten)]
    model: VhmmFlags,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    reading: DataFlags,
}

#[derive(Debug, clap::Args)]
struct GrammarArguments<S: clap::Args> {
    /// The grammar to start from
    grammar: PathBuf,
    /// One sentence a line; - is standard input
    corpus: PathBuf,
    #[command(flatten)]
    settings: S,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    grammar_flags: GrammarFlags,
    #[command(flatten)]
    text: TextFlags,
}

/// The flags of every method.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Run")]
struct RunFlags {
    /// The folder to create [default: a fresh name under sessions/]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    session: Option<PathBuf>,
    /// The most iterations for each chain
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = running::iterations())]
    iterations: u64,
    /// Independent chains; for EM, restarts
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_CHAINS as u64))]
    chains: usize,
    /// Data to score at every iteration, and never learn from; for tig, a treebank
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    holdout: Option<PathBuf>,
    /// Run in the background, print the session and return
    #[arg(long)]
    detach: bool,
    /// Create the session and run nothing; `resume` runs it
    #[arg(long, conflicts_with = "detach")]
    prepare: bool,
    /// Time between checkpoints [default: 5, or more if saving is slow]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    checkpoint_every: Option<f64>,
    /// Keep what a sampler draws at every iteration, for `export samples`
    #[arg(long)]
    keep_samples: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    match arguments.method {
        MethodArguments::Em(arguments) => arguments.start(Method::Em, context),
        MethodArguments::Mcmc(arguments) => arguments.start(Method::Mcmc, context),
        MethodArguments::Hdp(HdpArguments { corpus, settings, run, text }) => {
            let inputs = run.inputs(&[(Role::Data, corpus)], context)?;
            let text = text.options();
            run.start(Draft { text, ..run.draft(Method::Hdp(settings), inputs, context) }, context)
        }
        MethodArguments::Tig(TigArguments { treebanks, settings, run, cleaning, lowercase }) => {
            let mut inputs = Inputs::default();
            inputs.add_treebanks(Role::Data, &treebanks, context.reading)?;
            inputs.add_treebanks(Role::Holdout, run.holdout.as_slice(), context.reading)?;
            let text = TextOptions { chars: false, lowercase };
            run.start(Draft { text, cleaning, ..run.draft(Method::Tig(settings), inputs, context) }, context)
        }
        MethodArguments::Vhmm(VhmmArguments { data, model, run, reading }) => {
            let (inputs, mut data) = (run.inputs(&[(Role::Data, data)], context)?, reading.options());
            let (observations, choice) = inputs.choose_columns(&mut data)?;
            choice.iter().for_each(|note| context.note(note));
            let settings = model.resolve(&observations);
            run.start(
                Draft { text: data.text, data, ..run.draft(Method::Vhmm(settings), inputs, context) },
                context,
            )
        }
    }
}

impl<S: clap::Args> GrammarArguments<S> {
    fn start(self, method: fn(S) -> Method, context: &Context) -> Result<Outcome> {
        let Self { grammar, corpus, settings, run, grammar_flags, text } = self;
        let inputs = run.inputs(&[(Role::Grammar, grammar), (Role::Data, corpus)], context)?;
        let mut draft = run.draft(method(settings), inputs, context);
        draft.grammar = GrammarSettings { start: grammar_flags.start, engine: grammar_flags.engine };
        draft.text = text.options();
        run.start(draft, context)
    }
}

impl RunFlags {
    fn inputs(&self, files: &[(Role, PathBuf)], context: &Context) -> Result<Inputs> {
        let mut inputs = Inputs::default();
        files.iter().try_for_each(|(role, path)| inputs.add(*role, path, context.reading))?;
        self.holdout.iter().try_for_each(|path| inputs.add(Role::Holdout, path, context.reading))?;
        Ok(inputs)
    }

    fn draft(&self, method: Method, inputs: Inputs, context: &Context) -> Draft {
        Draft {
            method,
            inputs,
            seed: context.seed,
            chains: self.chains,
            iterations: self.iterations,
            checkpoint_every: self.checkpoint_every,
            grammar: GrammarSettings::default(),
            text: TextOptions::default(),
            data: DataOptions::default(),
            cleaning: Cleaning::default(),
            keep_samples: self.keep_samples,
        }
    }

    fn start(&self, draft: Draft, context: &Context) -> Result<Outcome> {
        let (session, problem) = draft.create(self.session.as_deref(), context.max_memory)?;
        problem.notes.iter().for_each(|note| context.note(note));
        session.warnings().iter().for_each(|warning| context.warn(warning));
        context.note(format_args!("Using {}", problem.engine));
        if self.prepare {
            report::location(&session, context)?;
            context.note(format_args!("Run it with: {}", report::command("resume", &session)));
            return Ok(Outcome::Success);
        }
        if self.detach {
            drop(problem);
            return running::detach(&session, Plan::default(), context);
        }
        context.note(format_args!("Training in {}", session.path().display()));
        let runner = Runner::claim(&session, Plan::default(), |note| context.note(note))?;
        running::attend(&session, runner.map(|runner| (runner, problem)), context)
    }
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0);
    seconds.ok_or("give a number of seconds, such as 60 or 0.5")
}
