//! Splits a state in two or merges two, by sequential allocation (Dahl and Newcomb, "Sequentially
//! allocated merge-split samplers for conjugate Bayesian nonparametric models").
//!
//! Two anchor steps are drawn, whatever their states. If they share one, it is split: each of its steps
//! in turn joins one anchor or the other, by how well that predicts its observation and the transitions
//! around it. Otherwise their states are merged, and the chance of the split that undoes it is computed
//! while the steps are taken out.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Sampler;
use super::edit::{Orders, Touched};
use crate::learn::vhmm::emission::Emission;
use crate::learn::vhmm::history::{MOST_STATES, State};

/// An attempt costs a good part of a sweep, so the more steps there are, the fewer a sweep makes on average.
const FEWEST_ATTEMPTS: f64 = 0.25;
const MOST_ATTEMPTS: f64 = 6.0;
const STEPS_FOR_ONE_ATTEMPT: f64 = 40_000.0;
/// How far apart in a series of numbers two anchors are when they are drawn as neighbours.
const NEAR: usize = 40;

struct Attempt {
    anchors: [usize; 2],
    /// The state of each anchor when they are apart.
    sides: [State; 2],
    touched: Vec<Touched>,
    orders: Orders,
}

impl<E: Emission + ?Sized> Sampler<E> {
    pub(super) fn split_and_merge(&mut self) {
        let mean = (STEPS_FOR_ONE_ATTEMPT / self.states.len() as f64).clamp(FEWEST_ATTEMPTS, MOST_ATTEMPTS);
        for _ in 0..(mean + self.random.random::<f64>()) as usize {
            let Some(anchors) = self.draw_anchors() else { continue };
            self.split_or_merge(anchors);
        }
    }

    /// Duplicate states hold the same words, or alternate in time, so half the pairs are drawn that way.
    fn draw_anchors(&mut self) -> Option<[usize; 2]> {
        let (steps, random) = (self.states.len(), &mut self.random);
        let first = random.random_range(0..steps);
        let second = match &self.design.word_types {
            _ if random.random_bool(0.5) => random.random_range(0..steps),
            Some(types) => *types.like(first).choose(random)?,
            None => random.random_range(first.saturating_sub(NEAR)..steps.min(first + NEAR)),
        };
        (first != second).then_some([first, second])
    }

    fn split_or_merge(&mut self, anchors: [usize; 2]) {
        let mut sides = anchors.map(|anchor| self.states[anchor]);
        let is_split = sides[0] == sides[1];
        if is_split {
            if self.states_in_use() >= self.design.most_states.min(MOST_STATES) {
                return;
            }
            sides[1] = State::new(self.sizes.iter().take_while(|&&size| size > 0).count());
        }
        let touched =
            self.touched_by((0..self.states.len()).filter(|&step| sides.contains(&self.states[step])));
        let orders = if self.random.random_bool(0.5) { Orders::Kept } else { Orders::Redrawn };
        let attempt = Attempt { anchors, sides, touched, orders };
        let size_of =
            |sampler: &Self, side: usize| sampler.sizes.get(sides[side].index()).copied().unwrap_or(0);
        let second_was_larger = size_of(self, 1) > size_of(self, 0);
        let old = self.take_out(&attempt, !is_split);
        let new = self.put_back(&attempt, is_split);
        if self.decide(&attempt.touched, new - old) {
            // The name stays with the larger part, so that tallies and colours change little.
            let second_is_larger =
                if is_split { size_of(self, 1) > size_of(self, 0) } else { second_was_larger };
            if second_is_larger {
                self.names.resize(self.sizes.len(), None);
                self.names.swap(sides[0].index(), sides[1].index());
            }
            self.update_names();
        }
    }

    /// Returns the log of the steps' probability, over that of their allocation if they are apart.
    fn take_out(&mut self, attempt: &Attempt, are_apart: bool) -> f64 {
        let mut total = 0.0;
        for (index, touched) in attempt.touched.iter().enumerate().rev() {
            total += self.remove_transition(touched, attempt.orders);
            if touched.is_free && !attempt.anchors.contains(&touched.step) {
                total += self.remove_observation(touched.step);
                if are_apart {
                    total -=
                        self.log_allocation(attempt, index)[usize::from(touched.state == attempt.sides[1])];
                }
            }
        }
        total + attempt.anchors.iter().rev().map(|&anchor| self.remove_observation(anchor)).sum::<f64>()
    }

    /// The mirror of [`Self::take_out`].
    fn put_back(&mut self, attempt: &Attempt, are_apart: bool) -> f64 {
        let mut total = 0.0;
        for (side, &anchor) in attempt.anchors.iter().enumerate() {
            self.states[anchor] = attempt.sides[if are_apart { side } else { 0 }];
            total += self.add_observation(anchor);
        }
        for (index, touched) in attempt.touched.iter().enumerate() {
            if touched.is_free && !attempt.anchors.contains(&touched.step) {
                let mut side = 0;
                if are_apart {
                    let allocation = self.log_allocation(attempt, index);
                    side = usize::from(self.random.random::<f64>() < allocation[1].exp());
                    total -= allocation[side];
                }
                self.states[touched.step] = attempt.sides[side];
                total += self.add_observation(touched.step);
            }
            total += self.add_transition(touched, attempt.orders);
        }
        total
    }

    /// The log-probability of each side for a free step, looking ahead as far as the next free one.
    fn log_allocation(&self, attempt: &Attempt, index: usize) -> [f64; 2] {
        let own = &attempt.touched[index];
        let [first, second] = attempt.sides.map(|side| {
            let mut history = self.history(own);
            let mut probability = self.transition(own, history, side, attempt.orders);
            history = history.then(side);
            for later in attempt.touched[index + 1..].iter().take_while(|later| !later.is_free) {
                probability *= self.transition(later, history, later.state, attempt.orders);
                history = history.then(later.state);
            }
            probability.ln() + self.emission.log_predictive(own.step, side)
        });
        let total = first.max(second) + (-(first - second).abs()).exp().ln_1p();
        [first - total, second - total]
    }
}
