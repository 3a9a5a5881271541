//! The inside pass: the weight with which each symbol covers each span.

use super::cells::{Cells, Layout, Span};
use super::dense::Dense;
use super::sparse;
use super::tables::Chart;
use crate::grammar::Terminal;
use crate::infer::number::{Arithmetic, Semiring};

impl Chart {
    /// The lengths of the buffers of [`Chart::inside`].
    pub(super) fn inside_sizes(&self, length: usize) -> [usize; 3] {
        let layout = Layout::new(self, length);
        let [left, right] = layout.sizes();
        [left, right, self.slots() * layout.cells()]
    }

    pub(super) fn inside<'a, A: Arithmetic>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        batch: &[&[Terminal]],
        buffers: [&'a mut [A::Value]; 3],
        dense: Option<&mut Dense<A>>,
    ) -> Cells<'a, A::Value> {
        let length = batch.iter().map(|tokens| tokens.len()).max().unwrap_or(0);
        self.fill(
            arithmetic,
            weights,
            length,
            #[inline(always)]
            |position, cell| self.read_tokens(arithmetic, weights, batch, position, cell),
            buffers,
            dense,
        )
    }

    /// `read` adds to a cell what stands directly over the token at a position.
    #[inline(always)]
    pub(super) fn fill<'a, A: Arithmetic>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        length: usize,
        read: impl Fn(usize, &mut [A::Value]),
        [left, right, live]: [&'a mut [A::Value]; 3],
        mut dense: Option<&mut Dense<A>>,
    ) -> Cells<'a, A::Value> {
        let layout = Layout::new(self, length);
        arithmetic.vectorized(
            #[inline(always)]
            move || {
                let mut cells = Cells::new(layout, arithmetic.zero(), [left, right, live]);
                let cell = &mut vec![arithmetic.zero(); self.slots()][..];
                for width in 1..=layout.length {
                    if const { A::TILE > 0 }
                        && width > 1
                        && let Some(dense) = &mut dense
                    {
                        dense.combine(&cells, width);
                    }
                    for span in layout.spans(width) {
                        match &mut dense {
                            _ if width == 1 => read(span.start, cell),
                            Some(dense) => {
                                for (&slot, value) in
                                    dense.rules.head_slots.iter().zip(dense.heads(span.start))
                                {
                                    cell[slot as usize] = *value;
                                }
                            }
                            None => sparse::combine(self, arithmetic, weights, &cells, span, cell),
                        }
                        self.finish_cell(arithmetic, weights, span, cell, &mut cells);
                    }
                }
                cells
            },
        )
    }

    #[inline(always)]
    fn read_tokens<A: Arithmetic>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        batch: &[&[Terminal]],
        position: usize,
        cell: &mut [A::Value],
    ) {
        for (lane, tokens) in batch.iter().enumerate() {
            let Some(token) = tokens.get(position) else { continue };
            for arc in &self.lexicon[token.index()] {
                let value = &mut cell[arc.slot as usize];
                arithmetic.set(value, lane, arithmetic.get(value, lane).plus(weights[arc.weight.index()]));
            }
        }
    }

    /// Applies the unary steps, stores the cell and clears it for the next span.
    #[inline(always)]
    fn finish_cell<A: Arithmetic>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        span: Span,
        cell: &mut [A::Value],
        cells: &mut Cells<A::Value>,
    ) {
        for slot in 0..cell.len() {
            if arithmetic.is_zero(&cell[slot]) {
                continue;
            }
            let value = arithmetic.settle(std::mem::replace(&mut cell[slot], arithmetic.zero()));
            cells.store(self, span, slot, value);
            for arc in &self.unary[slot] {
                let sum = &mut cell[arc.slot as usize];
                *sum = arithmetic.mul_add(arithmetic.splat(weights[arc.weight.index()]), value, *sum);
            }
        }
        cells.close_cell();
    }

    /// The weight of the sentence of `length` tokens in `lane`.
    pub(super) fn sentence_weight<A: Arithmetic>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        cells: &Cells<A::Value>,
        (lane, length): (usize, usize),
    ) -> A::Weight {
        let weight = match length {
            0 => self.empty_sentence().map(|empty| weights[empty.index()]),
            end => cells.value(Span { start: 0, end }, self.root()).map(|value| arithmetic.get(value, lane)),
        };
        weight.unwrap_or(A::Weight::ZERO)
    }
}
