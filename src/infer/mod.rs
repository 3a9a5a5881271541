//! Interface only: the engines follow.

use crate::data::Corpus;
use crate::grammar::Grammar;
use crate::memory::Bytes;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum EngineChoice {
    #[default]
    Auto,
    Linear,
    Chart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Linear,
    Chart,
}

/// A corpus in a grammar's terminals (`'<unk>'` catches unknown words), duplicates merged.
#[derive(Clone, Debug)]
pub struct Sentences;

impl Sentences {
    pub fn new(grammar: &Grammar, corpus: &Corpus) -> Self {
        todo!()
    }
}

/// The message says why, and the way out. Exit code 2.
#[derive(Debug, thiserror::Error)]
pub enum EngineError {
    #[error("{0}")]
    NotLinear(String),
    #[error("{0}")]
    TooLarge(String),
}

/// A grammar's structure, compiled. Rules of probability 0 are left out for good. Send + Sync.
pub struct Engine;

impl Engine {
    /// `workload` is all that will be run (training and held-out data), for the cost and the memory check.
    pub fn new(
        grammar: &Grammar,
        choice: EngineChoice,
        workload: &[&Sentences],
        limit: Bytes,
    ) -> Result<Self, EngineError> {
        todo!()
    }

    pub fn kind(&self) -> EngineKind {
        todo!()
    }

    /// Why this engine, as a phrase: "NP embeds itself".
    pub fn reason(&self) -> &str {
        todo!()
    }

    /// One probability per rule; a head's may sum to less than 1.
    pub fn weigh(&self, probabilities: &[f64]) -> Model<'_> {
        todo!()
    }
}

/// An engine with probabilities. Work runs on the current rayon pool; results do not depend on its size.
pub struct Model<'a>(&'a Engine);

pub struct Expectation {
    /// One per sequence of the corpus; minus infinity where there is no parse.
    pub log_probabilities: Vec<f64>,
    /// One per rule, over the sequences that have a parse.
    pub rule_counts: Vec<f64>,
}

/// Why a sequence has no parse. `Display` gives a phrase that is safe to print.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("no parse")]
pub struct NoParse;

impl Model<'_> {
    /// One per sequence of the corpus; minus infinity where there is no parse.
    pub fn log_probabilities(&self, sentences: &Sentences) -> Vec<f64> {
        todo!()
    }

    pub fn expectation(&self, sentences: &Sentences) -> Expectation {
        todo!()
    }

    /// For the sequence at `index` of the corpus, which has no parse.
    pub fn why_no_parse(&self, corpus: &Corpus, index: usize) -> NoParse {
        todo!()
    }
}
