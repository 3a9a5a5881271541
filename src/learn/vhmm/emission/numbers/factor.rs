//! A positive definite matrix as L · diag(pivots) · Lᵀ, with ones on the diagonal of L.
//!
//! The update is method C1 of Gill, Golub, Murray and Saunders, "Methods for modifying matrix factorizations".

#[derive(Clone)]
pub struct Factor {
    pub pivots: Vec<f64>,
    /// The columns of L below the diagonal, one after another.
    columns: Vec<f64>,
}

impl Factor {
    pub fn diagonal(pivots: Vec<f64>) -> Self {
        Self { columns: vec![0.0; pivots.len() * pivots.len().saturating_sub(1) / 2], pivots }
    }

    /// The matrix of the inner products of independent vectors, each `length` long, which are used up.
    /// Gram-Schmidt keeps every pivot positive.
    pub fn of_products(vectors: &mut [f64], length: usize, product: impl Fn(&[f64], &[f64]) -> f64) -> Self {
        let (mut pivots, mut columns, mut rest) = (Vec::new(), Vec::new(), vectors);
        while let Some((lead, others)) = rest.split_at_mut_checked(length) {
            let pivot = product(lead, lead);
            for other in others.chunks_exact_mut(length) {
                let entry = product(lead, other) / pivot;
                other.iter_mut().zip(&*lead).for_each(|(value, lead)| *value -= entry * lead);
                columns.push(entry);
            }
            pivots.push(pivot);
            rest = others;
        }
        Self { pivots, columns }
    }

    pub fn log_determinant(&self) -> f64 {
        self.pivots.iter().map(|pivot| pivot.ln()).sum()
    }

    /// Adds weight · v vᵀ, using v up. Returns the new determinant over the old.
    /// No pivot falls below `least`, as rounding might make it when the weight is negative.
    pub fn update(&mut self, mut weight: f64, vector: &mut [f64], least: f64) -> f64 {
        let (mut columns, mut ratio) = (&mut self.columns[..], 1.0);
        for (index, pivot) in self.pivots.iter_mut().enumerate() {
            let (lead, rest) = (vector[index], &mut vector[index + 1..]);
            let new = (*pivot + weight * lead * lead).max(least);
            let (gain, growth) = (weight * lead / new, new / *pivot);
            (*pivot, weight, ratio) = (new, weight / growth, ratio * growth);
            let column;
            (column, columns) = columns.split_at_mut(rest.len());
            for (entry, value) in column.iter_mut().zip(rest) {
                *value -= lead * *entry;
                *entry += gain * *value;
            }
        }
        ratio
    }

    /// Replaces v by L⁻¹ v, and returns vᵀ M⁻¹ v.
    pub fn whiten(&self, vector: &mut [f64]) -> f64 {
        let (mut columns, mut distance) = (&self.columns[..], 0.0);
        for (index, pivot) in self.pivots.iter().enumerate() {
            let (lead, rest) = (vector[index], &mut vector[index + 1..]);
            distance += lead * lead / pivot;
            let column;
            (column, columns) = columns.split_at(rest.len());
            rest.iter_mut().zip(column).for_each(|(value, entry)| *value -= lead * entry);
        }
        distance
    }

    /// Replaces v by L⁻ᵀ v.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        let mut columns = &self.columns[..];
        for index in (0..vector.len()).rev() {
            let (rest, column) = (&vector[index + 1..], columns.len() - (vector.len() - index - 1));
            vector[index] -=
                rest.iter().zip(&columns[column..]).map(|(value, entry)| value * entry).sum::<f64>();
            columns = &columns[..column];
        }
    }
}
