//! What a chain makes of the data just now, arranged for drawing.

use std::cmp::Reverse;

use super::recording::Recording;
use crate::learn::vhmm::Labelling;
use crate::plot::{Band, Curve};

pub struct Labels {
    pub states: Band,
    pub orders: Band,
    pub confidence: Curve,
    /// For each state, the first steps of its segments. A segment ends with its sequence.
    segments: Vec<Vec<usize>>,
}

/// States with how often they occur, the commonest first.
pub type Counts = Vec<(u32, usize)>;

/// What a step looked back at, and what came of that over all the steps that did the same.
#[derive(Debug, PartialEq)]
pub struct Outlook {
    /// The oldest first. `None` stands before the start of the sequence.
    pub context: Vec<Option<u32>>,
    pub next: Counts,
}

impl Labels {
    pub fn new(labelling: &Labelling, recording: &Recording) -> Self {
        let states = Band::new(labelling.states.clone());
        let mut segments = vec![Vec::new(); states.kinds()];
        for sequence in recording.series.sequences() {
            let mut previous = None;
            for (step, &state) in sequence.clone().zip(&labelling.states[sequence]) {
                if previous.replace(state) != Some(state) {
                    segments[state as usize].push(step);
                }
            }
        }
        Self {
            orders: Band::new(labelling.orders.iter().map(|&order| order.into()).collect()),
            confidence: Curve::new(labelling.confidence.iter().map(|&share| share.into()).collect()),
            states,
            segments,
        }
    }

    pub fn state(&self, step: usize) -> u32 {
        self.states.labels()[step]
    }

    pub fn segments(&self, state: u32) -> &[usize] {
        self.segments.get(state as usize).map_or(&[], Vec::as_slice)
    }

    pub fn outlook(&self, step: usize, recording: &Recording) -> Outlook {
        let order = self.orders.labels()[step];
        let seen_from = |step: usize| {
            let start = recording.series.around(step).start.max(step.saturating_sub(order as usize));
            &self.states.labels()[start..step]
        };
        let seen = seen_from(step);
        // The first test is the cheap one, and turns nearly all steps away.
        let is_alike = |&&other: &&usize| {
            self.states.labels()[..other].iter().rev().zip(seen.iter().rev()).all(|(one, other)| one == other)
                && (order == 0 || seen_from(other).len() == seen.len())
        };
        let next = self.orders.places(order).iter().filter(is_alike).map(|&other| self.state(other));
        let mut context = vec![None; order as usize - seen.len()];
        context.extend(seen.iter().copied().map(Some));
        Outlook { context, next: tally(next, self.states.kinds()) }
    }
}

fn tally(states: impl Iterator<Item = u32>, kinds: usize) -> Counts {
    let mut counts = vec![0; kinds];
    states.for_each(|state| counts[state as usize] += 1);
    let mut counts: Counts = (0..).zip(counts).filter(|&(_, count)| count > 0).collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}
