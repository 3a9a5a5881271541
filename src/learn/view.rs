//! What a learner shows of its model while it runs.

use serde::{Deserialize, Serialize};

use super::vhmm::Portrait;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ModelView {
    Rules {
        /// The rules that moved most since the start, the largest move first.
        moved: Vec<RuleChange>,
        /// Nonterminals that the data never uses.
        unused: Vec<String>,
    },
    States {
        /// In the numbering of the labelling.
        states: Vec<StateSummary>,
        /// What the numbers of a portrait stand for. Empty for words.
        channels: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RuleChange {
    pub rule: String,
    pub before: f64,
    pub now: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StateSummary {
    /// The steps that the labelling gives it.
    pub size: u32,
    pub portrait: Portrait,
    /// The states that directly follow it, each with how often; the commonest first.
    pub next: Vec<(u32, u32)>,
}

/// One draw of a sampler. Its fields are the keys of a line of `export samples`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Sample {
    /// For each sequence, those of its steps.
    States { states: Vec<Vec<u32>>, orders: Vec<Vec<u8>> },
}
