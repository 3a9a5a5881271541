//! Takes some steps out of the model and puts them back with other states.
//!
//! Steps leave last first and return first first. The product of the predictive probabilities on the
//! way in, over that on the way out, is then the exact ratio of the posteriors, with the seating (and the
//! orders, unless they are kept) proposed from their conditionals.

use std::ops::Range;

use super::Sampler;
use crate::learn::vhmm::emission::Emission;
use crate::learn::vhmm::history::{History, State};

/// A step whose transition an edit changes.
#[derive(Clone, Copy, Debug)]
pub struct Touched {
    pub step: usize,
    /// The first step of its sequence.
    pub first: usize,
    /// Whether its own state may change, and not only its context.
    pub is_free: bool,
    /// As they were before the edit.
    pub state: State,
    pub order: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Orders {
    Kept,
    Redrawn,
}

impl<E: Emission + ?Sized> Sampler<E> {
    /// The `free` steps, which are sorted, and those that look back at them.
    pub(super) fn touched_by(&self, free: impl Iterator<Item = usize>) -> Vec<Touched> {
        let mut touched = Vec::new();
        let mut free = free.peekable();
        let mut sequence: Range<usize> = 0..0;
        while let Some(step) = free.next() {
            if step >= sequence.end {
                sequence = self.design.series.around(step);
            }
            let end = (step + 1 + self.transitions.orders.highest)
                .min(sequence.end)
                .min(*free.peek().unwrap_or(&usize::MAX));
            touched.extend((step..end).map(|later| Touched {
                step: later,
                first: sequence.start,
                is_free: later == step,
                state: self.states[later],
                order: self.orders[later],
            }));
        }
        touched
    }

    pub(super) fn history(&self, touched: &Touched) -> History {
        let from = touched.step.saturating_sub(self.transitions.orders.highest).max(touched.first);
        self.states[from..touched.step].iter().fold(History::START, |history, &state| history.then(state))
    }

    /// The probability of `state` after `history` at a touched step.
    pub(super) fn transition(
        &self,
        touched: &Touched,
        history: History,
        state: State,
        orders: Orders,
    ) -> f64 {
        match orders {
            Orders::Kept => self.transitions.by_order(history, state)[usize::from(touched.order)],
            Orders::Redrawn => self.transitions.probability(history, state),
        }
    }

    pub(super) fn remove_transition(&mut self, touched: &Touched, orders: Orders) -> f64 {
        let history = self.history(touched);
        self.transitions.remove(history, touched.state, touched.order.into(), &mut self.random);
        self.transition(touched, history, touched.state, orders).ln()
    }

    pub(super) fn add_transition(&mut self, touched: &Touched, orders: Orders) -> f64 {
        let (history, state) = (self.history(touched), self.states[touched.step]);
        let kept = (orders == Orders::Kept).then_some(touched.order.into());
        let (order, probability) = self.transitions.add(history, state, kept, &mut self.random);
        self.orders[touched.step] = order as u8;
        probability.ln()
    }

    pub(super) fn remove_observation(&mut self, step: usize) -> f64 {
        self.sizes[self.states[step].index()] -= 1;
        self.emission.remove(step, self.states[step], &mut self.random)
    }

    pub(super) fn add_observation(&mut self, step: usize) -> f64 {
        let state = self.states[step];
        self.sizes.resize(self.sizes.len().max(state.index() + 1), 0);
        self.sizes[state.index()] += 1;
        self.emission.add(step, state, &mut self.random)
    }

    /// Returns the log-probability of what was removed, given the rest.
    pub(super) fn remove_all(&mut self, touched: &[Touched]) -> f64 {
        touched.iter().for_each(|touched| self.transitions.prefetch(self.history(touched), touched.state));
        let remove = |touched: &Touched| {
            self.remove_transition(touched, Orders::Redrawn)
                + if touched.is_free { self.remove_observation(touched.step) } else { 0.0 }
        };
        touched.iter().rev().map(remove).sum()
    }

    /// Returns the log-probability of what was added, given the rest.
    pub(super) fn add_all(&mut self, touched: &[Touched]) -> f64 {
        let add = |touched: &Touched| {
            self.add_transition(touched, Orders::Redrawn)
                + if touched.is_free { self.add_observation(touched.step) } else { 0.0 }
        };
        touched.iter().map(add).sum()
    }

    /// Ends an edit whose steps have all been added again. Returns whether it stands.
    pub(super) fn decide(&mut self, touched: &[Touched], log_ratio: f64) -> bool {
        if self.states_in_use() <= self.design.most_states
            && crate::stats::accept(log_ratio, &mut self.random)
        {
            self.transitions.commit();
            self.emission.commit();
            return true;
        }
        for touched in touched.iter().filter(|touched| touched.is_free) {
            self.sizes[self.states[touched.step].index()] -= 1;
        }
        self.abandon(touched);
        false
    }

    /// Ends an edit whose steps have been removed and not added again.
    pub(super) fn abandon(&mut self, touched: &[Touched]) {
        for touched in touched {
            (self.states[touched.step], self.orders[touched.step]) = (touched.state, touched.order);
            self.sizes[touched.state.index()] += u32::from(touched.is_free);
        }
        self.transitions.roll_back();
        self.emission.roll_back();
    }
}
