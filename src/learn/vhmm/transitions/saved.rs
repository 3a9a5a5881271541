//! The seating as it is stored. The counts of the contexts follow from it.

use anyhow::{Result, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Transitions;
use crate::learn::ranges::PRIORS;
use crate::learn::saved::{IMPOSSIBLE, is_weight};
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

    /// `steps` gives, for each step, the context where it stopped followed by its state.
    pub fn restored(&self, saved: SavedTransitions, steps: impl Iterator<Item = History>) -> Result<Self> {
        ensure!(
            saved.concentrations.len() == self.concentrations.len(),
            "the checkpoint has another highest order"
        );
        ensure!(saved.concentrations.iter().copied().all(is_weight), IMPOSSIBLE);
        // Under a huge gamma each broken stick rounds to 0, and the breaking never ends.
        ensure!(saved.concentrations[0] <= 2.0 * PRIORS.end(), IMPOSSIBLE);
        let mut restored = Self {
            concentrations: saved.concentrations,
            root_customers: saved.root_customers,
            ..self.emptied()
        };
        // The customers of a context are the steps that stop there, and the tables of the contexts below it.
        let mut unseated: FxHashMap<History, i64> = FxHashMap::default();
        for step in steps {
            restored.walk(step.without_newest(), 1);
            *unseated.entry(step).or_default() += 1;
        }
        ensure!(restored.root_customers.len() <= MOST_STATES, IMPOSSIBLE);
        for (state, &customers) in restored.root_customers.iter().enumerate() {
            *unseated.entry(History::EMPTY.then(State::new(state))).or_default() -= i64::from(customers);
        }
        for (entries, sizes) in saved.tables {
            let is_valid = (2..=self.orders.highest + 1).contains(&entries.len())
                && entries.iter().flatten().all(|&state| usize::from(state) < MOST_STATES);
            ensure!(is_valid, "the checkpoint holds a context that cannot be");
            let history =
                History::from_oldest(entries.iter().map(|entry| entry.map(|state| State::new(state.into()))));
            let customers: i64 = sizes.iter().copied().map(i64::from).sum();
            ensure!((1..=i32::MAX.into()).contains(&customers) && !sizes.contains(&0), IMPOSSIBLE);
            *unseated.entry(history).or_default() -= customers;
            *unseated.entry(history.last(entries.len() - 1)).or_default() += sizes.len() as i64;
            let tables = Tables::from_sizes(&sizes);
            restored.count_customers(history, tables.customers() as i32);
            ensure!(restored.tables.insert(history, tables).is_none(), IMPOSSIBLE);
        }
        ensure!(unseated.values().all(|&customers| customers == 0), IMPOSSIBLE);
        restored.root.customers = restored.root_customers.iter().sum();
        Ok(restored)
    }
}
