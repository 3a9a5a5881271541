//! The inside pass over the rules that are above their thresholds.
//!
//! All spans that are split at one gap share its rules. So the cells that end at one place form a column, with
//! the starts in the lanes of vectors, and a rule is applied to all starts at once.

use pulp::Arch;

use super::Slicing;
use crate::infer::number::Real;

const LANES: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Starts<T>([T; LANES]);

/// The binary rules that pass at one gap, and whose left child ends there; in slots of the chart.
#[derive(Default)]
struct Survivors {
    /// By right child: the left child and the head.
    by_right: Vec<Vec<(u32, u32)>>,
    /// The heads that take any pair of children.
    any_pair: Vec<u32>,
}

pub struct Cells<T> {
    /// The chart's, and after them two for the sums over left children and over right children.
    slots: usize,
    /// By end, slot and start.
    values: Vec<Starts<T>>,
    /// Where the column of each end begins.
    columns: Vec<usize>,
    /// By gap.
    survivors: Vec<Survivors>,
}

impl<T> Default for Cells<T> {
    fn default() -> Self {
        Self { slots: 0, values: Vec::new(), columns: Vec::new(), survivors: Vec::new() }
    }
}

/// The cells with one end.
struct Column<'a, T> {
    values: &'a mut [Starts<T>],
    vectors: usize,
}

impl<T: Real> Cells<T> {
    #[inline]
    pub fn value(&self, start: usize, end: usize, slot: u32) -> T {
        self.values[self.columns[end] + slot as usize * end.div_ceil(LANES) + start / LANES].0[start % LANES]
    }

    pub fn any_pair(&self, start: usize, split: usize, end: usize) -> T {
        self.value(start, split, self.slots as u32 - 2).times(self.value(split, end, self.slots as u32 - 1))
    }

    pub(super) fn fill(&mut self, slicing: Slicing, formulas: &[T]) {
        let length = slicing.tokens.len();
        self.slots = slicing.tables.chart.slots() + 2;
        self.values.clear();
        self.columns.clear();
        self.columns.push(0);
        self.survivors.resize_with(self.survivors.len().max(length), Survivors::default);
        let buffers = (vec![(0, T::ZERO); self.slots], vec![false; self.slots]);
        Arch::new().dispatch(
            #[inline(always)]
            || {
                // Taking them makes this an `FnOnce`, which alone is compiled for the chosen instructions.
                let (mut rights, mut ends_here) = { buffers };
                for end in 1..=length {
                    ends_here.fill(false);
                    self.add_column(slicing, formulas, &mut rights, &mut ends_here);
                    if end < length {
                        self.survivors[end].list(slicing, end, &ends_here);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn add_column(
        &mut self,
        slicing: Slicing,
        formulas: &[T],
        rights: &mut [(usize, T)],
        ends_here: &mut [bool],
    ) {
        let (chart, end, first) = (slicing.tables.chart, self.columns.len(), self.values.len());
        let (vectors, left_sums) = (end.div_ceil(LANES), self.slots - 2);
        self.columns.push(first);
        self.values.resize(first + self.slots * vectors, Starts([T::ZERO; LANES]));
        let (earlier, values) = self.values.split_at_mut(first);
        let mut column = Column { values, vectors };
        for rule in &slicing.tables.by_token[slicing.tokens[end - 1].index()] {
            if slicing.passes(rule, end - 1) {
                column.add(chart.entries[rule.head.index()] as usize, end - 1, T::ONE);
            }
        }
        for start in (0..end).rev() {
            let (mut sums, mut live) = ([T::ZERO; 2], 0);
            for &slot in &slicing.tables.with_unary_rules {
                let value = *column.at(slot, start);
                for arc in &chart.unary[slot] {
                    column.add(arc.slot as usize, start, value.times(formulas[arc.weight.index()]));
                }
            }
            // Which slots are live cannot be predicted, so nothing branches on it.
            for (slot, (roles, ends_here)) in chart.roles.iter().zip(&mut *ends_here).enumerate() {
                let value = *column.at(slot, start);
                if roles.left.is_some() {
                    *ends_here |= !value.is_zero();
                    sums[0] = sums[0].plus(value);
                }
                if roles.right.is_some() {
                    rights[live] = (slot, value);
                    live += usize::from(!value.is_zero());
                    sums[1] = sums[1].plus(value);
                }
            }
            let rights = &rights[..live];
            (*column.at(left_sums, start), *column.at(left_sums + 1, start)) = sums.into();
            if start == 0 || rights.is_empty() {
                continue;
            }
            // This cell is complete, and is now the right child of all that are split at its start.
            let (survivors, lefts) = (&self.survivors[start], &earlier[self.columns[start]..]);
            let any = (left_sums, sums[1]);
            match start.div_ceil(LANES) {
                1 => column.combine(survivors, (lefts, 1), rights, any),
                2 => column.combine(survivors, (lefts, 2), rights, any),
                width => column.combine(survivors, (lefts, width), rights, any),
            }
        }
    }
}

impl<T: Real> Column<'_, T> {
    #[inline(always)]
    fn at(&mut self, slot: usize, start: usize) -> &mut T {
        &mut self.values[slot * self.vectors + start / LANES].0[start % LANES]
    }

    #[inline(always)]
    fn add(&mut self, slot: usize, start: usize, value: T) {
        *self.at(slot, start) = self.at(slot, start).plus(value);
    }

    /// `lefts` is the column that ends at the gap, with its number of vectors. `any` has the slot of its sums,
    /// and the sum of `rights`.
    #[inline(always)]
    fn combine(
        &mut self,
        survivors: &Survivors,
        (lefts, width): (&[Starts<T>], usize),
        rights: &[(usize, T)],
        any: (usize, T),
    ) {
        for &head in &survivors.any_pair {
            self.add_all(head as usize, &lefts[any.0 * width..][..width], any.1);
        }
        for &(right, value) in rights {
            for &(left, head) in &survivors.by_right[right] {
                self.add_all(head as usize, &lefts[left as usize * width..][..width], value);
            }
        }
    }

    #[inline(always)]
    fn add_all(&mut self, slot: usize, lefts: &[Starts<T>], right: T) {
        for (sums, lefts) in self.values[slot * self.vectors..][..lefts.len()].iter_mut().zip(lefts) {
            let mut added = *sums;
            for lane in 0..LANES {
                added.0[lane] = added.0[lane].plus(lefts.0[lane].times(right));
            }
            // Keeps the compiler from vectorising across the few vectors, instead of within them.
            *std::hint::black_box(sums) = added;
        }
    }
}

impl Survivors {
    fn list(&mut self, Slicing { tables, weights, thresholds, .. }: Slicing, gap: usize, ends_here: &[bool]) {
        let chart = tables.chart;
        self.by_right.resize_with(chart.slots(), Vec::new);
        self.by_right.iter_mut().for_each(Vec::clear);
        self.any_pair.clear();
        for list in &tables.ranked.lists {
            let (head, passes) = (chart.entries[list.head.index()], list.test(weights, thresholds.gaps[gap]));
            if list.is_complete && list.entries.last().is_some_and(&passes) {
                self.any_pair.push(head);
                continue;
            }
            for entry in list.entries.iter().take_while(|entry| passes(entry)) {
                let (left, rules) = (entry.slots[0], &mut self.by_right[entry.slots[1] as usize]);
                rules.push((left, head));
                rules.truncate(rules.len() - usize::from(!ends_here[left as usize]));
            }
        }
    }
}
