//! The outside pass, which gives the expected uses of every rule.

use super::cells::{Cells, Children, Layout, Span};
use super::dense::Dense;
use super::sparse;
use super::tables::Chart;
use crate::grammar::Terminal;
use crate::infer::kernel::{Kernel, MOST_LANES, add_uses, outside_of_root, tokens_of};
use crate::infer::number::{Arithmetic, Real, Scratch, Semiring};
use crate::infer::sentences::Sentence;

/// In a larger sparse grammar, different sentences have few live symbols in common.
const MOST_SLOTS_IN_LANES: usize = 1000;

impl Kernel for Chart {
    const VECTORS: usize = 1;

    fn cost(&self, length: usize) -> f64 {
        let spans = length as f64 * (length + 1) as f64 / 2.0;
        let splits = spans * length as f64 / 3.0;
        let rules = self.heads.len() + self.heads.entries().len();
        let binary = 0.3 * splits * self.wide_pairs as f64 + spans * rules as f64;
        let speed_up = if self.dense.is_some() { 2.0 } else { 1.0 };
        binary / speed_up
            + spans * (6 * (self.slots() + self.unary.entries().len())) as f64
            + 90.0 * (length + 1) as f64
    }

    fn values_held(&self, length: usize) -> f64 {
        let spans = length as f64 * (length + 1) as f64 / 2.0;
        let derivatives = self.dense.as_ref().map_or(self.heads.entries().len(), |dense| dense.weights.len());
        spans * (2 * (self.lefts() + self.rights) + self.slots()) as f64 + derivatives as f64
    }

    fn suits_lanes(&self) -> bool {
        self.dense.is_some() || self.slots() <= MOST_SLOTS_IN_LANES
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
        let dense = self.dense.as_ref().filter(|_| A::TILE > 0);
        let [left, right, live] = self.inside_sizes(length);
        let [pairs, heads] = dense.map_or([0, 0], |dense| dense.sizes(length));
        let binary = dense.map_or(self.heads.entries().len(), |dense| dense.weights.len());
        let mut scratch = Scratch::of_this_thread();
        let [left, right, live, cell, pairs, heads, left_outside, right_outside, binary, unary] = scratch
            .slices([
                left,
                right,
                live,
                self.slots(),
                pairs,
                heads,
                left,
                right,
                binary,
                self.unary.entries().len(),
            ]);
        let mut dense = dense.map(|rules| Dense::new(rules, arithmetic, weights, [pairs, heads]));
        let cells = self.inside(arithmetic, weights, tokens, [left, right, live], dense.as_mut());

        let mut probabilities = [A::Weight::ZERO; MOST_LANES];
        let mut roots = [A::Weight::ZERO; MOST_LANES];
        for (lane, sentence) in batch.iter().enumerate() {
            probabilities[lane] =
                self.sentence_weight(arithmetic, weights, &cells, (lane, sentence.tokens.len()));
            roots[lane] = outside_of_root(sentence, probabilities[lane]);
        }
        if let Some(uses) = uses.filter(|_| roots.iter().any(|root| !root.is_zero())) {
            let children = Children { left: left_outside, right: right_outside };
            let pass = Outside {
                chart: self,
                arithmetic,
                weights,
                tokens,
                roots,
                cells: &cells,
                cell,
                children,
                binary,
                unary,
            };
            arithmetic.vectorized(
                #[inline(always)]
                || pass.run(dense, uses),
            );
        }
        probabilities
    }
}

struct Outside<'a, A: Arithmetic> {
    chart: &'a Chart,
    arithmetic: A,
    weights: &'a [A::Weight],
    tokens: &'a [&'a [Terminal]],
    roots: [A::Weight; MOST_LANES],
    cells: &'a Cells<'a, A::Value>,
    /// The outside values of the span at hand, by slot; otherwise zeros.
    cell: &'a mut [A::Value],
    children: Children<'a, A::Value>,
    /// The derivatives by the weights of the binary rules and of the unary steps.
    binary: &'a mut [A::Value],
    unary: &'a mut [A::Value],
}

impl<A: Arithmetic<Weight: Real>> Outside<'_, A> {
    #[inline(always)]
    fn run(mut self, mut dense: Option<Dense<A>>, uses: &mut [f64]) {
        let Self { chart, arithmetic, weights, cells, .. } = self;
        let layout: Layout = cells.layout;
        for values in [&mut *self.cell, self.children.left, self.children.right, self.binary, self.unary] {
            values.fill(arithmetic.zero());
        }
        for width in (1..=layout.length).rev() {
            for span in layout.spans(width) {
                let is_used = self.gather(span);
                match &mut dense {
                    _ if width == 1 => self.count_tokens(span.start, uses),
                    Some(dense) => {
                        for (&slot, value) in dense.rules.head_slots.iter().zip(dense.heads(span.start)) {
                            *value = self.cell[slot as usize];
                        }
                    }
                    None if is_used => {
                        sparse::pass_back(
                            chart,
                            arithmetic,
                            weights,
                            cells,
                            (span, self.cell),
                            &mut self.children,
                            self.binary,
                        );
                    }
                    None => {}
                }
                for &slot in cells.live(span).0 {
                    self.cell[slot as usize] = arithmetic.zero();
                }
            }
            if const { A::TILE > 0 }
                && width > 1
                && let Some(dense) = &mut dense
            {
                dense.pass_back(cells, width, &mut self.children, self.binary);
            }
        }
        self.count_rules(dense, uses);
    }

    /// Fills `cell` for a span, all of whose parents are done. False if no parse uses the span.
    #[inline(always)]
    fn gather(&mut self, span: Span) -> bool {
        let Self { chart, arithmetic, weights, cells, .. } = *self;
        for (lane, tokens) in self.tokens.iter().enumerate() {
            if span.start == 0 && span.end == tokens.len() && !self.roots[lane].is_zero() {
                arithmetic.set(&mut self.cell[chart.root() as usize], lane, self.roots[lane]);
            }
        }
        let mut is_used = false;
        let (slots, insides) = cells.live(span);
        for (&slot, &inside) in slots.iter().zip(insides).rev() {
            let slot = slot as usize;
            let mut outside = self.cell[slot];
            if let Some(symbol) = chart.roles[slot].left {
                outside =
                    arithmetic.add(outside, self.children.left[cells.layout.as_left(symbol as usize, span)]);
            }
            if let Some(symbol) = chart.roles[slot].right {
                outside = arithmetic
                    .add(outside, self.children.right[cells.layout.as_right(symbol as usize, span)]);
            }
            for (arc, derivative) in chart.unary[slot].iter().zip(&mut self.unary[chart.unary.range(slot)]) {
                let above = self.cell[arc.slot as usize];
                outside = arithmetic.mul_add(arithmetic.splat(weights[arc.weight.index()]), above, outside);
                *derivative = arithmetic.mul_add(inside, above, *derivative);
            }
            is_used |= !arithmetic.is_zero(&outside);
            self.cell[slot] = arithmetic.settle(outside);
        }
        is_used
    }

    #[inline(always)]
    fn count_tokens(&self, position: usize, uses: &mut [f64]) {
        for (lane, tokens) in self.tokens.iter().enumerate() {
            let Some(token) = tokens.get(position) else { continue };
            for arc in &self.chart.lexicon[token.index()] {
                let outside = self.arithmetic.get(&self.cell[arc.slot as usize], lane);
                uses[arc.weight.index()] += outside.times(self.weights[arc.weight.index()]).to_f64();
            }
        }
    }

    #[inline(always)]
    fn count_rules(&self, dense: Option<Dense<A>>, uses: &mut [f64]) {
        let Self { chart, arithmetic, weights, .. } = *self;
        for (index, derivative) in self.binary.iter().enumerate() {
            let weight = match &dense {
                Some(dense) => dense.rules.weights[index],
                None => Some(chart.heads.entries()[index].weight),
            };
            if let Some(weight) = weight {
                add_uses(arithmetic, weights, weight, derivative, uses);
            }
        }
        for (arc, derivative) in chart.unary.entries().iter().zip(&*self.unary) {
            add_uses(arithmetic, weights, arc.weight, derivative, uses);
        }
        if let Some(empty) = chart.empty_sentence() {
            for (_, root) in self.tokens.iter().zip(self.roots).filter(|(tokens, _)| tokens.is_empty()) {
                uses[empty.index()] += root.times(weights[empty.index()]).to_f64();
            }
        }
    }
}
