//! What a user can choose about a tree insertion grammar.

use std::ops::RangeInclusive;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::learn::ranges::{PRIORS, check, parse, two_priors};

const LATENT_GRAMMARS: RangeInclusive<usize> = 0..=32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
#[command(next_help_heading = "Model")]
pub struct TigSettings {
    /// Learn a tree substitution grammar, which has no auxiliary trees
    #[arg(long)]
    pub no_insertion: bool,
    /// The Beta prior on the probability of an insertion
    #[arg(long, value_name = "B1,B2", default_value = "1,1", allow_hyphen_values = true, value_parser = two_priors)]
    #[arg(conflicts_with = "no_insertion")]
    pub insertion_prior: [f64; 2],
    /// The paper's model: centre-head labels, three classes of unknown words, no refinement of symbols
    #[arg(long)]
    pub paper: bool,
    /// How many grammars with latent subsymbols to learn alongside, for parsing; 0 with --paper
    #[arg(long, value_name = "N", default_value = "8", default_value_if("paper", "true", "0"))]
    #[arg(value_parser = |text: &str| parse(text, LATENT_GRAMMARS))]
    pub latent_grammars: usize,
}

impl TigSettings {
    /// session.toml can be edited.
    pub(super) fn validate(&self) -> Result<()> {
        check("latent_grammars", self.latent_grammars, LATENT_GRAMMARS)?;
        for value in self.insertion_prior {
            check("insertion_prior", value, PRIORS)?;
        }
        Ok(())
    }
}
