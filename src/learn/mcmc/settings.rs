//! What a user can choose about `train mcmc`, as flags and as it is stored in a session.

use serde::{Deserialize, Serialize};

use crate::learn::ranges::{check, parse};
use crate::learn::trees::Sampler;

const DEFAULT_SAMPLER: Sampler = Sampler::Mh;
/// Uniform over each head's distributions.
const DEFAULT_ALPHA: f64 = 1.0;
/// Beyond these, the likelihood is lost in rounding.
const ALPHAS: std::ops::RangeInclusive<f64> = 1e-100..=1e6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
pub struct McmcSettings {
    /// How a sweep redraws the trees
    #[arg(long, value_enum, default_value_t = DEFAULT_SAMPLER)]
    pub sampler: Sampler,

    /// The Dirichlet prior of each rule; below 1 it favours few rules
    #[arg(long, value_name = "X", default_value_t = DEFAULT_ALPHA, allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| parse(text, ALPHAS))]
    pub alpha: f64,
}

impl McmcSettings {
    /// For settings that did not come through the flags.
    pub(super) fn validate(&self) -> anyhow::Result<()> {
        check("alpha", self.alpha, ALPHAS)
    }
}
