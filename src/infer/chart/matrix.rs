//! Matrix products whose entries are vectors of sentences.

use crate::infer::number::Arithmetic;

/// A matrix inside a slice: the entry (row, column) lies at row × `row_step` + column × `column_step`.
#[derive(Clone, Copy)]
pub struct Matrix<S> {
    pub entries: S,
    pub row_step: usize,
    pub column_step: usize,
}

impl<S> Matrix<S> {
    pub fn by_rows(entries: S, row_step: usize) -> Self {
        Self { entries, row_step, column_step: 1 }
    }

    pub fn transposed(self) -> Self {
        Self { row_step: self.column_step, column_step: self.row_step, ..self }
    }

    fn last_place(&self, rows: usize, columns: usize) -> usize {
        (rows - 1) * self.row_step + (columns - 1) * self.column_step
    }
}

/// The left factor of a product is either vectors, or weights that all lanes share.
pub trait Factor<A: Arithmetic>: Copy {
    fn len(self) -> usize;

    /// # Safety
    /// `place` is below [`Self::len`].
    unsafe fn read(self, arithmetic: A, place: usize) -> A::Value;
}

#[derive(Clone, Copy)]
pub struct Shared<'a, W>(pub &'a [W]);

impl<A: Arithmetic> Factor<A> for &[A::Value] {
    fn len(self) -> usize {
        <[_]>::len(self)
    }

    #[inline(always)]
    unsafe fn read(self, _: A, place: usize) -> A::Value {
        // SAFETY: the caller's promise.
        unsafe { *self.get_unchecked(place) }
    }
}

impl<A: Arithmetic> Factor<A> for Shared<'_, A::Weight> {
    fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    unsafe fn read(self, arithmetic: A, place: usize) -> A::Value {
        // SAFETY: the caller's promise.
        arithmetic.splat(unsafe { *self.0.get_unchecked(place) })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Write {
    Replace,
    Add,
}

pub struct Product<'a, A: Arithmetic, F> {
    /// `rows` × `depth`.
    pub left: Matrix<F>,
    /// `depth` × `columns`.
    pub right: Matrix<&'a [A::Value]>,
    pub result: Matrix<&'a mut [A::Value]>,
    pub write: Write,
}

impl<A: Arithmetic, F: Factor<A>> Product<'_, A, F> {
    #[inline(never)]
    pub fn compute(mut self, arithmetic: A, [rows, depth, columns]: [usize; 3]) {
        assert!(rows > 0 && depth > 0 && columns > 0);
        assert!(self.left.last_place(rows, depth) < self.left.entries.len());
        assert!(self.right.last_place(depth, columns) < self.right.entries.len());
        arithmetic.vectorized(
            #[inline(always)]
            move || {
                let mut column = 0;
                while column < columns {
                    // Strips of even width: a last one of a single column would leave the registers idle.
                    let width = (columns - column).div_ceil((columns - column).div_ceil(A::TILE));
                    let sizes = (rows, depth, column);
                    // SAFETY: the strip ends at or before `columns`, and the assertions above cover all that.
                    unsafe {
                        match (const { A::TILE >= 5 }, width) {
                            (true, 5) => self.strip::<5, 5>(arithmetic, sizes),
                            (true, 4) => self.strip::<5, 4>(arithmetic, sizes),
                            (true, 3) => self.strip::<5, 3>(arithmetic, sizes),
                            (_, 3) => self.strip::<4, 3>(arithmetic, sizes),
                            (_, 2) => self.strip::<5, 2>(arithmetic, sizes),
                            _ => self.strip::<5, 1>(arithmetic, sizes),
                        }
                    }
                    column += width;
                }
            },
        );
    }

    /// # Safety
    /// Both factors hold the rows, the depth and the columns up to `first_column + WIDTH`.
    #[inline(always)]
    unsafe fn strip<const HEIGHT: usize, const WIDTH: usize>(
        &mut self,
        arithmetic: A,
        (rows, depth, first_column): (usize, usize, usize),
    ) {
        let (left, right) = (self.left, self.right);
        for first_row in (0..rows).step_by(HEIGHT) {
            // A tile that hangs over the edge repeats the last row, and does not write it.
            let mut row_places = [0; HEIGHT];
            for (row, place) in row_places.iter_mut().enumerate() {
                *place = (first_row + row).min(rows - 1) * left.row_step;
            }
            let mut sums = [[arithmetic.zero(); WIDTH]; HEIGHT];
            for step in 0..depth {
                let mut rights = [arithmetic.zero(); WIDTH];
                for (column, value) in rights.iter_mut().enumerate() {
                    let place = step * right.row_step + (first_column + column) * right.column_step;
                    // SAFETY: the caller's promise.
                    *value = unsafe { *right.entries.get_unchecked(place) };
                }
                for row in 0..HEIGHT {
                    // SAFETY: the caller's promise.
                    let value =
                        unsafe { left.entries.read(arithmetic, row_places[row] + step * left.column_step) };
                    for column in 0..WIDTH {
                        sums[row][column] = arithmetic.mul_add(value, rights[column], sums[row][column]);
                    }
                }
            }
            let result = &mut self.result;
            for (row, sums) in sums.into_iter().enumerate() {
                if first_row + row < rows {
                    for (column, sum) in sums.into_iter().enumerate() {
                        let entry = &mut result.entries[(first_row + row) * result.row_step
                            + (first_column + column) * result.column_step];
                        *entry = if self.write == Write::Add { arithmetic.add(*entry, sum) } else { sum };
                    }
                }
            }
        }
    }
}
