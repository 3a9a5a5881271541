//! The Markov chain over states and orders.
//!
//! A sweep resamples every [`window`] with the [`beam`], then tries to move whole [`word_types`] and to
//! [`split_merge`] states, and then resamples the hyperparameters. Every move is one [`edit`] of the
//! assignment, accepted by the exact Metropolis-Hastings ratio.

mod beam;
mod edit;
mod saved;
mod split_merge;
#[cfg(test)]
mod tests;
mod window;
mod word_types;

pub use saved::SavedSampler;
pub use word_types::WordTypes;

use std::sync::Arc;

use super::emission::Emission;
use super::history::{History, State};
use super::transitions::{OrderPrior, Transitions};
use crate::data::Series;
use crate::stats::{Random, pick};
use beam::Beam;
use rand::RngExt;

const SETTLING_PASSES: usize = 10;

/// What all chains of a run share.
pub struct Design {
    pub series: Series,
    /// None for numbers.
    pub word_types: Option<WordTypes>,
    pub most_states: usize,
    /// Slices are Beta(1 / lambda, lambda) shares of the current probability.
    pub lambda: f64,
    pub resamples_hyperparameters: bool,
}

pub struct Sampler<E: ?Sized> {
    design: Arc<Design>,
    states: Vec<State>,
    orders: Vec<u8>,
    /// How many steps each state has.
    sizes: Vec<u32>,
    /// What each state is called from sweep to sweep. A state that is born gets a name never used before.
    names: Vec<Option<u32>>,
    next_name: u32,
    transitions: Transitions,
    emission: Box<E>,
    random: Random,
    beam: Beam,
}

impl<E: Emission + ?Sized> Sampler<E> {
    /// `transitions` and `emission` hold nothing yet.
    pub fn new(
        design: Arc<Design>,
        transitions: Transitions,
        emission: Box<E>,
        states: Vec<State>,
        mut random: Random,
    ) -> Self {
        let orders = states.iter().map(|_| first_order(transitions.orders, &mut random)).collect();
        let beam = Beam::new(design.lambda);
        let mut sampler = Self {
            design,
            states,
            orders,
            sizes: Vec::new(),
            names: Vec::new(),
            next_name: 0,
            transitions,
            emission,
            random,
            beam,
        };
        for (step, history) in histories(&sampler.design.series, &sampler.states).enumerate() {
            let state = sampler.states[step];
            sampler.transitions.add(history, state, Some(sampler.orders[step].into()), &mut sampler.random);
            sampler.emission.add(step, state, &mut sampler.random);
            sampler.transitions.commit();
            sampler.emission.commit();
        }
        sampler.count_sizes();
        sampler.finish_sweep(false);
        sampler
    }

    /// Fits the orders to the starting states, which the first sweeps would otherwise bend to fit the orders.
    pub fn settle_orders(&mut self) {
        let passes = if self.transitions.orders.lowest < self.transitions.orders.highest {
            SETTLING_PASSES
        } else {
            0
        };
        for _ in 0..passes {
            for (step, history) in histories(&self.design.series, &self.states).enumerate() {
                self.transitions.remove(
                    history,
                    self.states[step],
                    self.orders[step].into(),
                    &mut self.random,
                );
                self.orders[step] =
                    self.transitions.add(history, self.states[step], None, &mut self.random).0 as u8;
                self.transitions.commit();
            }
        }
        self.finish_sweep(false);
    }

    /// Returns the share of windows whose proposal was accepted.
    pub fn sweep(&mut self) -> f64 {
        self.transitions.draw_sticks(&mut self.random);
        let acceptance = self.resample_windows();
        self.transitions.sticks = None;
        self.update_names();
        self.move_word_types();
        self.split_and_merge();
        self.finish_sweep(self.design.resamples_hyperparameters);
        acceptance
    }

    fn finish_sweep(&mut self, resample: bool) {
        self.transitions.forget_empty();
        if resample {
            self.transitions.resample_concentrations(&mut self.random);
        }
        self.emission.finish_sweep(&self.states, resample, &mut self.random);
        self.update_names();
    }

    /// The log-probability of the data and the states, with orders and parameters summed out.
    ///
    /// The transitions have no closed form. Their part is the product of each step's prediction from the
    /// steps before it, at an order drawn from the current model and weighted for that. This is an unbiased
    /// estimate of their probability.
    pub fn log_likelihood(&mut self) -> f64 {
        let mut fresh = self.transitions.emptied();
        let mut total = self.emission.log_probability();
        for (history, &state) in histories(&self.design.series, &self.states).zip(&self.states) {
            let by_order = self.transitions.by_order(history, state);
            let order = pick(by_order.iter().copied(), &mut self.random);
            let proposed = by_order[order] / by_order.iter().sum::<f64>();
            total += (fresh.add(history, state, Some(order), &mut self.random).1 / proposed).ln();
            fresh.commit();
        }
        total
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    pub fn orders(&self) -> &[u8] {
        &self.orders
    }

    /// How many steps each state has. After a sweep the last is not 0.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// For each state, the name that it keeps while it lives; none if no step has it.
    pub fn names(&self) -> &[Option<u32>] {
        &self.names
    }

    pub fn states_in_use(&self) -> usize {
        self.sizes.iter().filter(|&&size| size > 0).count()
    }

    pub fn transitions(&self) -> &Transitions {
        &self.transitions
    }

    pub fn emission(&self) -> &E {
        &self.emission
    }

    fn count_sizes(&mut self) {
        self.sizes = vec![0; self.states.iter().max().map_or(0, |last| last.index() + 1)];
        self.states.iter().for_each(|state| self.sizes[state.index()] += 1);
    }

    fn update_names(&mut self) {
        while self.sizes.pop_if(|size| *size == 0).is_some() {}
        self.names.resize(self.sizes.len(), None);
        for (name, &size) in self.names.iter_mut().zip(&self.sizes) {
            if size == 0 {
                *name = None;
            } else if name.is_none() {
                *name = Some(self.next_name);
                self.next_name = self.next_name.wrapping_add(1);
            }
        }
    }
}

/// Where the data does not choose between two orders, their shares stay near where they began. So long
/// contexts begin rare. Order 0 is left out, since states that are drawn without context never learn any.
fn first_order(orders: OrderPrior, random: &mut Random) -> u8 {
    let mut order = orders.lowest.max(orders.highest.min(1));
    while order < orders.highest && random.random_bool(if order == 1 { 0.4 } else { 0.15 }) {
        order += 1;
    }
    order as u8
}

/// What comes before each step.
fn histories(series: &Series, states: &[State]) -> impl Iterator<Item = History> {
    series.sequences().flat_map(|sequence| {
        states[sequence]
            .iter()
            .scan(History::START, |history, &state| Some(std::mem::replace(history, history.then(state))))
    })
}
