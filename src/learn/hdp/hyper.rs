//! The symbols' weights and the concentrations, given the trees.
//!
//! The uses of A -> B C sit at tables, opened with weight `alpha · beta[B] · beta[C]`. With T tables in all,
//! `t[B]` of them naming B on the left plus those naming it on the right, and `n[A]` uses of A's pairs:
//!
//! ```text
//! p(alpha | tables) ∝ p(alpha) · alpha^T / Π rising(alpha, n[A])
//! p(gamma | tables) ∝ p(gamma) · Π rising(gamma / K, t[B]) / rising(gamma, 2T)
//! beta | gamma, tables ~ Dirichlet(gamma / K + t)
//! ```

use std::collections::BTreeMap;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::HdpSettings;
use super::layout::Layout;
use crate::stats::{Random, dirichlet, ln_rising, slice_sample_positive};

/// The means of the exponential priors.
pub const ALPHA_MEAN: f64 = 10.0;
pub const GAMMA_MEAN: f64 = 10.0;
pub const PHI_MEAN: f64 = 1.0;
/// Keeps the product of two probabilities within range.
const LEAST_PRIOR: f64 = 1e-100;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hyper {
    pub alpha: f64,
    pub gamma: f64,
    pub phi: f64,
    pub beta: Vec<f64>,
}

impl Hyper {
    pub fn start(&HdpSettings { alpha, gamma, phi, symbols, .. }: &HdpSettings) -> Self {
        Self { alpha, gamma, phi, beta: vec![1.0 / symbols as f64; symbols] }
    }

    /// For each rule.
    pub fn priors(&self, layout: Layout) -> Vec<f64> {
        let pairs =
            self.beta.iter().flat_map(|left| self.beta.iter().map(move |right| self.alpha * left * right));
        let of_a_head = pairs.chain(std::iter::repeat_n(self.phi, layout.words));
        of_a_head.map(|prior| prior.max(LEAST_PRIOR)).collect::<Vec<_>>().repeat(layout.symbols)
    }

    /// Beta is drawn even if the concentrations are fixed.
    pub fn resample(&mut self, layout: Layout, uses: &[u32], are_fixed: bool, random: &mut Random) {
        let tables = self.draw_tables(layout, uses, random);
        if !are_fixed {
            let branchings = layout.by_head(uses).map(|(pairs, _)| pairs.iter().sum::<u32>());
            let (branchings, opened) = (Vec::from_iter(branchings), tables.iter().sum::<u32>() / 2);
            let of_alpha = |alpha: f64| {
                let crowds: f64 = branchings.iter().map(|&count| ln_rising(alpha, count)).sum();
                f64::from(opened) * alpha.ln() - crowds - alpha / ALPHA_MEAN
            };
            self.alpha = slice_sample_positive(self.alpha, of_alpha, random);

            let children = Evidence::of([tables.as_slice()].into_iter());
            let of_gamma =
                |gamma: f64| children.log(gamma / layout.symbols as f64, gamma) - gamma / GAMMA_MEAN;
            self.gamma = slice_sample_positive(self.gamma, of_gamma, random);

            let words = Evidence::of(layout.by_head(uses).map(|(_, words)| words));
            let of_phi = |phi: f64| words.log(phi, phi * layout.words as f64) - phi / PHI_MEAN;
            self.phi = slice_sample_positive(self.phi, of_phi, random);
        }
        let each = self.gamma / layout.symbols as f64;
        self.beta = dirichlet(tables.iter().map(|&count| each + f64::from(count)), random);
    }

    /// For each symbol, the tables that name it, once for each side.
    fn draw_tables(&self, layout: Layout, uses: &[u32], random: &mut Random) -> Vec<u32> {
        let mut tables = vec![0; layout.symbols];
        for (pairs, _) in layout.by_head(uses) {
            for (pair, &count) in pairs.iter().enumerate().filter(|(_, count)| **count > 0) {
                let [left, right] = layout.children(pair);
                let prior = self.alpha * self.beta[left] * self.beta[right];
                let opens = |&seated: &u32| random.random::<f64>() * (prior + f64::from(seated)) < prior;
                let opened = 1 + (1..count).filter(opens).count() as u32;
                tables[left] += opened;
                tables[right] += opened;
            }
        }
        tables
    }
}

/// Rows of counts, each from its own draw of one symmetric Dirichlet distribution.
struct Evidence {
    /// How many cells have each count above 0.
    cells: BTreeMap<u32, f64>,
    totals: Vec<u32>,
}

impl Evidence {
    fn of<'a>(rows: impl Iterator<Item = &'a [u32]>) -> Self {
        let (mut cells, mut totals) = (BTreeMap::new(), Vec::new());
        for row in rows {
            row.iter().filter(|&&count| count > 0).for_each(|&count| *cells.entry(count).or_default() += 1.0);
            totals.push(row.iter().sum());
        }
        Self { cells, totals }
    }

    fn log(&self, of_a_cell: f64, of_a_row: f64) -> f64 {
        let cells: f64 = self.cells.iter().map(|(&count, cells)| cells * ln_rising(of_a_cell, count)).sum();
        cells - self.totals.iter().map(|&total| ln_rising(of_a_row, total)).sum::<f64>()
    }
}
