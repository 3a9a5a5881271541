//! The training methods: the one place where a learner is joined to sessions.

use anyhow::{Context, Result};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::checkpoint::Checkpoint;
use super::{Inputs, Role, Settings};
use crate::grammar::Grammar;
use crate::learn::Learner;
use crate::learn::em::{self, Em, EmProblem, EmSettings};
use crate::memory::Bytes;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Method {
    Em(EmSettings),
}

impl Method {
    /// As in `train NAME`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Em(_) => "em",
        }
    }

    /// How good a chain with these log-likelihoods is, next to its siblings.
    pub(super) fn merit(&self, log_likelihoods: &[f64]) -> Option<f64> {
        match self {
            Self::Em(_) => log_likelihoods.last().copied(),
        }
    }
}

/// A method with its inputs read and checked, shared by all chains.
pub struct Problem {
    seed: u64,
    /// What the user should know about the inputs, one line each.
    pub(super) warnings: Vec<String>,
    /// Which engine does the work and why, as a phrase.
    pub engine: String,
    start: Box<Start>,
}

type Start = dyn Fn(usize, ChaCha8Rng) -> Box<dyn Learner> + Sync;

impl Problem {
    pub(super) fn new(settings: &Settings, inputs: &Inputs, limit: Bytes) -> Result<Self> {
        let mut warnings = Vec::new();
        let (start, engine) = match &settings.method {
            Method::Em(own) => start_em(own, settings, inputs, limit, &mut warnings)?,
        };
        Ok(Self { seed: settings.seed, warnings, engine, start })
    }

    /// The learner of `chain`, at `checkpoint` or at its start.
    pub(super) fn learner(&self, chain: usize, checkpoint: Option<&Checkpoint>) -> Result<Box<dyn Learner>> {
        let mut learner = (self.start)(chain, stream(self.seed, chain));
        if let Some(checkpoint) = checkpoint {
            learner.restore(&checkpoint.learner).with_context(|| format!("cannot restore chain {chain}"))?;
        }
        Ok(learner)
    }
}

/// Each chain has its own stream of the seed.
fn stream(seed: u64, chain: usize) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(chain as u64);
    rng
}

/// The grammar of `chain`, at `checkpoint` or at its start. Of the inputs it needs only the grammar.
pub(super) fn learned_grammar(
    settings: &Settings,
    inputs: &Inputs,
    chain: usize,
    checkpoint: Option<&Checkpoint>,
) -> Result<Grammar> {
    let saved = checkpoint.map(|checkpoint| checkpoint.learner.as_slice());
    match &settings.method {
        Method::Em(own) => {
            let written = inputs.grammar(&settings.grammar, &mut Vec::new())?;
            em::learned_grammar(written, own, chain, stream(settings.seed, chain), saved)
        }
    }
}

fn start_em(
    own: &EmSettings,
    settings: &Settings,
    inputs: &Inputs,
    limit: Bytes,
    warnings: &mut Vec<String>,
) -> Result<(Box<Start>, String)> {
    let grammar = inputs.grammar(&settings.grammar, warnings)?;
    let corpus = inputs.corpus(Role::Data, settings.text, warnings)?;
    let holdout = inputs.has(Role::Holdout).then(|| inputs.corpus(Role::Holdout, settings.text, warnings));
    let holdout = holdout.transpose()?;
    let engine = settings.grammar.engine;
    let problem = EmProblem::new(grammar, &corpus, holdout.as_ref(), engine, limit, own, settings.chains)?;
    for notice in problem.notices() {
        let role = match notice.input {
            em::Input::Grammar => Role::Grammar,
            em::Input::Corpus => Role::Data,
            em::Input::Holdout => Role::Holdout,
        };
        warnings.push(inputs.warning(role, &notice.diagnostic)?);
    }
    let engine = problem.describe_engine();
    Ok((Box::new(move |chain, rng| Box::new(Em::new(problem.clone(), chain, rng))), engine))
}
