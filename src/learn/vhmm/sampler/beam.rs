//! The beam sampler's proposal: forward filtering and backward sampling over what lies above the slices.
//!
//! Each step draws an order given the current states, and a slice u = w · b, where w is the probability of
//! its current transition and emission and b ~ Beta(1 / lambda, lambda). A candidate with w' > u then weighs
//! BetaDensity(u / w') times the probability of the order. A forward item holds as many states as any later
//! step looks back at.
//!
//! The forward pass does not depend on the current states once the slices are drawn. So when it grows
//! too large, it may start again on a random few states for each step, the current one among them.

use std::ops::Range;

use rand::RngExt;
use rand_distr::Beta;

use super::edit::Touched;
use crate::learn::vhmm::emission::Emission;
use crate::learn::vhmm::history::{History, State};
use crate::learn::vhmm::transitions::Transitions;
use crate::stats::{Random, pick};

/// The proposal takes no emission for less than this share of the best, which bounds the slices below.
const LEAST_EMISSION: f64 = 1e-8;

/// In transitions tried for one step.
#[derive(Clone, Copy)]
pub struct Budget {
    pub at_most: usize,
    pub on_average: usize,
    /// About how many a narrowed pass tries.
    pub when_narrow: f64,
}

const BUDGET: Budget = Budget { at_most: 4000, on_average: 600, when_narrow: 150.0 };

/// The model without the window.
pub struct Frozen<'a, E: ?Sized> {
    pub transitions: &'a mut Transitions,
    pub emission: &'a E,
    pub sizes: &'a [u32],
    pub may_add_states: bool,
}

pub struct Proposal<'a> {
    /// One for each touched step.
    pub states: &'a [State],
    /// log q(new) - log q(old).
    pub log_ratio: f64,
}

struct Step {
    order: usize,
    /// How many states the items after this step hold.
    memory: usize,
    /// None for a step after the window, whose state is given.
    slice: Option<f64>,
    candidates: Range<usize>,
}

#[derive(Clone)]
struct Item {
    history: History,
    state: State,
    weight: f64,
    arrivals: Range<u32>,
}

/// Buffers that are used again for every window.
pub struct Beam {
    pub budget: Budget,
    lambda: f64,
    steps: Vec<Step>,
    /// A row for each free step, scaled to a largest of 1. The last entry stands for all further states.
    emissions: Vec<f64>,
    row_length: usize,
    candidates: Vec<State>,
    items: Vec<Item>,
    /// The item that a path comes from, and its weight.
    arrivals: Vec<(u32, f64)>,
    /// By item and candidate, for the step at hand; and by item, the probability of the step's order.
    probabilities: Vec<f64>,
    order_probabilities: Vec<f64>,
    path: Vec<State>,
}

impl Beam {
    pub fn new(lambda: f64) -> Self {
        let (steps, emissions, candidates, items, arrivals, probabilities, order_probabilities, path) =
            Default::default();
        Self {
            budget: BUDGET,
            lambda,
            steps,
            emissions,
            row_length: 0,
            candidates,
            items,
            arrivals,
            probabilities,
            order_probabilities,
            path,
        }
    }

    /// The free steps come first in `touched`. None if the forward pass underflowed.
    pub fn propose<E: Emission + ?Sized>(
        &mut self,
        mut frozen: Frozen<E>,
        before: History,
        touched: &[Touched],
        random: &mut Random,
    ) -> Option<Proposal<'_>> {
        let old = self.draw_slices(&frozen, before, touched, random);
        self.list_candidates(&mut frozen, touched, random);
        let last = match self.filter(frozen.transitions, before, true) {
            Some(last) => last,
            None => {
                self.narrow(touched, random);
                self.filter(frozen.transitions, before, false)?
            }
        };
        self.draw_path(last, random);
        let is_same = self.path.iter().zip(touched).all(|(&state, touched)| state == touched.state);
        let log_ratio = if is_same { 0.0 } else { self.log_weight_of_path(frozen.transitions, before) - old };
        Some(Proposal { states: &self.path, log_ratio })
    }

    #[inline]
    fn emission(&self, index: usize, state: State) -> f64 {
        self.emissions
            .get(index * self.row_length + state.index().min(self.row_length - 1))
            .copied()
            .unwrap_or(1.0)
    }

    /// Returns log q of the current states.
    fn draw_slices<E: Emission + ?Sized>(
        &mut self,
        frozen: &Frozen<E>,
        mut history: History,
        touched: &[Touched],
        random: &mut Random,
    ) -> f64 {
        self.row_length = frozen.sizes.len() + 1;
        self.emissions
            .resize(touched.iter().filter(|touched| touched.is_free).count() * self.row_length, 0.0);
        for (row, touched) in self.emissions.chunks_exact_mut(self.row_length).zip(touched) {
            frozen.emission.weights(touched.step, row);
            let scale = 1.0
                / row.iter().fold(0.0, |largest, &weight| if weight > largest { weight } else { largest });
            row.iter_mut().for_each(|weight| *weight = (*weight * scale).max(LEAST_EMISSION));
        }
        let shares = Beta::new(1.0 / self.lambda, self.lambda).ok().filter(|_| self.lambda != 1.0);
        let mut log_weight = 0.0;
        self.steps.clear();
        for (index, touched) in touched.iter().enumerate() {
            let (given_order, with_order) = frozen.transitions.descend(history, touched.state);
            let emission = self.emission(index, touched.state);
            let order = pick(with_order[..=frozen.transitions.orders.highest].iter().copied(), random);
            let slice = touched.is_free.then(|| {
                let share: f64 = shares.map_or(random.random(), |shares| random.sample(shares));
                // The margin keeps the current state above its slice, however the products round.
                given_order[order] * emission * share.clamp(1e-100, 1.0 - 1e-12)
            });
            self.steps.push(Step { order, memory: 0, slice, candidates: 0..0 });
            log_weight += (with_order.iter().sum::<f64>() * emission).ln();
            history = history.then(touched.state);
        }
        let mut needed = 0;
        for step in self.steps.iter_mut().rev() {
            step.memory = needed;
            needed = step.order.max(needed.saturating_sub(1));
        }
        log_weight
    }

    /// The states that could be above each slice in some context.
    fn list_candidates<E: ?Sized>(
        &mut self,
        frozen: &mut Frozen<E>,
        touched: &[Touched],
        random: &mut Random,
    ) {
        if frozen.may_add_states
            && let Some(sticks) = &mut frozen.transitions.sticks
        {
            let unused = State::new(self.row_length);
            let levels = self
                .steps
                .iter()
                .enumerate()
                .filter_map(|(index, step)| Some(step.slice? / self.emission(index, unused)));
            sticks.break_down_to(levels.fold(1.0, f64::min), random);
        }
        let root = frozen.transitions.sticks.as_ref().map_or(&[][..], |sticks| sticks.weights());
        self.candidates.clear();
        for (index, touched) in touched.iter().enumerate() {
            let first = self.candidates.len();
            match self.steps[index].slice {
                None => self.candidates.push(touched.state),
                Some(slice) => {
                    for (place, &weight) in root.iter().enumerate() {
                        let (state, emission) = (State::new(place), self.emission(index, State::new(place)));
                        // No context makes an unused state likelier than the root does.
                        if emission > slice
                            && (frozen.sizes.get(place).is_some_and(|&size| size > 0)
                                || frozen.may_add_states && weight * emission > slice)
                        {
                            self.candidates.push(state);
                        }
                    }
                }
            }
            self.steps[index].candidates = first..self.candidates.len();
        }
    }

    /// Keeps, for each step, the current state and a uniform draw of the other candidates.
    fn narrow(&mut self, touched: &[Touched], random: &mut Random) {
        for (step, touched) in self.steps.iter_mut().zip(touched) {
            let candidates = &mut self.candidates[step.candidates.clone()];
            let kept = (self.budget.when_narrow.powf(1.0 / (step.memory.max(1) + 1) as f64).round() as usize)
                .max(2)
                .min(candidates.len());
            if let Some(current) = candidates.iter().position(|&state| state == touched.state) {
                candidates.swap(0, current);
            }
            for place in 1..kept {
                candidates.swap(place, random.random_range(place..candidates.len()));
            }
            candidates[..kept].sort_unstable();
            step.candidates.end = step.candidates.start + kept;
        }
    }

    /// Gives the items after the last step, unless the pass is too large or underflows.
    fn filter(
        &mut self,
        transitions: &Transitions,
        before: History,
        is_bounded: bool,
    ) -> Option<Range<usize>> {
        self.items.clear();
        self.arrivals.clear();
        self.items.push(Item { history: before, state: State::new(0), weight: 1.0, arrivals: 0..0 });
        let (mut live, mut budget) = (0..1, self.budget.at_most);
        for index in 0..self.steps.len() {
            if is_bounded {
                let tried = live.len() * self.steps[index].candidates.len();
                budget = (budget + self.budget.on_average).min(self.budget.at_most).checked_sub(tried)?;
            }
            self.weigh_candidates(transitions, index, live.clone());
            self.extend(index, live.clone());
            live = live.end..self.items.len();
            let total: f64 = self.items[live.clone()].iter().map(|item| item.weight).sum();
            if !total.is_normal() {
                return None;
            }
            self.items[live.clone()].iter_mut().for_each(|item| item.weight /= total);
        }
        Some(live)
    }

    fn weigh_candidates(&mut self, transitions: &Transitions, index: usize, live: Range<usize>) {
        let step = &self.steps[index];
        let candidates = &self.candidates[step.candidates.clone()];
        let width = candidates.len();
        self.probabilities.resize(live.len() * width, 0.0);
        self.order_probabilities.clear();
        let items = &self.items[live];
        for (row, item) in items.iter().enumerate() {
            let order_probability =
                if row > 0 && item.history.last(step.order) == items[row - 1].history.last(step.order) {
                    self.probabilities.copy_within((row - 1) * width..row * width, row * width);
                    self.order_probabilities[row - 1]
                } else {
                    transitions.at_order(
                        item.history,
                        step.order,
                        candidates,
                        &mut self.probabilities[row * width..][..width],
                    )
                };
            self.order_probabilities.push(order_probability);
        }
    }

    /// Items stay sorted by their newest state first, so those that merge are neighbours.
    fn extend(&mut self, index: usize, live: Range<usize>) {
        let Step { memory, slice, ref candidates, .. } = self.steps[index];
        for (column, &state) in self.candidates[candidates.clone()].iter().enumerate() {
            let emission = self.emission(index, state);
            let first_of_state = self.items.len();
            for (row, from) in live.clone().enumerate() {
                let probability = self.probabilities[row * candidates.len() + column] * emission;
                let density = match slice {
                    None => probability,
                    Some(slice) if probability <= slice => continue,
                    Some(_) if self.lambda == 1.0 => 1.0,
                    Some(slice) => {
                        (slice / probability).powf(1.0 / self.lambda - 1.0)
                            * (1.0 - slice / probability).powf(self.lambda - 1.0)
                    }
                };
                let weight = self.items[from].weight * self.order_probabilities[row] * density;
                let history = self.items[from].history.then(state).last(memory);
                self.arrivals.push((from as u32, weight));
                let end = self.arrivals.len() as u32;
                match self.items[first_of_state..].last_mut().filter(|item| item.history == history) {
                    Some(item) => (item.weight, item.arrivals.end) = (item.weight + weight, end),
                    None => self.items.push(Item { history, state, weight, arrivals: end - 1..end }),
                }
            }
        }
    }

    fn draw_path(&mut self, last: Range<usize>, random: &mut Random) {
        let mut item = last.start + pick(self.items[last].iter().map(|item| item.weight), random);
        self.path.clear();
        while item > 0 {
            let Item { state, ref arrivals, .. } = self.items[item];
            self.path.push(state);
            let arrivals = &self.arrivals[arrivals.start as usize..arrivals.end as usize];
            let chosen =
                if arrivals.len() == 1 { 0 } else { pick(arrivals.iter().map(|arrival| arrival.1), random) };
            item = arrivals[chosen].0 as usize;
        }
        self.path.reverse();
    }

    fn log_weight_of_path(&self, transitions: &Transitions, mut history: History) -> f64 {
        let mut log_weight = 0.0;
        for (index, &state) in self.path.iter().enumerate() {
            log_weight += (transitions.probability(history, state) * self.emission(index, state)).ln();
            history = history.then(state);
        }
        log_weight
    }
}
