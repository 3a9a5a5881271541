//! Solves x = M x + b for a sparse non-negative matrix M of spectral radius below 1.
//!
//! I - M is then an M-matrix: Gaussian elimination needs no row exchange, and every pivot is positive
//! exactly when the radius is below 1. Apart from the pivots nothing is subtracted, so tiny unknowns keep
//! their relative precision beside large ones, which a general LU would not give. Variables that cause
//! little fill go first; the core that remains is factored densely or, if too large, iterated.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

pub type SparseRow = Vec<(usize, f64)>;

/// The most entries that eliminating one variable sparsely may touch.
const MOST_FILL: usize = 256;
/// Up to this many, an elimination removes about as many entries as it adds.
const HARMLESS_FILL: usize = 9;
const LARGEST_DENSE_CORE: usize = 1200;
/// The most multiplications for one solution of an iterated core.
const ITERATION_BUDGET: usize = 100_000_000;

/// Adds up the entries that share a column.
pub fn merged(mut row: SparseRow) -> SparseRow {
    row.sort_by_key(|&(column, _)| column);
    let runs = row.chunk_by(|a, b| a.0 == b.0);
    runs.map(|run| (run[0].0, run.iter().map(|&(_, value)| value).sum())).collect()
}

pub fn dot(row: &[(usize, f64)], vector: &[f64]) -> f64 {
    row.iter().map(|&(column, value)| value * vector[column]).sum()
}

pub struct Resolvent {
    steps: Vec<Elimination>,
    /// The variables left for the core.
    rest: Vec<usize>,
    core: Core,
}

struct Elimination {
    variable: usize,
    pivot: f64,
    row: SparseRow,
    column: SparseRow,
}

enum Core {
    /// Both triangles in one square, with the pivots on the diagonal and the other signs turned.
    Dense(Vec<Vec<f64>>),
    Iterated(Vec<SparseRow>),
}

pub struct Solution {
    pub values: Vec<f64>,
    /// False when an iterated core ran out of time. The values are then too low.
    pub settled: bool,
}

impl Resolvent {
    /// `None` when a pivot shows that the radius is 1 or more. No column may come twice in a row.
    pub fn new(matrix: &[SparseRow]) -> Option<Self> {
        let (steps, rest, rows) = eliminate_sparsely(matrix)?;
        let core =
            if rows.len() <= LARGEST_DENSE_CORE { Core::Dense(factor(&rows)?) } else { Core::Iterated(rows) };
        Some(Self { steps, rest, core })
    }

    /// Whether every pivot was seen, which proves that the radius is below 1.
    pub fn is_direct(&self) -> bool {
        matches!(self.core, Core::Dense(_))
    }

    /// Roughly the multiplications of one solution.
    pub fn cost(&self) -> usize {
        let core = if self.is_direct() { self.rest.len().pow(2) } else { ITERATION_BUDGET };
        core + self.steps.iter().map(|step| 1 + step.row.len() + step.column.len()).sum::<usize>()
    }

    pub fn solve(&self, mut values: Vec<f64>) -> Solution {
        for step in &self.steps {
            let value = values[step.variable] / step.pivot;
            step.column.iter().for_each(|&(row, entry)| values[row] += entry * value);
        }
        let mut core: Vec<_> = self.rest.iter().map(|&variable| values[variable]).collect();
        let settled = match &self.core {
            Core::Dense(factors) => {
                substitute(factors, &mut core);
                true
            }
            Core::Iterated(rows) => iterate(rows, &mut core),
        };
        self.rest.iter().zip(core).for_each(|(&variable, value)| values[variable] = value);
        for step in self.steps.iter().rev() {
            values[step.variable] = (values[step.variable] + dot(&step.row, &values)) / step.pivot;
        }
        Solution { values, settled }
    }
}

/// The steps, the variables that remain, and their matrix.
fn eliminate_sparsely(matrix: &[SparseRow]) -> Option<(Vec<Elimination>, Vec<usize>, Vec<SparseRow>)> {
    let mut rows: Vec<FxHashMap<usize, f64>> =
        matrix.iter().map(|row| row.iter().copied().collect()).collect();
    let mut columns = vec![FxHashSet::default(); rows.len()];
    for (index, row) in matrix.iter().enumerate() {
        for &(column, _) in row {
            columns[column].insert(index);
        }
    }
    let fill = |rows: &[FxHashMap<usize, f64>], columns: &[FxHashSet<usize>], variable: usize| {
        let diagonal = usize::from(rows[variable].contains_key(&variable));
        (rows[variable].len() - diagonal) * (columns[variable].len() - diagonal)
    };
    let mut queue: BinaryHeap<_> = (0..rows.len()).map(|v| Reverse((fill(&rows, &columns, v), v))).collect();
    let mut remains = vec![true; rows.len()];
    let mut steps = Vec::new();
    while let Some(Reverse((cost, variable))) = queue.pop().filter(|next| next.0.0 <= MOST_FILL) {
        if !remains[variable] || cost != fill(&rows, &columns, variable) {
            continue;
        }
        // A core that will be iterated anyway is better left sparse.
        if cost > HARMLESS_FILL && rows.len() - steps.len() > 4 * LARGEST_DENSE_CORE {
            break;
        }
        remains[variable] = false;
        let pivot = positive(1.0 - rows[variable].remove(&variable).unwrap_or(0.0))?;
        let row = merged(std::mem::take(&mut rows[variable]).into_iter().collect());
        let users = std::mem::take(&mut columns[variable]).into_iter();
        let column = merged(users.filter_map(|user| Some((user, rows[user].remove(&variable)?))).collect());
        for &(used, entry) in &row {
            columns[used].remove(&variable);
            for &(user, weight) in &column {
                *rows[user].entry(used).or_default() += weight / pivot * entry;
                columns[used].insert(user);
            }
        }
        queue.extend(row.iter().chain(&column).map(|&(v, _)| Reverse((fill(&rows, &columns, v), v))));
        steps.push(Elimination { variable, pivot, row, column });
    }
    let rest: Vec<_> = (0..rows.len()).filter(|&variable| remains[variable]).collect();
    let place = |variable: usize| rest.partition_point(|&other| other < variable);
    let renumbered =
        |&variable: &usize| merged(rows[variable].iter().map(|(&v, &x)| (place(v), x)).collect());
    let core = rest.iter().map(renumbered).collect();
    Some((steps, rest, core))
}

fn positive(pivot: f64) -> Option<f64> {
    (pivot > 0.0).then_some(pivot)
}

fn factor(rows: &[SparseRow]) -> Option<Vec<Vec<f64>>> {
    let mut factors: Vec<Vec<f64>> = Vec::with_capacity(rows.len());
    for (index, sparse) in rows.iter().enumerate() {
        let mut row = vec![0.0; rows.len()];
        sparse.iter().for_each(|&(column, value)| row[column] = value);
        for (earlier, above) in factors.iter().enumerate() {
            row[earlier] /= above[earlier];
            let weight = row[earlier];
            if weight != 0.0 {
                let pairs = row[earlier + 1..].iter_mut().zip(&above[earlier + 1..]);
                pairs.for_each(|(entry, value)| *entry += weight * value);
            }
        }
        row[index] = positive(1.0 - row[index])?;
        factors.push(row);
    }
    Some(factors)
}

fn substitute(factors: &[Vec<f64>], values: &mut [f64]) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for (index, row) in factors.iter().enumerate() {
        values[index] += dot(&row[..index], &values[..index]);
    }
    for (index, row) in factors.iter().enumerate().rev() {
        values[index] = (values[index] + dot(&row[index + 1..], &values[index + 1..])) / row[index];
    }
}

/// Gauss-Seidel sweeps from zero. Says whether they settled.
fn iterate(rows: &[SparseRow], values: &mut [f64]) -> bool {
    let constants = values.to_vec();
    let signed = constants.iter().any(|&constant| constant < 0.0);
    values.fill(0.0);
    let entries: usize = rows.iter().map(Vec::len).sum();
    for _ in 0..=ITERATION_BUDGET / entries.max(1) {
        let mut settled = true;
        // Constants of both signs cancel, so some values can only settle relative to the largest.
        let floor = if signed { values.iter().fold(0.0, |most, value| value.abs().max(most)) } else { 0.0 };
        for (index, row) in rows.iter().enumerate() {
            let value = constants[index] + dot(row, values);
            if !value.is_finite() {
                return false;
            }
            settled &= (value - values[index]).abs() <= 4.0 * f64::EPSILON * value.abs().max(floor);
            values[index] = value;
        }
        if settled {
            return true;
        }
    }
    false
}
