//! Binary rules, applied by walking the symbols that are live.
//!
//! For each pair of children, only the split points between the first and the last place where both
//! were seen are visited. A child that covers one token thus costs one split, not all of them.

use std::ops::Range;

use super::cells::{Cells, Children, Extent, Span};
use super::tables::Chart;
use crate::infer::number::Arithmetic;

/// Calls `visit` with each pair that may cover `span`, and where its left and right children lie.
#[inline(always)]
fn for_each_pair<V>(
    chart: &Chart,
    cells: &Cells<V>,
    span: Span,
    mut visit: impl FnMut(usize, Range<usize>, Range<usize>),
) {
    let layout = cells.layout;
    let starts = &cells.starts[span.end * layout.rights..][..layout.rights];
    for &left in &cells.live_lefts[span.start] {
        let left = left as usize;
        let ends = cells.ends[span.start * layout.lefts + left];
        for (pair, &right) in chart.pairs.range(left).zip(&chart.pairs[left]) {
            let Extent { first, last } = starts[right as usize];
            let (first, last) = (first.max(ends.first) as usize, last.min(ends.last) as usize);
            if first <= last {
                let lefts = layout.as_left(left, Span { end: first, ..span });
                let rights = layout.as_right(right as usize, Span { start: first, ..span });
                let splits = last + 1 - first;
                visit(pair, lefts..lefts + splits, rights..rights + splits);
            }
        }
    }
}

/// Adds to `cell` what binary rules build over `span`.
#[inline(always)]
pub fn combine<A: Arithmetic>(
    chart: &Chart,
    arithmetic: A,
    weights: &[A::Weight],
    cells: &Cells<A::Value>,
    span: Span,
    cell: &mut [A::Value],
) {
    for_each_pair(
        chart,
        cells,
        span,
        #[inline(always)]
        |pair, lefts, rights| {
            let children = dot(arithmetic, &cells.children.left[lefts], &cells.children.right[rights]);
            for head in &chart.heads[pair] {
                let sum = &mut cell[head.slot as usize];
                *sum = arithmetic.mul_add(arithmetic.splat(weights[head.weight.index()]), children, *sum);
            }
        },
    );
}

/// Two running sums, since one would wait for each product in turn.
#[inline(always)]
fn dot<A: Arithmetic>(arithmetic: A, lefts: &[A::Value], rights: &[A::Value]) -> A::Value {
    let mut even = arithmetic.mul(lefts[0], rights[0]);
    if lefts.len() == 1 {
        return even;
    }
    let mut odd = arithmetic.zero();
    let ((left_pairs, left_rest), (right_pairs, right_rest)) =
        (lefts[1..].as_chunks::<2>(), rights[1..].as_chunks::<2>());
    for (left, right) in left_pairs.iter().zip(right_pairs) {
        odd = arithmetic.mul_add(left[0], right[0], odd);
        even = arithmetic.mul_add(left[1], right[1], even);
    }
    if let ([left], [right]) = (left_rest, right_rest) {
        odd = arithmetic.mul_add(*left, *right, odd);
    }
    arithmetic.add(even, odd)
}

/// Hands the outside values of `cell` to the children under `span`, and adds to the derivative of each
/// entry of [`Chart::heads`].
#[inline(always)]
pub fn pass_back<A: Arithmetic>(
    chart: &Chart,
    arithmetic: A,
    weights: &[A::Weight],
    cells: &Cells<A::Value>,
    (span, cell): (Span, &[A::Value]),
    outside: &mut Children<A::Value>,
    derivatives: &mut [A::Value],
) {
    for_each_pair(
        chart,
        cells,
        span,
        #[inline(always)]
        |pair, lefts, rights| {
            let mut above = arithmetic.zero();
            for head in &chart.heads[pair] {
                above = arithmetic.mul_add(
                    arithmetic.splat(weights[head.weight.index()]),
                    cell[head.slot as usize],
                    above,
                );
            }
            if arithmetic.is_zero(&above) {
                return;
            }
            let mut children = arithmetic.zero();
            let insides =
                cells.children.left[lefts.clone()].iter().zip(&cells.children.right[rights.clone()]);
            let outsides = outside.left[lefts].iter_mut().zip(&mut outside.right[rights]);
            for ((&left, &right), (left_outside, right_outside)) in insides.zip(outsides) {
                children = arithmetic.mul_add(left, right, children);
                *left_outside = arithmetic.mul_add(above, right, *left_outside);
                *right_outside = arithmetic.mul_add(above, left, *right_outside);
            }
            for (head, derivative) in chart.heads[pair].iter().zip(&mut derivatives[chart.heads.range(pair)])
            {
                *derivative = arithmetic.mul_add(cell[head.slot as usize], children, *derivative);
            }
        },
    );
}
