//! Where a chart's values are kept.
//!
//! A span's children are summed over its split points. So left children are stored by start, then
//! symbol, then end, and right children by end, then symbol, then start: both run contiguously along
//! the split. Each cell also lists its live slots.

use std::ops::Range;

use super::tables::Chart;

/// The tokens from `start` up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// Positions in the arrays of left and right children, for sentences of one length.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub length: usize,
    pub lefts: usize,
    pub rights: usize,
}

#[inline(always)]
fn triangle(side: usize) -> usize {
    side * (side + 1) / 2
}

impl Layout {
    pub fn new(chart: &Chart, length: usize) -> Self {
        Self { length, lefts: chart.lefts(), rights: chart.rights }
    }

    pub fn cells(self) -> usize {
        triangle(self.length)
    }

    /// Cells are numbered in the order they are filled: narrowest first, then from the left.
    #[inline(always)]
    pub fn cell(self, Span { start, end }: Span) -> usize {
        triangle(self.length) - triangle(self.length + 1 - (end - start)) + start
    }

    #[inline(always)]
    pub fn spans(self, width: usize) -> impl ExactSizeIterator<Item = Span> {
        (0..self.length + 1 - width).map(move |start| Span { start, end: start + width })
    }

    #[inline(always)]
    pub fn as_left(self, symbol: usize, Span { start, end }: Span) -> usize {
        let ends = self.length - start;
        self.lefts * (triangle(self.length) - triangle(ends)) + symbol * ends + (end - start - 1)
    }

    #[inline(always)]
    pub fn as_right(self, symbol: usize, Span { start, end }: Span) -> usize {
        self.rights * triangle(end - 1) + symbol * end + start
    }

    pub fn sizes(self) -> [usize; 2] {
        [self.lefts * self.cells(), self.rights * self.cells()]
    }
}

/// One value for each left and each right child over each span: inside values, or outside ones.
pub struct Children<'a, V> {
    pub left: &'a mut [V],
    pub right: &'a mut [V],
}

/// The first and last position at which a symbol was live; `first > last` if at none.
#[derive(Clone, Copy)]
pub struct Extent {
    pub first: u32,
    pub last: u32,
}

impl Extent {
    const NONE: Self = Self { first: u32::MAX, last: 0 };

    #[inline(always)]
    fn include(&mut self, position: usize) {
        *self = Self { first: self.first.min(position as u32), last: self.last.max(position as u32) };
    }
}

/// The inside values of a batch.
pub struct Cells<'a, V> {
    pub layout: Layout,
    pub children: Children<'a, V>,
    /// For each start and left child, where it ends.
    pub ends: Vec<Extent>,
    /// For each end and right child, where it starts.
    pub starts: Vec<Extent>,
    /// For each start, the left children that are live from it.
    pub live_lefts: Vec<Vec<u32>>,
    cell_starts: Vec<usize>,
    live_slots: Vec<u32>,
    live_values: &'a mut [V],
}

impl<'a, V: Copy> Cells<'a, V> {
    #[inline(always)]
    pub fn new(layout: Layout, zero: V, [left, right, live_values]: [&'a mut [V]; 3]) -> Self {
        left.fill(zero);
        right.fill(zero);
        Self {
            layout,
            children: Children { left, right },
            ends: vec![Extent::NONE; layout.length * layout.lefts],
            starts: vec![Extent::NONE; (layout.length + 1) * layout.rights],
            live_lefts: vec![Vec::new(); layout.length],
            cell_starts: vec![0],
            live_slots: Vec::new(),
            live_values,
        }
    }

    /// Slots must come in rising order, and cells in the order of [`Layout::cell`].
    #[inline(always)]
    pub fn store(&mut self, chart: &Chart, span: Span, slot: usize, value: V) {
        self.live_values[self.live_slots.len()] = value;
        self.live_slots.push(slot as u32);
        let roles = chart.roles[slot];
        if let Some(symbol) = roles.left {
            self.children.left[self.layout.as_left(symbol as usize, span)] = value;
            let ends = &mut self.ends[span.start * self.layout.lefts + symbol as usize];
            if ends.first > ends.last {
                self.live_lefts[span.start].push(symbol);
            }
            ends.include(span.end);
        }
        if let Some(symbol) = roles.right {
            self.children.right[self.layout.as_right(symbol as usize, span)] = value;
            self.starts[span.end * self.layout.rights + symbol as usize].include(span.start);
        }
    }

    #[inline(always)]
    pub fn close_cell(&mut self) {
        self.cell_starts.push(self.live_slots.len());
    }

    #[inline(always)]
    fn entries(&self, span: Span) -> Range<usize> {
        let cell = self.layout.cell(span);
        self.cell_starts[cell]..self.cell_starts[cell + 1]
    }

    /// The live slots of a cell, in rising order, and their values.
    #[inline(always)]
    pub fn live(&self, span: Span) -> (&[u32], &[V]) {
        (&self.live_slots[self.entries(span)], &self.live_values[self.entries(span)])
    }

    pub fn value(&self, span: Span, slot: u32) -> Option<&V> {
        let (slots, values) = self.live(span);
        slots.binary_search(&slot).ok().map(|place| &values[place])
    }
}
