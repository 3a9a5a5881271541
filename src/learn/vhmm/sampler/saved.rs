//! The sampler between two sweeps, as it is stored.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Sampler, histories};
use crate::learn::vhmm::emission::Emission;
use crate::learn::vhmm::history::{MOST_STATES, State};
use crate::learn::vhmm::transitions::SavedTransitions;
use crate::stats::Random;

#[derive(Serialize, Deserialize)]
pub struct SavedSampler {
    states: Vec<u16>,
    #[serde(with = "serde_bytes")]
    orders: Vec<u8>,
    names: Vec<Option<u32>>,
    next_name: u32,
    transitions: SavedTransitions,
    #[serde(with = "serde_bytes")]
    emission: Vec<u8>,
    random: Random,
}

impl SavedSampler {
    pub fn steps(&self) -> usize {
        self.states.len()
    }
}

impl<E: Emission + ?Sized> Sampler<E> {
    pub fn save(&self) -> Result<SavedSampler> {
        Ok(SavedSampler {
            states: self.states.iter().map(|state| state.index() as u16).collect(),
            orders: self.orders.clone(),
            names: self.names.clone(),
            next_name: self.next_name,
            transitions: self.transitions.save(),
            emission: self.emission.save()?,
            random: self.random.clone(),
        })
    }

    pub fn restore(&mut self, saved: SavedSampler) -> Result<()> {
        let steps = self.states.len();
        ensure!(
            saved.states.len() == steps && saved.orders.len() == steps,
            "the checkpoint has {} steps and the data has {steps}; put back the data that the run began with",
            saved.states.len()
        );
        let allowed = self.transitions.orders.lowest..=self.transitions.orders.highest;
        ensure!(
            saved.states.iter().all(|&state| usize::from(state) < MOST_STATES)
                && saved.orders.iter().all(|&order| allowed.contains(&order.into())),
            "the checkpoint holds a state or an order that cannot be"
        );
        self.states = saved.states.iter().map(|&state| State::new(state.into())).collect();
        (self.orders, self.names, self.next_name, self.random) =
            (saved.orders, saved.names, saved.next_name, saved.random);
        self.count_sizes();
        self.update_names();
        let steps = histories(&self.design.series, &self.states)
            .zip(self.orders.iter().zip(&self.states))
            .map(|(history, (&order, &state))| history.last(order.into()).then(state));
        self.transitions = self.transitions.restored(saved.transitions, steps)?;
        self.emission.restore(&self.states, &saved.emission)
    }
}
