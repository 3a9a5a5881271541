//! How a state follows from those before it: a tree of contexts, each a Chinese restaurant.
//!
//! A step walks down from the empty context, and stops at a context c with probability
//!     (stops(c) + a) / (stops(c) + passes(c) + a + b).
//! The depth of c is the step's order. Its state k then has probability
//!     p(k | c) = (customers(c, k) + alpha · p(k | c without its oldest state)) / (customers(c) + alpha),
//! and each table of a context is a customer of its parent. The root is a Dirichlet process, whose
//! weights are either integrated out or drawn as [`Sticks`].

mod concentration;
mod saved;
mod sticks;
mod store;

pub use saved::SavedTransitions;
pub use sticks::Sticks;

use rustc_hash::FxHashMap;

use super::history::{HIGHEST_ORDER, History, State};
use crate::stats::{Random, SeatChange, Tables, pick};
use store::Store;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrderPrior {
    /// Equal to `highest` for a fixed order, and otherwise 0.
    pub lowest: usize,
    pub highest: usize,
    pub stop: f64,
    pub go_on: f64,
}

/// For each order, the probability of taking that order and then some state.
pub type ByOrder = [f64; HIGHEST_ORDER + 1];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Context {
    customers: u32,
    stops: u32,
    passes: u32,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Walk { context: History, gain: i32 },
    Seat { context: History, state: State, change: SeatChange },
    Root { state: State, gain: i32 },
}

#[derive(Clone, Debug)]
pub struct Transitions {
    pub orders: OrderPrior,
    /// For each depth. The root's is called gamma, and the others alpha.
    pub concentrations: Vec<f64>,
    /// While there are none, the root's weights are integrated out.
    pub sticks: Option<Sticks>,
    root: Context,
    root_customers: Vec<u32>,
    contexts: Store<Context>,
    /// By the context followed by the state.
    tables: FxHashMap<History, Tables>,
    /// The customers of those `tables` that have a small index, which are read most.
    served: Store<u32>,
    /// Since the last commit.
    changes: Vec<Change>,
}

impl Transitions {
    pub fn new(orders: OrderPrior, gamma: f64, alpha: f64) -> Self {
        let concentrations =
            (0..=orders.highest).map(|depth| if depth == 0 { gamma } else { alpha }).collect();
        let (contexts, tables, served) = Default::default();
        Self {
            orders,
            concentrations,
            sticks: None,
            root: Context::default(),
            root_customers: Vec::new(),
            contexts,
            tables,
            served,
            changes: Vec::new(),
        }
    }

    /// The same priors, with no customers.
    pub fn emptied(&self) -> Self {
        Self { concentrations: self.concentrations.clone(), ..Self::new(self.orders, 0.0, 0.0) }
    }

    /// Whether any step has this state.
    pub fn serves(&self, state: State) -> bool {
        self.root_customers.get(state.index()).is_some_and(|&customers| customers > 0)
    }

    /// All but the empty one, in no particular order.
    pub fn contexts_in_use(&self) -> impl Iterator<Item = History> {
        self.contexts.iter().map(|(history, _)| history)
    }

    /// With the root integrated out, a state that no step has stands for all such states together.
    #[inline]
    fn at_root(&self, state: State) -> f64 {
        if let Some(sticks) = &self.sticks {
            return sticks.weight(state);
        }
        let gamma = self.concentrations[0];
        let weight = if self.serves(state) { f64::from(self.root_customers[state.index()]) } else { gamma };
        weight / (f64::from(self.root.customers) + gamma)
    }

    #[inline]
    fn stopping(&self, depth: usize, context: Context) -> f64 {
        let OrderPrior { lowest, highest, stop, go_on } = self.orders;
        match depth {
            _ if depth == highest => 1.0,
            _ if depth < lowest => 0.0,
            _ => {
                (f64::from(context.stops) + stop) / (f64::from(context.stops + context.passes) + stop + go_on)
            }
        }
    }

    #[inline]
    fn context(&self, history: History) -> Context {
        self.contexts.get(history)
    }

    #[inline]
    fn customers(&self, context: History, state: State) -> f64 {
        let history = context.then(state);
        f64::from(match history.small_index() {
            Some(_) => self.served.get(history),
            None => self.tables.get(&history).map_or(0, Tables::customers),
        })
    }

    /// The probability of `state` at each depth, and of each order with `state`.
    #[inline]
    pub fn descend(&self, history: History, state: State) -> (ByOrder, ByOrder) {
        let (mut at_depth, mut by_order) = (ByOrder::default(), ByOrder::default());
        let (mut context, mut probability, mut reached) = (self.root, self.at_root(state), 1.0);
        // What a context lacks, those below it lack too.
        let mut is_served = self.serves(state);
        for depth in 0..=self.orders.highest {
            if depth > 0 && context.customers > 0 {
                context = self.context(history.last(depth));
                let customers = if is_served && context.customers > 0 {
                    self.customers(history.last(depth), state)
                } else {
                    0.0
                };
                is_served = customers > 0.0;
                let alpha = self.concentrations[depth];
                probability = (customers + alpha * probability) / (f64::from(context.customers) + alpha);
            }
            let stopping = self.stopping(depth, context);
            (at_depth[depth], by_order[depth]) = (probability, reached * stopping * probability);
            reached *= 1.0 - stopping;
        }
        (at_depth, by_order)
    }

    pub fn by_order(&self, history: History, state: State) -> ByOrder {
        self.descend(history, state).1
    }

    /// With the order summed out.
    pub fn probability(&self, history: History, state: State) -> f64 {
        self.by_order(history, state).iter().sum()
    }

    /// [`Self::probability`] for each of `states`, with one look at each context.
    pub fn probabilities(&self, history: History, states: &[State]) -> Vec<f64> {
        let mut at_depth: Vec<_> =
            states.iter().map(|&state| (self.at_root(state), self.serves(state))).collect();
        let (mut sums, mut context, mut reached) = (vec![0.0; states.len()], self.root, 1.0);
        for depth in 0..=self.orders.highest {
            if depth > 0 && context.customers > 0 {
                context = self.context(history.last(depth));
                let alpha = self.concentrations[depth];
                let scale = 1.0 / (f64::from(context.customers) + alpha);
                for ((probability, is_served), &state) in at_depth.iter_mut().zip(states) {
                    let may_have = *is_served && context.customers > 0;
                    let customers = if may_have { self.customers(history.last(depth), state) } else { 0.0 };
                    (*probability, *is_served) =
                        ((customers + alpha * *probability) * scale, customers > 0.0);
                }
            }
            let stopping = self.stopping(depth, context);
            sums.iter_mut().zip(&at_depth).for_each(|(sum, here)| *sum += reached * stopping * here.0);
            reached *= 1.0 - stopping;
        }
        sums
    }

    /// Writes the probability of each of `states` given the order, and returns that of the order.
    pub fn at_order(
        &self,
        history: History,
        order: usize,
        states: &[State],
        probabilities: &mut [f64],
    ) -> f64 {
        for (probability, &state) in probabilities.iter_mut().zip(states) {
            *probability = self.at_root(state);
        }
        let (mut context, mut reached) = (self.root, 1.0);
        for depth in 1..=order {
            reached *= 1.0 - self.stopping(depth - 1, context);
            if context.customers > 0 {
                context = self.context(history.last(depth));
            }
            if context.customers > 0 {
                let alpha = self.concentrations[depth];
                let scale = 1.0 / (f64::from(context.customers) + alpha);
                for (probability, &state) in probabilities.iter_mut().zip(states) {
                    *probability =
                        (self.customers(history.last(depth), state) + alpha * *probability) * scale;
                }
            }
        }
        reached * self.stopping(order, context)
    }

    /// Seats a step at `order`, or at one drawn from its posterior. Returns the order, and the
    /// probability of what was given, as it was before.
    pub fn add(
        &mut self,
        history: History,
        state: State,
        order: Option<usize>,
        random: &mut Random,
    ) -> (usize, f64) {
        let (at_depth, by_order) = self.descend(history, state);
        let by_order = &by_order[..=self.orders.highest];
        let probability = order.map_or_else(|| by_order.iter().sum(), |order| by_order[order]);
        let order = order.unwrap_or_else(|| pick(by_order.iter().copied(), random));
        self.update(history, state, order, 1, |tables, depth, alpha| {
            tables.join(0.0, alpha * at_depth[depth - 1], random)
        });
        (order, probability)
    }

    pub fn remove(&mut self, history: History, state: State, order: usize, random: &mut Random) {
        self.update(history, state, order, -1, |tables, _, _| tables.leave(random));
    }

    #[inline]
    fn update(
        &mut self,
        history: History,
        state: State,
        order: usize,
        gain: i32,
        mut seat: impl FnMut(&mut Tables, usize, f64) -> SeatChange,
    ) {
        self.walk(history.last(order), gain);
        self.changes.push(Change::Walk { context: history.last(order), gain });
        for depth in (1..=order).rev() {
            let context = history.last(depth);
            let change =
                seat(self.tables.entry(context.then(state)).or_default(), depth, self.concentrations[depth]);
            self.count_customers(context.then(state), gain);
            self.changes.push(Change::Seat { context, state, change });
            if change.tables() == 0 {
                return;
            }
        }
        self.seat_at_root(state, gain);
        self.changes.push(Change::Root { state, gain });
    }

    #[inline]
    fn count_customers(&mut self, context_and_state: History, gain: i32) {
        if context_and_state.small_index().is_some() {
            shift(self.served.get_mut(context_and_state), gain);
        }
        shift(&mut self.contexts.get_mut(context_and_state.without_newest()).customers, gain);
    }

    fn walk(&mut self, stop: History, gain: i32) {
        let order = stop.len();
        for depth in 0..=order {
            let context = if depth == 0 { &mut self.root } else { self.contexts.get_mut(stop.last(depth)) };
            shift(if depth == order { &mut context.stops } else { &mut context.passes }, gain);
        }
    }

    fn seat_at_root(&mut self, state: State, gain: i32) {
        if self.root_customers.len() <= state.index() {
            self.root_customers.resize(state.index() + 1, 0);
        }
        shift(&mut self.root_customers[state.index()], gain);
        shift(&mut self.root.customers, gain);
    }

    /// Reads what a step is about to need. Done for many steps in a row, their cache misses overlap.
    #[inline]
    pub fn prefetch(&self, history: History, state: State) {
        for context in (2..=self.orders.highest).map(|depth| history.last(depth)) {
            std::hint::black_box((self.context(context).customers, self.customers(context, state)));
        }
    }

    pub fn commit(&mut self) {
        self.changes.clear();
    }

    /// Puts every customer back where it sat at the last commit.
    pub fn roll_back(&mut self) {
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Walk { context, gain } => self.walk(context, -gain),
                Change::Root { state, gain } => self.seat_at_root(state, -gain),
                Change::Seat { context, state, change } => {
                    self.tables.entry(context.then(state)).or_default().undo(change);
                    self.count_customers(context.then(state), -change.customers());
                }
            }
        }
    }

    /// Frees what no step uses any more. It changes no probability.
    pub fn forget_empty(&mut self) {
        self.contexts.forget_empty();
        self.tables.retain(|_, tables| tables.customers() > 0);
    }
}

fn shift(count: &mut u32, gain: i32) {
    *count = count.wrapping_add_signed(gain);
}
