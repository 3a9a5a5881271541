//! Binary rules as matrix products, for grammars that have most of the rules they could have.
//!
//! pairs[B, C] = Σ over splits of left[B] · right[C], then head[A] = Σ weight[A, B C] · pairs[B, C].
//! The rules are applied once for each span, not once for each split.

use super::cells::{Cells, Children, Layout, Span};
use super::matrix::{Matrix, Product, Shared, Write};
use super::tables::Arc;
use crate::infer::circuit::Formula;
use crate::infer::number::{Arithmetic, Semiring};
use crate::infer::rows::Rows;

/// Matrix products are this many times faster than walking the rules, so they may do as much more.
const SPEED_UP: usize = 4;
const FEWEST_RULES: usize = 60;
/// Spans are taken in blocks whose pairs stay in the cache.
const SPANS_IN_BLOCK: usize = 10;

#[derive(Clone, Debug)]
pub struct DenseRules {
    pub head_slots: Vec<u32>,
    pairs: usize,
    /// By head, left child and right child.
    pub weights: Vec<Option<Formula>>,
}

impl DenseRules {
    /// None if the grammar is too sparse to gain.
    pub fn new(pairs: &Rows<u32>, rights: usize, heads: &Rows<Arc>, wide_pairs: usize) -> Option<Self> {
        let mut head_slots: Vec<u32> = heads.entries().iter().map(|head| head.slot).collect();
        head_slots.sort_unstable();
        head_slots.dedup();
        let all_pairs = pairs.len() * rights;
        let rules = heads.entries().len();
        // A typical span has several splits, which only the wide pairs pay for when they are walked.
        let splits = 8;
        if rules < FEWEST_RULES
            || all_pairs * (head_slots.len() + splits) > SPEED_UP * (rules + wide_pairs * splits)
        {
            return None;
        }
        let mut weights = vec![None; all_pairs * head_slots.len()];
        for left in 0..pairs.len() {
            for (pair, &right) in pairs.range(left).zip(&pairs[left]) {
                for head in &heads[pair] {
                    let row = head_slots.partition_point(|&slot| slot < head.slot);
                    weights[row * all_pairs + left * rights + right as usize] = Some(head.weight);
                }
            }
        }
        Some(Self { head_slots, pairs: all_pairs, weights })
    }

    /// The lengths of the buffers of a [`Dense`].
    pub fn sizes(&self, length: usize) -> [usize; 2] {
        [self.pairs * SPANS_IN_BLOCK, self.head_slots.len() * length]
    }
}

/// Works on all spans of one width.
pub struct Dense<'a, A: Arithmetic> {
    pub rules: &'a DenseRules,
    arithmetic: A,
    weights: Vec<A::Weight>,
    /// By span of the block, left child and right child.
    pairs: &'a mut [A::Value],
    /// By start and head.
    heads: &'a mut [A::Value],
}

impl<'a, A: Arithmetic> Dense<'a, A> {
    pub fn new(
        rules: &'a DenseRules,
        arithmetic: A,
        weights: &[A::Weight],
        [pairs, heads]: [&'a mut [A::Value]; 2],
    ) -> Self {
        let weights = rules
            .weights
            .iter()
            .map(|weight| weight.map_or(A::Weight::ZERO, |weight| weights[weight.index()]));
        Self { rules, arithmetic, weights: weights.collect(), pairs, heads }
    }

    /// The values of the heads over the span from `start`: inside after [`Self::combine`], outside for
    /// [`Self::pass_back`].
    #[inline(always)]
    pub fn heads(&mut self, start: usize) -> &mut [A::Value] {
        let count = self.rules.head_slots.len();
        &mut self.heads[start * count..][..count]
    }

    pub fn combine(&mut self, cells: &Cells<A::Value>, width: usize) {
        let (heads, pairs) = (self.rules.head_slots.len(), self.rules.pairs);
        for (first, spans) in blocks(cells.layout, width) {
            self.sum_over_splits(cells, width, first, spans);
            Product {
                left: Matrix::by_rows(Shared(&self.weights), pairs),
                right: Matrix::by_rows(&*self.pairs, pairs).transposed(),
                result: Matrix::by_rows(&mut self.heads[first * heads..], heads).transposed(),
                write: Write::Replace,
            }
            .compute(self.arithmetic, [heads, pairs, spans]);
        }
    }

    /// `derivatives` are laid out as [`DenseRules::weights`].
    pub fn pass_back(
        &mut self,
        cells: &Cells<A::Value>,
        width: usize,
        outside: &mut Children<A::Value>,
        derivatives: &mut [A::Value],
    ) {
        let (heads, pairs) = (self.rules.head_slots.len(), self.rules.pairs);
        for (first, spans) in blocks(cells.layout, width) {
            // Summing again costs less than keeping every span's pairs, which would not fit the cache.
            self.sum_over_splits(cells, width, first, spans);
            let above = Matrix::by_rows(&self.heads[first * heads..], heads).transposed();
            Product {
                left: above,
                right: Matrix::by_rows(&*self.pairs, pairs),
                result: Matrix::by_rows(&mut *derivatives, pairs),
                write: Write::Add,
            }
            .compute(self.arithmetic, [heads, spans, pairs]);
            Product {
                left: Matrix::by_rows(Shared(&self.weights), pairs).transposed(),
                right: above,
                result: Matrix::by_rows(&mut *self.pairs, pairs).transposed(),
                write: Write::Replace,
            }
            .compute(self.arithmetic, [pairs, heads, spans]);
            for (start, pairs) in (first..first + spans).zip(self.pairs.chunks_exact(pairs)) {
                pass_to_children(self.arithmetic, cells, Span { start, end: start + width }, pairs, outside);
            }
        }
    }

    fn sum_over_splits(&mut self, cells: &Cells<A::Value>, width: usize, first: usize, spans: usize) {
        let Layout { lefts, rights, .. } = cells.layout;
        for (start, pairs) in (first..first + spans).zip(self.pairs.chunks_exact_mut(self.rules.pairs)) {
            let (left, right) = splits(
                cells.layout,
                Span { start, end: start + width },
                &*cells.children.left,
                &*cells.children.right,
            );
            Product {
                left,
                right: right.transposed(),
                result: Matrix::by_rows(pairs, rights),
                write: Write::Replace,
            }
            .compute(self.arithmetic, [lefts, width - 1, rights]);
        }
    }
}

fn pass_to_children<A: Arithmetic>(
    arithmetic: A,
    cells: &Cells<A::Value>,
    span: Span,
    pairs: &[A::Value],
    outside: &mut Children<A::Value>,
) {
    let layout = cells.layout;
    let pairs = Matrix::by_rows(pairs, layout.rights);
    let (left, right) = splits(layout, span, &*cells.children.left, &*cells.children.right);
    let [left_place, right_place] = first_split(layout, span);
    let count = span.end - span.start - 1;
    let result = Matrix::by_rows(&mut outside.left[left_place..], left.row_step);
    Product { left: pairs, right, result, write: Write::Add }
        .compute(arithmetic, [layout.lefts, layout.rights, count]);
    let result = Matrix::by_rows(&mut outside.right[right_place..], right.row_step);
    Product { left: pairs.transposed(), right: left, result, write: Write::Add }
        .compute(arithmetic, [layout.rights, layout.lefts, count]);
}

/// The left and the right children of a span, by symbol and split.
fn splits<'a, V>(
    layout: Layout,
    span: Span,
    left: &'a [V],
    right: &'a [V],
) -> (Matrix<&'a [V]>, Matrix<&'a [V]>) {
    let [left_place, right_place] = first_split(layout, span);
    (
        Matrix::by_rows(&left[left_place..], layout.length - span.start),
        Matrix::by_rows(&right[right_place..], span.end),
    )
}

fn first_split(layout: Layout, span: Span) -> [usize; 2] {
    let split = span.start + 1;
    [layout.as_left(0, Span { end: split, ..span }), layout.as_right(0, Span { start: split, ..span })]
}

/// The first start and the number of spans of each block.
fn blocks(layout: Layout, width: usize) -> impl Iterator<Item = (usize, usize)> {
    let spans = layout.spans(width).len();
    let size = spans.div_ceil(spans.div_ceil(SPANS_IN_BLOCK));
    (0..spans).step_by(size).map(move |first| (first, size.min(spans - first)))
}
