//! The forward pass. With mass(h) the probability of node h given the steps so far,
//!     p(x | past) = Σ_h Σ_k mass(h) · p(k | h) · p(x | k),
//! and each term, divided by the sum, flows to the node that follows h and k.
//!
//! A large model has too many nodes to follow. There a faint flow forgets all but its newest state, and so
//! joins the others of that state. No mass is lost that way, and the predictions still sum to 1.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Node};
use crate::learn::vhmm::emission::Reader;

/// Up to this size an automaton is followed exactly.
const MOST_EXACT_EDGES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pruning {
    /// A flow of at most this mass forgets, which caps the others at its reciprocal.
    pub faint: f64,
    /// A state of at most this probability is ruled out.
    pub negligible: f64,
}

impl Pruning {
    pub const NONE: Self = Self { faint: 0.0, negligible: 0.0 };
    pub const USUAL: Self = Self { faint: 5e-3, negligible: 1e-10 };

    pub fn suiting(automaton: &Automaton) -> Self {
        if automaton.edges() <= MOST_EXACT_EDGES { Self::NONE } else { Self::USUAL }
    }
}

/// The nodes that are possible between two steps, with masses that sum to 1.
pub type Belief = Vec<(Node, f64)>;

pub struct Filter<'a> {
    pub automaton: &'a Automaton<'a>,
    reader: &'a Reader<'a>,
    pruning: Pruning,
    log_emissions: Vec<f64>,
    /// For each column, what turns the probability of a transition into its flow in the step last observed.
    pub weights: Vec<f64>,
    /// For each column, its probability given the step last observed and those before it.
    pub posterior: Vec<f64>,
    /// Where each node is in the belief that is being made.
    places: FxHashMap<Node, usize>,
}

impl<'a> Filter<'a> {
    pub fn new(automaton: &'a Automaton<'a>, reader: &'a Reader<'a>, pruning: Pruning) -> Self {
        let columns = vec![0.0; automaton.states().len()];
        Self {
            automaton,
            reader,
            pruning,
            log_emissions: vec![0.0; automaton.unused_state().index() + 1],
            weights: columns.clone(),
            posterior: columns,
            places: FxHashMap::default(),
        }
    }

    pub fn start(&self) -> Belief {
        vec![(self.automaton.start(), 1.0)]
    }

    pub fn log_predictions(&mut self, steps: Range<usize>) -> impl Iterator<Item = f64> {
        let mut belief = self.start();
        steps.map(move |step| {
            let log_prediction = self.observe(&belief, step);
            belief = self.advance(&belief);
            log_prediction
        })
    }

    /// Sets the weights and the posterior, and returns the log-probability of the observation.
    pub fn observe(&mut self, before: &Belief, step: usize) -> f64 {
        self.posterior.fill(0.0);
        for &(node, mass) in before {
            let row = self.automaton.row(node);
            self.posterior.iter_mut().zip(row).for_each(|(sum, probability)| *sum += mass * probability);
        }
        (self.reader)(step, &mut self.log_emissions);
        let logs = self.automaton.states().iter().map(|state| self.log_emissions[state.index()]);
        let largest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
        for ((weight, posterior), log) in self.weights.iter_mut().zip(&mut self.posterior).zip(logs) {
            // A number too far out for every state tells nothing about which it came from.
            *weight = if largest.is_finite() { (log - largest).exp() } else { 1.0 };
            *posterior *= *weight;
        }
        let total = self.posterior.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for (weight, posterior) in self.weights.iter_mut().zip(&mut self.posterior) {
            let scale = if *posterior > self.pruning.negligible * total { 1.0 / total } else { 0.0 };
            *weight *= scale;
            *posterior *= scale;
        }
        largest + total.ln()
    }

    /// The belief after the step last observed.
    pub fn advance(&mut self, before: &Belief) -> Belief {
        let mut after = Belief::with_capacity(before.len() + self.posterior.len());
        let mut forgetting = self.posterior.clone();
        let strong: Vec<usize> =
            (0..forgetting.len()).filter(|&column| self.posterior[column] > self.pruning.faint).collect();
        strong.iter().for_each(|&column| forgetting[column] = 0.0);
        self.places.clear();
        for &(node, mass) in before {
            let row = self.automaton.row(node);
            for &column in &strong {
                let flow = mass * row[column] * self.weights[column];
                match self.target(node, column, flow) {
                    target if target == Automaton::single(column) => forgetting[column] += flow,
                    target => {
                        let place = *self.places.entry(target).or_insert(after.len());
                        after.resize(after.len().max(place + 1), (target, 0.0));
                        after[place].1 += flow;
                    }
                }
            }
        }
        let singles = forgetting.into_iter().enumerate().filter(|&(_, mass)| mass > 0.0);
        after.extend(singles.map(|(column, mass)| (Automaton::single(column), mass)));
        after
    }

    /// Where a flow of the step last observed goes.
    #[inline]
    pub fn target(&self, node: Node, column: usize, flow: f64) -> Node {
        if flow > self.pruning.faint && self.posterior[column] > self.pruning.faint {
            self.automaton.next(node, column)
        } else {
            Automaton::single(column)
        }
    }
}
