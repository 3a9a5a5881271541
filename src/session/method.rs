//! The training methods: the one place where a learner is joined to sessions.

use std::sync::Arc;

use anyhow::{Context, Result, bail};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::checkpoint::Checkpoint;
use super::{Inputs, Role, Session, Settings, Treebank};
use crate::data::{Corpus, DataOptions, Observations};
use crate::learn::em::{self, Em, EmProblem, EmSettings};
use crate::learn::hdp::{self, Hdp, HdpProblem, HdpSettings};
use crate::learn::mcmc::{self, Mcmc, McmcProblem, McmcSettings};
use crate::learn::tig::{Tig, TigSettings};
use crate::learn::trees::LearnedRules;
use crate::learn::vhmm::{Vhmm, VhmmProblem, VhmmSettings};
use crate::learn::{Input, Learner, Notice};
use crate::memory::Bytes;
use crate::stats::Random;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Method {
    Em(EmSettings),
    Mcmc(McmcSettings),
    Hdp(HdpSettings),
    Vhmm(VhmmSettings),
    Tig(TigSettings),
}

impl Method {
    /// As in `train NAME`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Em(_) => "em",
            Self::Mcmc(_) => "mcmc",
            Self::Hdp(_) => "hdp",
            Self::Vhmm(_) => "vhmm",
            Self::Tig(_) => "tig",
        }
    }

    /// Whether it is MCMC, whose iterations are draws and never converge.
    pub fn is_sampler(&self) -> bool {
        match self {
            Self::Em(_) => false,
            Self::Mcmc(_) | Self::Hdp(_) | Self::Vhmm(_) | Self::Tig(_) => true,
        }
    }

    /// Whether it samples a tree for each sentence.
    pub fn draws_trees(&self) -> bool {
        match self {
            Self::Em(_) | Self::Vhmm(_) => false,
            Self::Mcmc(_) | Self::Hdp(_) | Self::Tig(_) => true,
        }
    }

    pub fn is_tig(&self) -> bool {
        matches!(self, Self::Tig(_))
    }

    /// How good a chain with these log-likelihoods is, next to its siblings.
    pub(super) fn merit(&self, log_likelihoods: &[f64]) -> Option<f64> {
        if !self.is_sampler() {
            return log_likelihoods.last().copied();
        }
        let second_half = &log_likelihoods[log_likelihoods.len() / 2..];
        (!second_half.is_empty()).then(|| second_half.iter().sum::<f64>() / second_half.len() as f64)
    }
}

/// A method with its inputs read and checked, shared by all chains.
pub struct Problem {
    seed: u64,
    /// What the user should know about the inputs, one line each.
    pub(super) warnings: Vec<String>,
    /// What does the work, as a phrase: an engine and why, or a model and its settings.
    pub engine: String,
    /// What was done to the inputs that calls for no warning, one line each.
    pub notes: Vec<String>,
    start: Box<Start>,
}

type Start = dyn Fn(Beginning) -> Result<Box<dyn Learner>> + Sync;

struct Beginning {
    chain: usize,
    rng: Random,
    /// If so, a checkpoint will replace the start, which need not be searched for.
    is_resumed: bool,
}

impl Problem {
    pub(super) fn new(settings: &Settings, inputs: &Inputs, limit: Bytes) -> Result<Self> {
        let (mut warnings, mut notes) = (Vec::new(), Vec::new());
        let (start, engine) = match &settings.method {
            Method::Em(own) => start_em(own, settings, inputs, limit, &mut warnings)?,
            Method::Mcmc(own) => start_mcmc(own, settings, inputs, limit, &mut warnings)?,
            Method::Hdp(own) => start_hdp(own, settings, inputs, limit, &mut warnings)?,
            Method::Vhmm(own) => start_vhmm(own, settings, inputs, limit, &mut warnings)?,
            Method::Tig(own) => start_tig(own, settings, inputs, limit, &mut warnings, &mut notes)?,
        };
        Ok(Self { seed: settings.seed, warnings, engine, notes, start })
    }

    /// The learner of `chain`, at `checkpoint` or at its start.
    pub(super) fn learner(&self, chain: usize, checkpoint: Option<&Checkpoint>) -> Result<Box<dyn Learner>> {
        let mut learner = (self.start)(Beginning {
            chain,
            rng: stream(self.seed, chain),
            is_resumed: checkpoint.is_some(),
        })?;
        if let Some(checkpoint) = checkpoint {
            learner.restore(&checkpoint.learner).with_context(|| format!("cannot restore chain {chain}"))?;
        }
        Ok(learner)
    }
}

/// Starts a chain with `new`, or with the cheaper `blank` if a checkpoint will replace its state.
fn starter<P: Send + Sync + 'static, L: Learner + 'static>(
    problem: Arc<P>,
    new: fn(Arc<P>, Random) -> Result<L>,
    blank: fn(Arc<P>, Random) -> Result<L>,
) -> Box<Start> {
    Box::new(move |Beginning { rng, is_resumed, .. }| {
        let begin = if is_resumed { blank } else { new };
        Ok(Box::new(begin(problem.clone(), rng)?))
    })
}

/// How many chains are in memory together.
fn at_once(settings: &Settings) -> usize {
    settings.chains.min(rayon::current_num_threads())
}

/// Each chain has its own stream of the seed.
fn stream(seed: u64, chain: usize) -> Random {
    let mut rng = Random::seed_from_u64(seed);
    rng.set_stream(chain as u64);
    rng
}

/// The grammar of `chain`, at `checkpoint` or at its start. Of the inputs it needs only the grammar.
pub(super) fn learned_rules(session: &Session, chain: usize, saved: Option<&[u8]>) -> Result<LearnedRules> {
    let settings = &session.settings;
    let written = || session.inputs(Role::Grammar)?.grammar(&settings.grammar, &mut Vec::new());
    let estimate = match &settings.method {
        Method::Em(own) => em::learned_grammar(written()?, own, chain, stream(settings.seed, chain), saved)
            .map(LearnedRules::from),
        Method::Mcmc(_) => mcmc::learned_rules(written()?, saved),
        Method::Hdp(own) => hdp::learned_grammar(own, saved).map(LearnedRules::from),
        Method::Vhmm(_) => bail!(
            "{} is a run of `train vhmm`, which learns states and no grammar; use `espalier export SESSION states`, or `espalier tag` for new data",
            session.path.display()
        ),
        Method::Tig(_) => bail!(
            "{} is a run of `train tig`, which learns elementary trees and no PCFG; `espalier export SESSION grammar` lists them",
            session.path.display()
        ),
    };
    estimate.with_context(|| format!("cannot read the grammar of chain {chain}"))
}

/// The training corpus and the held-out one.
fn corpora(
    settings: &Settings,
    inputs: &Inputs,
    warnings: &mut Vec<String>,
) -> Result<(Corpus, Option<Corpus>)> {
    let corpus = inputs.corpus(Role::Data, settings.text, warnings)?;
    let holdout = inputs.has(Role::Holdout).then(|| inputs.corpus(Role::Holdout, settings.text, warnings));
    Ok((corpus, holdout.transpose()?))
}

fn warn_of(notices: &[Notice], inputs: &Inputs, warnings: &mut Vec<String>) -> Result<()> {
    for notice in notices {
        let role = match notice.input {
            Input::Grammar => Role::Grammar,
            Input::Corpus => Role::Data,
            Input::Holdout => Role::Holdout,
        };
        warnings.push(inputs.warning(role, &notice.diagnostic)?);
    }
    Ok(())
}

fn start_em(
    own: &EmSettings,
    settings: &Settings,
    inputs: &Inputs,
    limit: Bytes,
    warnings: &mut Vec<String>,
) -> Result<(Box<Start>, String)> {
    let grammar = inputs.grammar(&settings.grammar, warnings)?;
    let (corpus, holdout) = corpora(settings, inputs, warnings)?;
    let engine = settings.grammar.engine;
    let problem = EmProblem::new(grammar, &corpus, holdout.as_ref(), engine, limit, own, settings.chains)?;
    warn_of(problem.notices(), inputs, warnings)?;
    let engine = problem.describe_engine();
    Ok((
        Box::new(move |Beginning { chain, rng, .. }| Ok(Box::new(Em::new(problem.clone(), chain, rng)))),
        engine,
    ))
}

fn start_mcmc(
    own: &McmcSettings,
    settings: &Settings,
    inputs: &Inputs,
    limit: Bytes,
    warnings: &mut Vec<String>,
) -> Result<(Box<Start>, String)> {
    let grammar = inputs.grammar(&settings.grammar, warnings)?;
    let (corpus, holdout) = corpora(settings, inputs, warnings)?;
    let problem = McmcProblem::new(grammar, corpus, holdout.as_ref(), settings.grammar.engine, limit, own)?;
    warn_of(problem.data.notices(), inputs, warnings)?;
    let engine = problem.data.describe_engine();
    Ok((starter(problem, |it, rng| Ok(Mcmc::new(it, rng)), |it, rng| Ok(Mcmc::blank(it, rng))), engine))
}

fn start_hdp(
    own: &HdpSettings,
    settings: &Settings,
    inputs: &Inputs,
    limit: Bytes,
    warnings: &mut Vec<String>,
) -> Result<(Box<Start>, String)> {
    let (corpus, holdout) = corpora(settings, inputs, warnings)?;

    let problem = HdpProblem::new(own, corpus, holdout.as_ref(), at_once(settings), limit)?;
    warn_of(problem.data.notices(), inputs, warnings)?;
    let description = problem.describe();
    Ok((starter(problem, |it, rng| Ok(Hdp::new(it, rng)), |it, rng| Ok(Hdp::blank(it, rng))), description))
}

fn start_vhmm(
    own: &VhmmSettings,
    settings: &Settings,
    inputs: &Inputs,
    limit: Bytes,
    warnings: &mut Vec<String>,
) -> Result<(Box<Start>, String)> {
    let training = inputs.dataset(Role::Data, &settings.data, warnings)?.observations;
    // Held-out data needs no labels, and must have the channels that were chosen for training.
    let mut options = DataOptions { label_column: None, ..settings.data.clone() };
    if let Observations::Numbers(table) = &training {
        options.columns.clone_from(&table.channels);
    }
    let holdout = inputs.has(Role::Holdout).then(|| inputs.dataset(Role::Holdout, &options, warnings));
    let holdout = holdout.transpose()?.map(|dataset| dataset.observations);

    let problem = VhmmProblem::new(own, training, holdout, at_once(settings), limit)?;
    let description = problem.describe();
    Ok((starter(problem, Vhmm::new, |it, _| Vhmm::blank(it)), description))
}

fn start_tig(
    own: &TigSettings,
    settings: &Settings,
    inputs: &Inputs,
    limit: Bytes,
    warnings: &mut Vec<String>,
    notes: &mut Vec<String>,
) -> Result<(Box<Start>, String)> {
    let Treebank { problem, remarks, .. } =
        Treebank::read(own, settings, inputs, at_once(settings), limit, warnings)?;
    notes.extend(remarks);
    let description = problem.describe();
    Ok((Box::new(move |Beginning { rng, .. }| Ok(Box::new(Tig::new(problem.clone(), rng)))), description))
}
