//! What a user can choose about the vHMM: as flags, and with every gap filled, as a session stores it.

use std::fmt;
use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::history::{HIGHEST_ORDER, MOST_STATES};
use super::transitions::OrderPrior;
use crate::data::Observations;
use crate::learn::ranges::{PRIORS, check, parse, prior, two_priors};

const LAMBDAS: RangeInclusive<f64> = 0.1..=10.0;
const ORDERS: RangeInclusive<usize> = 0..=HIGHEST_ORDER;
const STATES: RangeInclusive<usize> = 1..=MOST_STATES;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum EmissionKind {
    /// Words, each state with a Dirichlet prior over the vocabulary
    Dirichlet,
    /// Words, each state with its own model of spelling
    Spelling,
    /// Numbers, each state with a mean and a covariance
    Gaussian,
    /// Numbers, each state with a mean, and one precision for all
    GaussianShared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Init {
    /// Every step takes a state at random
    Random,
    /// Classes of words, or clusters of rows
    Classes,
}

/// What is left out follows the data.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct VhmmFlags {
    /// The most states that a step may look back at [default: 3]
    #[arg(long, value_name = "N", value_parser = |text: &str| parse(text, ORDERS))]
    pub max_order: Option<usize>,
    /// Give every step this order; 1 is the ordinary infinite HMM
    #[arg(long, value_name = "N", conflicts_with_all = ["max_order", "order_prior"])]
    #[arg(value_parser = |text: &str| parse(text, ORDERS))]
    pub order: Option<usize>,
    /// The number of states to start with [default: by the data]
    #[arg(long, value_name = "K", value_parser = |text: &str| parse(text, STATES))]
    pub states: Option<usize>,
    /// Never use more states [default: as many as the data needs]
    #[arg(long, value_name = "K", value_parser = |text: &str| parse(text, STATES))]
    pub max_states: Option<usize>,
    /// How states produce the data [default: by the data]
    #[arg(long, value_enum, value_name = "MODEL")]
    pub emission: Option<EmissionKind>,
    /// How the first states are assigned [default: by the data]
    #[arg(long, value_enum, value_name = "START")]
    pub init: Option<Init>,
    /// How closely a context follows the shorter one, to start with [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = prior)]
    pub alpha: Option<f64>,
    /// How readily new states appear, to start with [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = prior)]
    pub gamma: Option<f64>,
    /// The pseudo-count of each word under --emission dirichlet [default: learned]
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = prior)]
    pub phi: Option<f64>,
    /// The Beta prior of stopping at a context; a larger GO favours higher orders [default: 1,1, or 9,1 on a long text of few symbols]
    #[arg(long, value_name = "STOP,GO", allow_hyphen_values = true, value_parser = two_priors)]
    pub order_prior: Option<[f64; 2]>,
    /// Above 1 the beam is wider: sweeps are slower and move further [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| parse(text, LAMBDAS))]
    pub lambda: Option<f64>,
    /// Keep the hyperparameters as they start, instead of resampling them
    #[arg(long)]
    pub fixed_hyper: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VhmmSettings {
    pub emission: EmissionKind,
    pub init: Init,
    pub states: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_states: Option<usize>,
    pub max_order: usize,
    /// Whether every step has `max_order`.
    pub fixed_order: bool,
    pub order_prior: [f64; 2],
    pub alpha: f64,
    pub gamma: f64,
    /// Only the Dirichlet emission has it, and learns it if it is not given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub phi: Option<f64>,
    pub lambda: f64,
    pub fixed_hyper: bool,
}

impl VhmmSettings {
    pub(super) fn orders(&self) -> OrderPrior {
        let [stop, go_on] = self.order_prior;
        let lowest = if self.fixed_order { self.max_order } else { 0 };
        OrderPrior { lowest, highest: self.max_order, stop, go_on }
    }

    pub(super) fn most_states(&self) -> usize {
        self.max_states.unwrap_or(MOST_STATES)
    }

    /// Ranges too, since session.toml can be edited.
    pub(super) fn validate(&self, observations: &Observations) -> Result<()> {
        check("max_order", self.max_order, ORDERS)?;
        check("states", self.states, STATES)?;
        check("max_states", self.most_states(), STATES)?;
        check("lambda", self.lambda, LAMBDAS)?;
        let priors = [("alpha", self.alpha), ("gamma", self.gamma)].into_iter();
        let priors = priors.chain(self.phi.map(|phi| ("phi", phi)));
        for (name, value) in priors.chain(self.order_prior.map(|value| ("order_prior", value))) {
            check(name, value, PRIORS)?;
        }
        let (states, most, emission) = (self.states, self.most_states(), self.emission);
        ensure!(
            states <= most,
            "--states {states} is more than --max-states {most}; lower the one or raise the other"
        );
        let is_for_words = matches!(emission, EmissionKind::Dirichlet | EmissionKind::Spelling);
        match observations {
            Observations::Words(_) => ensure!(
                is_for_words,
                "--emission {emission} is for numbers, and the data was read as words; \
                 choose dirichlet or spelling, or give --format table"
            ),
            Observations::Numbers(_) => ensure!(
                !is_for_words,
                "--emission {emission} is for words, and the data was read as a table of numbers; \
                 choose gaussian or gaussian-shared, or give --format text"
            ),
        }
        ensure!(
            self.phi.is_none() || emission == EmissionKind::Dirichlet,
            "--phi belongs to --emission dirichlet, and this run has {emission}; leave it out"
        );
        Ok(())
    }
}

/// The choices that matter most, as the flags that would make them.
impl fmt::Display for VhmmSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { emission, init, states, max_order, .. } = self;
        write!(formatter, "--emission {emission} --init {} --states {states}", flag_value(init))?;
        self.max_states.iter().try_for_each(|most| write!(formatter, " --max-states {most}"))?;
        write!(formatter, " --{}order {max_order}", if self.fixed_order { "" } else { "max-" })
    }
}

impl fmt::Display for EmissionKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&flag_value(self))
    }
}

fn flag_value(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
