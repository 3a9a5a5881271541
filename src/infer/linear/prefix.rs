//! Prefix probabilities: the forward value of each emitter, times the weight of all ways to go on from it.

use super::network::Network;
use super::sweep::Sweep;
use crate::grammar::Terminal;
use crate::infer::circuit::{Circuit, Formula, Leaf};
use crate::infer::number::{Scratch, Semiring, Single, Wide};
use crate::infer::silent::{Closure, SilentGraph, TooTangled};

pub struct Prefixes<'a> {
    network: &'a Network,
    weights: Vec<Wide>,
    /// For each place of a frame, the weight of reaching the finish on any tokens.
    futures: Vec<Wide>,
}

impl<'a> Prefixes<'a> {
    pub fn new(
        network: &'a Network,
        mut circuit: Circuit,
        value_of: impl Fn(Leaf) -> Wide,
    ) -> Result<Self, TooTangled> {
        let mut any_token: Vec<Option<Formula>> = vec![None; network.frame_size];
        for entry in network.lexicon.entries() {
            let sum = &mut any_token[entry.place as usize];
            *sum = Some(sum.map_or(entry.weight, |sum| circuit.sum(sum, entry.weight)));
        }
        let mut backward = SilentGraph::with_vertices(network.start() + 1);
        for place in 0..network.sums.len() {
            let emission = network.emitter_classes.get(place).and_then(|&class| any_token[class as usize]);
            for term in &network.sums[place] {
                let weight = circuit.product(term.weight, emission.unwrap_or(Formula::ONE));
                backward.add_arc(&mut circuit, place, term.place as usize, weight);
            }
        }
        let closure = Closure::new(backward, &mut circuit)?;
        let weights = circuit.evaluate(value_of);
        let mut finish = vec![Wide::ZERO; network.sums.len()];
        finish[network.finish()] = Wide::ONE;
        Ok(Self { network, futures: closure.solve(&weights, finish), weights })
    }

    /// The probability of each non-empty prefix.
    pub fn probabilities(&self, tokens: &[Terminal]) -> Vec<Wide> {
        let network = self.network;
        let mut scratch = Scratch::of_this_thread();
        let batch = [tokens];
        let mut sweep = Sweep::new(
            network,
            Single::NEW,
            &self.weights,
            &batch,
            scratch.slices(network.sweep_sizes(tokens.len())),
        );
        let mut prefixes = Vec::with_capacity(tokens.len());
        for segment in 0..sweep.segments() {
            for position in sweep.load(segment) {
                let emitters = sweep.frame(position + 1)[..network.emitters()].iter().zip(&self.futures);
                prefixes.push(emitters.fold(Wide::ZERO, |sum, (past, &future)| sum.plus(past.times(future))));
            }
        }
        prefixes
    }
}
