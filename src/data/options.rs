//! What the user has said about how to read data.

use serde::{Deserialize, Serialize};

use super::TextOptions;

/// Sessions store it. A column is given by its name, or else by its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DataOptions {
    /// The channels. If empty, the numeric columns that are no constants, counters or dates.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sequence_column: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_column: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_column: Option<String>,
    /// A session stores it apart, as it does for grammars.
    #[serde(skip)]
    pub text: TextOptions,
}

impl DataOptions {
    pub fn names_columns(&self) -> bool {
        let single = [&self.sequence_column, &self.time_column, &self.label_column];
        !self.columns.is_empty() || single.iter().any(|name| name.is_some())
    }
}

impl From<TextOptions> for DataOptions {
    fn from(text: TextOptions) -> Self {
        Self { text, ..Self::default() }
    }
}
