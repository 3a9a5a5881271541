//! What a learner shows of its model while it runs.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ModelView {
    Rules {
        /// The rules that moved most since the start, the largest move first.
        moved: Vec<RuleChange>,
        /// Nonterminals that the data never uses.
        unused: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RuleChange {
    pub rule: String,
    pub before: f64,
    pub now: f64,
}
