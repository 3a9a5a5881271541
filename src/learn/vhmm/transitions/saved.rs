//! The seating as it is stored. The counts of the contexts follow from it.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::Transitions;
use crate::learn::vhmm::history::{History, MOST_STATES, State};
use crate::stats::Tables;

#[derive(Serialize, Deserialize)]
pub struct SavedTransitions {
    concentrations: Vec<f64>,
    root_customers: Vec<u32>,
    /// A context followed by a state, oldest first and with nil for the boundary; and the sizes of its tables.
    tables: Vec<(Vec<Option<u16>>, Vec<u32>)>,
}

impl Transitions {
    pub fn save(&self) -> SavedTransitions {
        let mut served: Vec<_> = self.tables.iter().filter(|(_, tables)| tables.customers() > 0).collect();
        served.sort_unstable_by_key(|(history, _)| **history);
        let entries = |history: History| {
            history.entries().map(|entry| entry.map(|state| state.index() as u16)).collect()
        };
        SavedTransitions {
            concentrations: self.concentrations.clone(),
            root_customers: self.root_customers.clone(),
            tables: served
                .into_iter()
                .map(|(&history, tables)| (entries(history), tables.sizes().to_vec()))
                .collect(),
        }
    }

    /// `stops` gives, for each step, the context where it stopped.
    pub fn restored(&self, saved: SavedTransitions, stops: impl Iterator<Item = History>) -> Result<Self> {
        ensure!(
            saved.concentrations.len() == self.concentrations.len(),
            "the checkpoint has another highest order"
        );
        let mut restored = Self {
            concentrations: saved.concentrations,
            root_customers: saved.root_customers,
            ..self.emptied()
        };
        restored.root.customers = restored.root_customers.iter().sum();
        stops.for_each(|stop| restored.walk(stop, 1));
        for (entries, sizes) in saved.tables {
            let is_valid = (2..=self.orders.highest + 1).contains(&entries.len())
                && entries.iter().flatten().all(|&state| usize::from(state) < MOST_STATES);
            ensure!(is_valid, "the checkpoint holds a context that cannot be");
            let history =
                History::from_oldest(entries.iter().map(|entry| entry.map(|state| State::new(state.into()))));
            let tables = Tables::from_sizes(&sizes);
            restored.count_customers(history, tables.customers() as i32);
            restored.tables.insert(history, tables);
        }
        Ok(restored)
    }
}
