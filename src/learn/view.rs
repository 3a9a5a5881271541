//! What a learner shows of its model while it runs.

use serde::{Deserialize, Serialize};

use crate::grammar::{Grammar, RuleId};

/// More than any screen shows, and few enough to publish often.
const MOVED_RULES: usize = 100;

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
    /// The commonest elementary trees of each kind, the commonest first.
    Fragments {
        /// Only those of two rules or more.
        initial: Vec<Elementary>,
        auxiliary: Vec<Elementary>,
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

/// What a state emits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Portrait {
    /// The commonest words, with their shares of the state.
    Words(Vec<(String, f64)>),
    /// For each channel, in the data's own units.
    Channels { means: Vec<f64>, deviations: Vec<f64> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Elementary {
    /// A node without children is a frontier node, or with a star the foot.
    pub tree: String,
    pub auxiliary: bool,
    pub count: u32,
    /// Among the trees of its kind and root.
    pub probability: f64,
    pub rules: u32,
}

/// One draw of a sampler. Its fields are the keys of a line of `export samples`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Sample {
    /// For each sequence, those of its steps.
    States { states: Vec<Vec<u32>>, orders: Vec<Vec<u8>> },
    /// For each sentence, its tree in brackets; `()` if it has no parse.
    Trees { trees: Vec<String> },
}

/// The rules whose probabilities differ most, the largest move first.
pub(super) fn moved_rules(grammar: &Grammar, before: &[f64], now: &[f64]) -> Vec<RuleChange> {
    let distance = |rule: &RuleId| (now[rule.index()] - before[rule.index()]).abs();
    let further = |a: &RuleId, b: &RuleId| distance(b).total_cmp(&distance(a)).then(a.cmp(b));
    let mut moved: Vec<RuleId> = grammar.rule_ids().filter(|rule| distance(rule) > 0.0).collect();
    if moved.len() > MOVED_RULES {
        moved.select_nth_unstable_by(MOVED_RULES, further);
        moved.truncate(MOVED_RULES);
    }
    moved.sort_unstable_by(further);
    let change = |rule: RuleId| RuleChange {
        rule: grammar.rule_text(rule),
        before: before[rule.index()],
        now: now[rule.index()],
    };
    moved.into_iter().map(change).collect()
}
