//! The most probable state of each step, and its most probable order given that state.
//!
//! Smoothing runs back over the filter's own flows. Given the whole sequence, a flow has the probability
//!     flow · smoothed(target) / mass(target),
//! and smoothed(h) is the sum of that over the flows that leave h.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Node};
use super::filter::{Belief, Filter};
use crate::learn::vhmm::history::State;
use crate::learn::vhmm::transitions::ByOrder;

/// Smoothing keeps one belief in so many steps, and computes the others a second time.
pub const BLOCK: usize = 1024;

/// A flow with a smaller share of its state has no say in the order.
const LEAST_SHARE: f64 = 1e-6;

/// What a label may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The step and those before it.
    Past,
    /// The whole sequence.
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    pub state: State,
    pub order: u8,
    /// The probability of the state.
    pub confidence: f32,
}

pub fn filtered(filter: &mut Filter, steps: Range<usize>) -> Vec<Label> {
    let mut belief = filter.start();
    let label_step = |step| {
        filter.observe(&belief, step);
        let label = label(filter.automaton, &belief, &filter.posterior, |place, column| {
            let (node, mass) = belief[place];
            mass * filter.automaton.row(node)[column] * filter.weights[column]
        });
        belief = filter.advance(&belief);
        label
    };
    steps.map(label_step).collect()
}

pub fn smoothed(filter: &mut Filter, steps: Range<usize>, block: usize) -> Vec<Label> {
    let blocks = steps.clone().step_by(block).map(|first| first..steps.end.min(first + block));
    let mut starts = vec![filter.start()];
    for steps in blocks.clone().filter(|block| block.end < steps.end) {
        starts.extend(beliefs(filter, starts[starts.len() - 1].clone(), steps).pop());
    }

    let mut labels = Vec::with_capacity(steps.len());
    let mut gains = None;
    for (steps, start) in blocks.zip(starts).rev() {
        let beliefs = beliefs(filter, start, steps.start..steps.end - 1);
        for (step, before) in steps.zip(&beliefs).rev() {
            filter.observe(before, step);
            let (label, earlier) = step_back(filter, before, gains.as_ref());
            labels.push(label);
            gains = Some(earlier);
        }
    }
    labels.reverse();
    labels
}

/// `start`, and the belief after each step.
fn beliefs(filter: &mut Filter, start: Belief, steps: Range<usize>) -> Vec<Belief> {
    let mut beliefs = vec![start];
    for (place, step) in steps.enumerate() {
        filter.observe(&beliefs[place], step);
        beliefs.push(filter.advance(&beliefs[place]));
    }
    beliefs
}

/// For each node of a belief, its smoothed probability divided by its mass.
type Gains = FxHashMap<Node, f64>;

/// Labels the step last observed, and gives the gains before it. After the last step there are none.
fn step_back(filter: &Filter, before: &Belief, later: Option<&Gains>) -> (Label, Gains) {
    let width = filter.weights.len();
    let gain = |node| later.map_or(1.0, |gains| gains.get(&node).copied().unwrap_or(0.0));
    let single_gains: Vec<f64> = (0..width).map(|column| gain(Automaton::single(column))).collect();
    let mut flows = Vec::with_capacity(before.len() * width);
    let mut posterior = vec![0.0; width];
    let mut gains = Gains::default();
    for &(node, mass) in before {
        let mut smoothed = 0.0;
        for (column, probability) in filter.automaton.row(node).iter().enumerate() {
            let flow = mass * probability * filter.weights[column];
            let target = filter.target(node, column, flow);
            let flow =
                flow * if target == Automaton::single(column) { single_gains[column] } else { gain(target) };
            flows.push(flow);
            posterior[column] += flow;
            smoothed += flow;
        }
        gains.insert(node, smoothed / mass);
    }
    (label(filter.automaton, before, &posterior, |place, column| flows[place * width + column]), gains)
}

/// `flow` takes a place in the belief and a column.
fn label(
    automaton: &Automaton,
    before: &Belief,
    posterior: &[f64],
    flow: impl Fn(usize, usize) -> f64,
) -> Label {
    let column = first_largest(posterior);
    let mut orders = ByOrder::default();
    for (place, &(node, _)) in before.iter().enumerate() {
        let flow = flow(place, column);
        if flow > LEAST_SHARE * posterior[column] {
            let scale = flow / automaton.row(node)[column];
            let joint = automaton.by_order(node, column);
            orders.iter_mut().zip(joint).for_each(|(sum, probability)| *sum += scale * probability);
        }
    }
    Label {
        state: automaton.states()[column],
        order: first_largest(&orders) as u8,
        confidence: posterior[column].min(1.0) as f32,
    }
}

fn first_largest(values: &[f64]) -> usize {
    (0..values.len()).fold(0, |best, place| if values[place] > values[best] { place } else { best })
}
