//! The backward pass, which gives the expected uses of every arc and emission.

use super::emissions::lanes;
use super::network::Network;
use super::sweep::Sweep;
use crate::grammar::Terminal;
use crate::infer::kernel::{Kernel, MOST_LANES, add_uses, outside_of_root, tokens_of};
use crate::infer::number::{Arithmetic, Real, Scratch, Semiring};
use crate::infer::sentences::Sentence;

impl Kernel for Network {
    const VECTORS: usize = 2;

    fn cost(&self, length: usize) -> f64 {
        (length + 1) as f64 * (self.sums.entries().len() + 2 * self.frame_size + 32) as f64
    }

    fn values_held(&self, length: usize) -> f64 {
        (self.sweep_sizes(length).iter().sum::<usize>() + 2 * self.frame_size + self.sums.entries().len())
            as f64
    }

    fn suits_lanes(&self) -> bool {
        true
    }

    fn run<A: Arithmetic<Weight: Real>>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        batch: &[&Sentence],
        uses: Option<&mut [f64]>,
    ) -> [A::Weight; MOST_LANES] {
        let tokens = &tokens_of(batch)[..batch.len()];
        let length = tokens.iter().map(|tokens| tokens.len()).max().unwrap_or(0);
        let mut scratch = Scratch::of_this_thread();
        let [segment, first_frames] = self.sweep_sizes(length);
        let [segment, first_frames, outside, outside_before, derivatives] = scratch.slices([
            segment,
            first_frames,
            self.frame_size,
            self.frame_size,
            self.sums.entries().len(),
        ]);
        arithmetic.vectorized(
            #[inline(always)]
            || {
                let mut probabilities = [A::Weight::ZERO; MOST_LANES];
                let mut sweep = Sweep::new(self, arithmetic, weights, tokens, [segment, first_frames]);
                sweep.run(&mut probabilities);
                let Some(uses) = uses else { return probabilities };
                let mut roots = [A::Weight::ZERO; MOST_LANES];
                for (lane, sentence) in batch.iter().enumerate() {
                    roots[lane] = outside_of_root(sentence, probabilities[lane]);
                }
                if roots.iter().any(|root| !root.is_zero()) {
                    Backward {
                        network: self,
                        arithmetic,
                        weights,
                        tokens,
                        roots,
                        outside,
                        outside_before,
                        derivatives,
                    }
                    .run(&mut sweep, uses);
                }
                probabilities
            },
        )
    }
}

struct Backward<'a, A: Arithmetic> {
    network: &'a Network,
    arithmetic: A,
    weights: &'a [A::Weight],
    tokens: &'a [&'a [Terminal]],
    roots: [A::Weight; MOST_LANES],
    /// Laid out as a frame. The places of the classes collect each class's share of the token.
    outside: &'a mut [A::Value],
    outside_before: &'a mut [A::Value],
    /// One for each term of the network's sums.
    derivatives: &'a mut [A::Value],
}

impl<A: Arithmetic<Weight: Real>> Backward<'_, A> {
    #[inline(always)]
    fn run(mut self, sweep: &mut Sweep<A>, uses: &mut [f64]) {
        let (zero, size, first_class) =
            (self.arithmetic.zero(), self.network.frame_size, self.network.start() + 1);
        self.derivatives.fill(zero);
        self.outside.fill(zero);
        for segment in (0..sweep.segments()).rev() {
            let positions = sweep.load(segment);
            for position in positions.clone().rev() {
                let frame = sweep.frame(position + 1);
                self.through_junctions(frame, position + 1);
                self.outside_before.fill(zero);
                self.through_emitters(sweep.frame(position), frame);
                // The token's weights are needed no more, so its shares take their places.
                let frame = &mut sweep.later_frames()[(position - positions.start) * size..][..size];
                #[expect(clippy::manual_memcpy, reason = "there are few classes, often one")]
                for place in first_class..size {
                    frame[place] = self.outside[place];
                }
                std::mem::swap(&mut self.outside, &mut self.outside_before);
            }
            for lane in lanes(self.tokens, positions) {
                self.network.count_tokens(self.arithmetic, lane, sweep.later_frames(), uses);
            }
        }
        self.through_junctions(sweep.frame(0), 0);
        for (term, derivative) in self.network.sums.entries().iter().zip(&*self.derivatives) {
            add_uses(self.arithmetic, self.weights, term.weight, derivative, uses);
        }
    }

    #[inline(always)]
    fn through_junctions(&mut self, frame: &[A::Value], position: usize) {
        let (network, arithmetic) = (self.network, self.arithmetic);
        // The sentences are sorted by length, so at most positions none has ended.
        if position >= self.tokens[0].len() {
            for (lane, tokens) in self.tokens.iter().enumerate() {
                if tokens.len() == position {
                    arithmetic.set(&mut self.outside[network.finish()], lane, self.roots[lane]);
                }
            }
        }
        for junction in (network.emitters()..network.sums.len()).rev() {
            let leaving = arithmetic.settle(self.outside[junction]);
            if !arithmetic.is_zero(&leaving) {
                pass_back(
                    network,
                    arithmetic,
                    self.weights,
                    junction,
                    leaving,
                    frame,
                    self.outside,
                    self.derivatives,
                );
            }
        }
    }

    #[inline(always)]
    fn through_emitters(&mut self, before: &[A::Value], frame: &[A::Value]) {
        let (network, arithmetic) = (self.network, self.arithmetic);
        for (emitter, &class) in network.emitter_classes.iter().enumerate() {
            let emission = frame[class as usize];
            if A::LANES == 1 && arithmetic.is_zero(&emission) {
                continue;
            }
            let outside = self.outside[emitter];
            let share = &mut self.outside[class as usize];
            *share = arithmetic.mul_add(outside, frame[emitter], *share);
            let leaving = arithmetic.settle(arithmetic.mul(outside, emission));
            pass_back(
                network,
                arithmetic,
                self.weights,
                emitter,
                leaving,
                before,
                self.outside_before,
                self.derivatives,
            );
        }
    }
}

/// Hands the outside value of a sum to its terms.
#[inline(always)]
#[expect(clippy::too_many_arguments, reason = "separate slices tell the compiler that they do not overlap")]
fn pass_back<A: Arithmetic>(
    network: &Network,
    arithmetic: A,
    weights: &[A::Weight],
    sum: usize,
    leaving: A::Value,
    inside: &[A::Value],
    outside: &mut [A::Value],
    derivatives: &mut [A::Value],
) {
    for (term, derivative) in network.sums[sum].iter().zip(&mut derivatives[network.sums.range(sum)]) {
        let place = term.place as usize;
        *derivative = arithmetic.mul_add(leaving, inside[place], *derivative);
        outside[place] =
            arithmetic.mul_add(leaving, arithmetic.splat(weights[term.weight.index()]), outside[place]);
    }
}
