//! Compiles a grammar for the engine that suits it and its data.

use super::Sentences;
use super::chart::Chart;
use super::circuit::Circuit;
use super::empties::Empties;
use super::kernel::Kernel;
use super::linear::{Network, TooManyStates};
use super::schedule::least_memory;
use super::silent::TooTangled;
use crate::analysis::Structure;
use crate::grammar::Grammar;
use crate::memory::Bytes;

const MOST_STATES: usize = 1_000_000;
/// An automaton this small is always worth building.
const FEW_STATES: usize = 10_000;
/// Building a state takes about as long as this many multiplications.
const COST_OF_A_STATE: f64 = 10_000.0;
const BYTES_OF_A_STATE: u64 = 1000;
const ASKED_FOR: &str = "it was asked for";

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum EngineChoice {
    /// Whichever is estimated to be faster
    #[default]
    Auto,
    /// Linear time, for grammars without self-embedding
    Linear,
    /// Cubic time, for every grammar
    Chart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Linear,
    Chart,
}

/// The message says why, and the way out.
#[derive(Debug, thiserror::Error)]
pub enum EngineError {
    #[error("{0}")]
    NotLinear(String),
    #[error("{0}")]
    TooLarge(String),
}

impl From<TooTangled> for EngineError {
    fn from(_: TooTangled) -> Self {
        Self::TooLarge(
            "too many symbols rewrite to one another without reading a token; \
             remove some of the unary or empty rules that form cycles"
                .into(),
        )
    }
}

pub(super) enum Compiled {
    Linear(Box<Network>),
    Chart(Box<Chart>),
}

/// A grammar's structure, compiled. Rules of probability 0 are left out for good.
pub struct Engine {
    pub(super) grammar: Grammar,
    pub(super) compiled: Compiled,
    pub(super) circuit: Circuit,
    pub(super) empties: Empties,
    pub(super) limit: Bytes,
    reason: String,
}

impl Engine {
    /// `workload` is all that will be run, for the estimates of time and memory.
    pub fn new(
        grammar: &Grammar,
        choice: EngineChoice,
        workload: &[&Sentences],
        limit: Bytes,
    ) -> Result<Self, EngineError> {
        let structure = Structure::new(grammar);
        let compiler = Compiler { grammar, structure: &structure, workload, limit };
        let ((compiled, circuit), reason) = match choice {
            EngineChoice::Auto => compiler.cheaper()?,
            EngineChoice::Chart => (compiler.chart()?, ASKED_FOR.into()),
            EngineChoice::Linear => {
                let refusal = |why| {
                    EngineError::NotLinear(format!(
                        "the linear engine cannot take this grammar: {why}; use --engine chart"
                    ))
                };
                (compiler.linear(MOST_STATES).map_err(refusal)?, ASKED_FOR.into())
            }
        };
        let empties = Empties::new(grammar, &structure)?;
        let engine = Self { grammar: grammar.clone(), compiled, circuit, empties, limit, reason };
        workload.iter().try_for_each(|sentences| engine.check_memory(sentences))?;
        Ok(engine)
    }

    pub fn limit(&self) -> Bytes {
        self.limit
    }

    pub fn kind(&self) -> EngineKind {
        match self.compiled {
            Compiled::Linear(_) => EngineKind::Linear,
            Compiled::Chart(_) => EngineKind::Chart,
        }
    }

    pub fn is_linear(&self) -> bool {
        self.kind() == EngineKind::Linear
    }

    /// Which engine this is and why, as a phrase.
    pub fn describe(&self) -> String {
        let kind = if self.kind() == EngineKind::Linear { "linear" } else { "chart" };
        format!("the {kind} engine, because {}", self.reason)
    }

    /// An estimate of the multiplications that scoring these sentences takes.
    pub fn cost(&self, sentences: &Sentences) -> f64 {
        self.compiled.cost(&[sentences])
    }

    /// How many of these sentences may be worked on at once; at least 1.
    pub fn workers_that_fit(&self, sentences: &Sentences) -> usize {
        self.workers_for(sentences.longest().0)
    }

    pub fn workers_for(&self, length: usize) -> usize {
        (self.limit.0 / self.compiled.memory(length).0.max(1)).max(1) as usize
    }

    fn check_memory(&self, sentences: &Sentences) -> Result<(), EngineError> {
        let (length, line) = sentences.longest();
        let needed = self.compiled.memory(length);
        if needed <= self.limit {
            return Ok(());
        }
        let (engine, way_out) = match self.kind() {
            EngineKind::Linear => ("linear", String::new()),
            EngineKind::Chart if self.reason == ASKED_FOR => ("chart", String::new()),
            EngineKind::Chart => (
                "chart",
                format!(
                    " use a grammar that the linear engine takes (it cannot take this one, because {}),",
                    self.reason
                ),
            ),
        };
        Err(EngineError::TooLarge(format!(
            "line {line} has {length} tokens, for which the {engine} engine needs about {needed}, over the limit of {}. \
             Cut the line into shorter ones,{way_out} or raise --max-memory",
            self.limit
        )))
    }
}

impl Compiled {
    fn cost(&self, workload: &[&Sentences]) -> f64 {
        let cost = |length| match self {
            Self::Linear(network) => network.cost(length),
            Self::Chart(chart) => chart.cost(length),
        };
        workload
            .iter()
            .flat_map(|sentences| sentences.distinct())
            .map(|sentence| cost(sentence.tokens.len()))
            .sum()
    }

    pub(super) fn memory(&self, length: usize) -> Bytes {
        match self {
            Self::Linear(network) => least_memory(&**network, length),
            Self::Chart(chart) => least_memory(&**chart, length),
        }
    }
}

struct Compiler<'a> {
    grammar: &'a Grammar,
    structure: &'a Structure,
    workload: &'a [&'a Sentences],
    limit: Bytes,
}

type Candidate = (Compiled, Circuit);

impl Compiler<'_> {
    fn chart(&self) -> Result<Candidate, TooTangled> {
        let mut circuit = Circuit::new();
        let chart = Chart::new(self.grammar, self.structure, &mut circuit)?;
        Ok((Compiled::Chart(Box::new(chart)), circuit))
    }

    /// The error is the reason, as a phrase.
    fn linear(&self, most_states: usize) -> Result<Candidate, String> {
        if let Some(witness) = self.structure.self_embedding(self.grammar) {
            return Err(crate::text::visible(&witness.describe(self.grammar)).into_owned());
        }
        let most_states = most_states.min(FEW_STATES.max((self.limit.0 / BYTES_OF_A_STATE) as usize));
        let mut circuit = Circuit::new();
        match Network::new(self.grammar, self.structure, &mut circuit, most_states) {
            Ok(network) => Ok((Compiled::Linear(Box::new(network)), circuit)),
            Err(TooManyStates) => {
                Err(format!("the grammar's automaton would pass the budget of {most_states} states"))
            }
        }
    }

    fn cheaper(&self) -> Result<(Candidate, String), TooTangled> {
        let chart = self.chart()?;
        let longest = self.workload.iter().map(|sentences| sentences.longest().0).max().unwrap_or(0);
        let chart_cost =
            if chart.0.memory(longest) > self.limit { f64::INFINITY } else { chart.0.cost(self.workload) };
        let worth_building = ((chart_cost / COST_OF_A_STATE) as usize).clamp(FEW_STATES, MOST_STATES);
        Ok(match self.linear(worth_building) {
            Ok(linear) if linear.0.cost(self.workload) <= chart_cost => {
                (linear, "the grammar has no self-embedding".into())
            }
            Ok(_) => (chart, "it is estimated to be faster on these sentences".into()),
            Err(reason) => (chart, reason),
        })
    }
}
