//! The forward pass.
//!
//! A long sentence is cut into segments. Only the first frame of each is kept, and a pass that goes
//! backward computes the others again, so memory grows with the square root of the length.

use std::ops::Range;

use super::emissions::lanes;
use super::network::{Network, Term};
use crate::grammar::Terminal;
use crate::infer::number::{Arithmetic, Semiring};

/// Up to this many values, a sentence is one segment.
const VALUES_IN_SEGMENT: usize = 1 << 15;

pub struct Sweep<'a, A: Arithmetic> {
    network: &'a Network,
    arithmetic: A,
    weights: &'a [A::Weight],
    batch: &'a [&'a [Terminal]],
    length: usize,
    segment_length: usize,
    /// The frames of one segment, both ends included.
    frames: &'a mut [A::Value],
    first_frames: &'a mut [A::Value],
    loaded: Option<usize>,
}

impl Network {
    fn segment_length(&self, length: usize) -> usize {
        (VALUES_IN_SEGMENT / self.frame_size).max(length.isqrt()).min(length).max(1)
    }

    /// The values held for one segment, and for the first frames of all.
    pub(super) fn sweep_sizes(&self, length: usize) -> [usize; 2] {
        let segment_length = self.segment_length(length);
        [segment_length + 1, length.div_ceil(segment_length) + 1].map(|frames| frames * self.frame_size)
    }
}

impl<'a, A: Arithmetic> Sweep<'a, A> {
    /// The buffers have the lengths of [`Network::sweep_sizes`] for the longest sentence.
    #[inline(always)]
    pub fn new(
        network: &'a Network,
        arithmetic: A,
        weights: &'a [A::Weight],
        batch: &'a [&'a [Terminal]],
        [frames, first_frames]: [&'a mut [A::Value]; 2],
    ) -> Self {
        let length = batch.iter().map(|tokens| tokens.len()).max().unwrap_or(0);
        let first = &mut first_frames[..network.frame_size];
        first.fill(arithmetic.zero());
        first[network.start()] = arithmetic.splat(A::Weight::ONE);
        fill_junctions(network, arithmetic, weights, first);
        let segment_length = network.segment_length(length);
        Self {
            network,
            arithmetic,
            weights,
            batch,
            length,
            segment_length,
            frames,
            first_frames,
            loaded: None,
        }
    }

    #[inline(always)]
    pub fn segments(&self) -> usize {
        self.length.div_ceil(self.segment_length).max(1)
    }

    /// The frame after `position` tokens, which must lie in the loaded segment.
    #[inline(always)]
    pub fn frame(&self, position: usize) -> &[A::Value] {
        let first = self.loaded.unwrap_or(0) * self.segment_length;
        &self.frames[(position - first) * self.network.frame_size..][..self.network.frame_size]
    }

    /// Those after each token of the loaded segment. Once they are changed, the sweep is spent.
    #[inline(always)]
    pub fn later_frames(&mut self) -> &mut [A::Value] {
        &mut self.frames[self.network.frame_size..]
    }

    /// The frame after `position` tokens, wherever it lies. [`Self::run`] must have been called.
    pub fn seek(&mut self, position: usize) -> &[A::Value] {
        let first = self.loaded.unwrap_or(0) * self.segment_length;
        if !(first..=first + self.segment_length).contains(&position) {
            self.load(position.saturating_sub(1) / self.segment_length);
        }
        self.frame(position)
    }

    /// Runs through the whole batch and writes the weight of each sentence.
    #[inline(always)]
    pub fn run(&mut self, totals: &mut [A::Weight]) {
        for segment in 0..self.segments() {
            let Range { start, end } = self.load(segment);
            for (lane, tokens) in self.batch.iter().enumerate() {
                if (start..=end).contains(&tokens.len()) {
                    totals[lane] =
                        self.arithmetic.get(&self.frame(tokens.len())[self.network.finish()], lane);
                }
            }
        }
    }

    /// Computes a segment's frames and gives the positions of its tokens. The segments before it
    /// must have been loaded at some time.
    pub fn load(&mut self, segment: usize) -> Range<usize> {
        let start = segment * self.segment_length;
        let positions = start..self.length.min(start + self.segment_length);
        if self.loaded.replace(segment) != Some(segment) {
            self.arithmetic.vectorized(
                #[inline(always)]
                || self.compute(segment, positions.clone()),
            );
        }
        positions
    }

    #[inline(always)]
    fn compute(&mut self, segment: usize, positions: Range<usize>) {
        let (network, arithmetic, weights) = (self.network, self.arithmetic, self.weights);
        let size = network.frame_size;
        let (first, later) = self.frames[..(positions.len() + 1) * size].split_at_mut(size);
        first.copy_from_slice(&self.first_frames[segment * size..][..size]);
        // Lanes are written one by one and read as a vector. Doing all the writing first avoids a stall.
        for frame in later.chunks_exact_mut(size) {
            frame[network.start()..].fill(arithmetic.zero());
        }
        for lane in lanes(self.batch, positions.clone()) {
            network.read_tokens(arithmetic, weights, lane, later);
        }
        let mut before = &*first;
        for frame in later.chunks_exact_mut(size) {
            for (emitter, &class) in network.emitter_classes.iter().enumerate() {
                let emission = frame[class as usize];
                frame[emitter] = if A::LANES == 1 && arithmetic.is_zero(&emission) {
                    emission
                } else {
                    let arriving = weighted_sum(arithmetic, weights, &network.sums[emitter], before);
                    arithmetic.settle(arithmetic.mul(arriving, emission))
                };
            }
            fill_junctions(network, arithmetic, weights, frame);
            before = frame;
        }
        if !positions.is_empty() {
            self.first_frames[(segment + 1) * size..][..size].copy_from_slice(before);
        }
    }
}

#[inline(always)]
fn fill_junctions<A: Arithmetic>(
    network: &Network,
    arithmetic: A,
    weights: &[A::Weight],
    frame: &mut [A::Value],
) {
    for junction in network.emitters()..network.sums.len() {
        frame[junction] =
            arithmetic.settle(weighted_sum(arithmetic, weights, &network.sums[junction], frame));
    }
}

#[inline(always)]
fn weighted_sum<A: Arithmetic>(
    arithmetic: A,
    weights: &[A::Weight],
    terms: &[Term],
    frame: &[A::Value],
) -> A::Value {
    let mut sum = arithmetic.zero();
    for term in terms {
        sum = arithmetic.mul_add(
            arithmetic.splat(weights[term.weight.index()]),
            frame[term.place as usize],
            sum,
        );
    }
    sum
}
