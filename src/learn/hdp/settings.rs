//! What a user can choose about the HDP-PCFG.

use std::ops::RangeInclusive;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::learn::ranges::{PRIORS, check, parse, prior};
use crate::learn::trees::Sampler;

const DEFAULT_SAMPLER: Sampler = Sampler::Mh;
const SYMBOLS: RangeInclusive<usize> = 2..=500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
#[command(next_help_heading = "Model")]
pub struct HdpSettings {
    /// How the trees are drawn
    #[arg(long, value_enum, default_value_t = DEFAULT_SAMPLER)]
    pub sampler: Sampler,
    /// The most nonterminals that the grammar may use
    #[arg(long, value_name = "K", default_value_t = 20, value_parser = |text: &str| parse(text, SYMBOLS))]
    pub symbols: usize,
    /// How readily a symbol takes new pairs of children, to start with
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_negative_numbers = true, value_parser = prior)]
    pub alpha: f64,
    /// How readily new symbols appear, to start with
    #[arg(long, value_name = "X", default_value_t = 5.0, allow_negative_numbers = true, value_parser = prior)]
    pub gamma: f64,
    /// The pseudo-count of each word under each symbol, to start with
    #[arg(long, value_name = "X", default_value_t = 0.1, allow_negative_numbers = true, value_parser = prior)]
    pub phi: f64,
    /// Keep alpha, gamma and phi as they start, instead of resampling them
    #[arg(long)]
    pub fixed_hyper: bool,
}

impl HdpSettings {
    /// session.toml can be edited.
    pub(super) fn validate(&self) -> Result<()> {
        check("symbols", self.symbols, SYMBOLS)?;
        for (name, value) in [("alpha", self.alpha), ("gamma", self.gamma), ("phi", self.phi)] {
            check(name, value, PRIORS)?;
        }
        Ok(())
    }
}
