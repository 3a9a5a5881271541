//! Backward sampling in plain numbers. A walk down the forest gives the same distribution at twice the cost, which
//! matters to a sampler that spends a few microseconds on a sentence.

use rand::RngExt;

use super::assemble::{Assembler, Event};
use super::network::Network;
use super::sweep::Sweep;
use crate::grammar::{RuleId, Terminal};
use crate::infer::circuit::{Circuit, Formula, Gate, Leaf};
use crate::infer::number::{Real, Single};
use crate::stats::{Random, pick};

#[derive(Default)]
pub struct Walker {
    frames: Vec<f64>,
    open: Vec<Formula>,
    /// Last first.
    events: Vec<Event>,
    assembler: Assembler,
}

impl Walker {
    pub fn takes(network: &Network) -> bool {
        !network.timing.has_vanishing_symbols
    }

    /// None if there is no parse, or its probability may have underflowed.
    pub fn draw(
        &mut self,
        network: &Network,
        circuit: &Circuit,
        weights: &[f64],
        tokens: &[Terminal],
        random: &mut Random,
    ) -> Option<Vec<RuleId>> {
        let [segment, first_frames] = network.sweep_sizes(tokens.len());
        self.frames.resize(self.frames.len().max(segment + first_frames), 0.0);
        let batch = [tokens];
        let mut sweep =
            Sweep::new(network, Single::NEW, weights, &batch, self.frames.split_at_mut(segment).into());
        let mut total = [0.0];
        sweep.run(&mut total);
        if !total[0].is_trusted() {
            return None;
        }
        self.events.clear();
        let (mut position, mut place) = (tokens.len(), network.finish());
        while place != network.start() {
            if let Some(&class) = network.emitter_classes.get(place) {
                position -= 1;
                let entry =
                    network.lexicon[tokens[position].index()].iter().find(|entry| entry.place == class)?;
                expand(entry.weight, circuit, weights, (&mut self.open, &mut self.events), random);
            }
            let (terms, frame) = (&network.sums[place], sweep.seek(position));
            let arrivals = terms.iter().map(|term| frame[term.place as usize] * weights[term.weight.index()]);
            let term = terms[if terms.len() == 1 { 0 } else { pick(arrivals, random) }];
            expand(term.weight, circuit, weights, (&mut self.open, &mut self.events), random);
            place = term.place as usize;
        }
        Some(self.assembler.assemble(&network.timing, self.events.iter().rev().copied()))
    }
}

/// Draws one of the sequences of events that a formula stands for, from its end.
#[inline]
fn expand(
    formula: Formula,
    circuit: &Circuit,
    weights: &[f64],
    (open, events): (&mut Vec<Formula>, &mut Vec<Event>),
    random: &mut Random,
) {
    let mut next = Some(formula);
    while let Some(formula) = next.take().or_else(|| open.pop()) {
        match circuit.gate_of(formula) {
            Gate::Leaf(Leaf::Rule(rule)) => events.push(Event::Chosen(rule)),
            Gate::Product(first, then) => {
                open.push(first);
                next = Some(then);
            }
            Gate::Sum(left, right) => {
                let is_left = random.random::<f64>() * weights[formula.index()] < weights[left.index()];
                next = Some(if is_left { left } else { right });
            }
            Gate::Star(cycle) if random.random::<f64>() < weights[cycle.index()] => {
                open.extend([formula, cycle])
            }
            Gate::Leaf(Leaf::Descent) => events.push(Event::Descent),
            Gate::Leaf(Leaf::Return) => events.push(Event::Return),
            Gate::One | Gate::Star(_) | Gate::Leaf(Leaf::Empty(_) | Leaf::Ends(_)) => {}
        }
    }
}
