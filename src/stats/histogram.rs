//! How often each count occurs. A likelihood over many tables or cells then has one term for each count.

use std::collections::BTreeMap;

use super::ln_rising;

#[derive(Clone, Debug, Default)]
pub struct Histogram(BTreeMap<u32, f64>);

impl Histogram {
    pub fn add(&mut self, count: u32) {
        if count > 0 {
            *self.0.entry(count).or_default() += 1.0;
        }
    }

    /// The sum of [`ln_rising`] over the counts.
    pub fn ln_rising(&self, from: f64) -> f64 {
        self.0.iter().map(|(&count, times)| times * ln_rising(from, count)).sum()
    }
}

impl FromIterator<u32> for Histogram {
    fn from_iter<I: IntoIterator<Item = u32>>(counts: I) -> Self {
        let mut histogram = Self::default();
        counts.into_iter().for_each(|count| histogram.add(count));
        histogram
    }
}

/// Rows of counts, each from its own draw of one symmetric Dirichlet distribution.
pub struct DirichletCounts {
    pub cells: Histogram,
    pub rows: Histogram,
}

impl DirichletCounts {
    pub fn of_rows<'a>(rows: impl Iterator<Item = &'a [u32]>) -> Self {
        let mut counts = Self { cells: Histogram::default(), rows: Histogram::default() };
        for row in rows {
            row.iter().for_each(|&count| counts.cells.add(count));
            counts.rows.add(row.iter().sum());
        }
        counts
    }

    /// With the probabilities integrated out, given the prior of one cell and that of a whole row.
    pub fn log_probability(&self, of_a_cell: f64, of_a_row: f64) -> f64 {
        self.cells.ln_rising(of_a_cell) - self.rows.ln_rising(of_a_row)
    }
}
