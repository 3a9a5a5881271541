//! What a user can choose about EM, as flags and as it is stored in a session.

use serde::{Deserialize, Serialize};

const DEFAULT_TOLERANCE: f64 = 1e-7;
const RESTART_JITTER: f64 = 1.0;
/// Already a factor of 22,000 per standard deviation; much more would round rules to zero.
const MAX_JITTER: f64 = 10.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub struct EmSettings {
    /// Stop when an iteration gains less than this fraction of the log-likelihood; 0 never stops early
    #[arg(long, value_name = "X", default_value_t = DEFAULT_TOLERANCE, value_parser = parse_tolerance)]
    #[arg(allow_negative_numbers = true)]
    pub tolerance: f64,

    /// Start every chain from random probabilities: each is multiplied by exp(X * a standard normal)
    /// [default: chain 0 starts from the grammar as written, further chains use 1]
    #[arg(long, value_name = "X", value_parser = parse_jitter, allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jitter: Option<f64>,
}

impl Default for EmSettings {
    fn default() -> Self {
        Self { tolerance: DEFAULT_TOLERANCE, jitter: None }
    }
}

impl EmSettings {
    /// Unless told otherwise, adding restarts keeps the plain run as chain 0, so it can only help.
    pub(super) fn jitter_of(&self, chain: usize) -> f64 {
        self.jitter.unwrap_or(if chain == 0 { 0.0 } else { RESTART_JITTER })
    }

    /// For settings that did not come through the flags.
    pub(super) fn validate(&self) -> anyhow::Result<()> {
        let invalid = |name: &str, cure| anyhow::anyhow!("the {name} is out of range: {cure}");
        within(self.tolerance, 1.0).map_err(|cure| invalid("tolerance", cure))?;
        within(self.jitter.unwrap_or(0.0), MAX_JITTER).map_err(|cure| invalid("jitter", cure))?;
        Ok(())
    }
}

fn parse_tolerance(text: &str) -> Result<f64, String> {
    within(text.parse().unwrap_or(f64::NAN), 1.0)
}

fn parse_jitter(text: &str) -> Result<f64, String> {
    within(text.parse().unwrap_or(f64::NAN), MAX_JITTER)
}

fn within(value: f64, most: f64) -> Result<f64, String> {
    if (0.0..=most).contains(&value) { Ok(value) } else { Err(format!("give a number from 0 to {most}")) }
}
