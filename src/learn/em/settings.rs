//! What a user can choose about EM, as flags and as it is stored in a session.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::prior::Prior;
use crate::analysis::untie;
use crate::grammar::Grammar;
use crate::learn::ranges::{check, parse};
use crate::memory::Bytes;

const DEFAULT_TOLERANCE: f64 = 1e-7;
const TOLERANCES: RangeInclusive<f64> = 0.0..=1.0;
const RESTART_JITTER: f64 = 1.0;
/// 10 is already a factor of 22,000 per standard deviation; much more would round rules to zero.
const JITTERS: RangeInclusive<f64> = 0.0..=10.0;
/// Uniform over each head's distributions.
const VARIATIONAL_ALPHA: f64 = 1.0;
/// Beyond these, the objective is lost in rounding.
const ALPHAS: RangeInclusive<f64> = 1e-12..=1e6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub struct EmSettings {
    /// Stop when an iteration gains less than this fraction of the log-likelihood; 0 never stops early
    #[arg(long, value_name = "X", default_value_t = DEFAULT_TOLERANCE, value_parser = |text: &str| parse(text, TOLERANCES))]
    #[arg(allow_negative_numbers = true)]
    pub tolerance: f64,

    /// Start every chain from random probabilities: each is multiplied by exp(X * a standard normal)
    /// [default: chain 0 starts from the grammar as written, further chains use 1]
    #[arg(long, value_name = "X", value_parser = |text: &str| parse(text, JITTERS), allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jitter: Option<f64>,

    /// Add X to every rule's expected count; with --variational, the Dirichlet prior
    /// [default: 0, or 1 with --variational]
    #[arg(long, value_name = "X", value_parser = parse_alpha, allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<f64>,

    /// Mean-field Bayes; an --alpha below 1 favours few rules
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub variational: bool,

    /// Train the parameters of a left-acyclic grammar's hierarchical HMM, each on its own
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub untied: bool,
}

impl Default for EmSettings {
    fn default() -> Self {
        Self { tolerance: DEFAULT_TOLERANCE, jitter: None, alpha: None, variational: false, untied: false }
    }
}

impl EmSettings {
    pub(super) fn prior(&self) -> Prior {
        match self.alpha {
            alpha if self.variational => Prior::Variational(alpha.unwrap_or(VARIATIONAL_ALPHA)),
            Some(alpha) if alpha > 0.0 => Prior::PseudoCounts(alpha),
            _ => Prior::None,
        }
    }

    /// The grammar whose rules are the parameters.
    pub(super) fn trained(&self, written: Grammar, limit: Bytes) -> anyhow::Result<Grammar> {
        self.validate()?;
        if self.untied { untie(&written, &self.prior().support(&written), limit) } else { Ok(written) }
    }

    /// Unless told otherwise, adding restarts keeps the plain run as chain 0, so it can only help.
    pub(super) fn jitter_of(&self, chain: usize) -> f64 {
        self.jitter.unwrap_or(if chain == 0 { 0.0 } else { RESTART_JITTER })
    }

    /// For settings that did not come through the flags.
    fn validate(&self) -> anyhow::Result<()> {
        check("tolerance", self.tolerance, TOLERANCES)?;
        check("jitter", self.jitter.unwrap_or(0.0), JITTERS)?;
        self.alpha.filter(|&alpha| alpha != 0.0).map_or(Ok(()), |alpha| check("alpha", alpha, ALPHAS))?;
        anyhow::ensure!(
            self.prior() != Prior::Variational(0.0),
            "--variational needs a prior; give --alpha above 0, or leave it out for {VARIATIONAL_ALPHA}"
        );
        Ok(())
    }
}

fn parse_alpha(text: &str) -> Result<f64, String> {
    if text.parse() == Ok(0.0) { Ok(0.0) } else { parse(text, ALPHAS).map_err(|cure| cure + ", or 0") }
}
