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

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::HdpSettings;
use super::layout::Layout;
use crate::stats::{DirichletCounts, Histogram, Random, dirichlet, slice_sample_positive};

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
            let (branchings, opened) = (Histogram::from_iter(branchings), tables.iter().sum::<u32>() / 2);
            let of_alpha = |alpha: f64| {
                f64::from(opened) * alpha.ln() - branchings.ln_rising(alpha) - alpha / ALPHA_MEAN
            };
            self.alpha = slice_sample_positive(self.alpha, of_alpha, random);

            let children = DirichletCounts::of_rows([tables.as_slice()].into_iter());
            let of_gamma = |gamma: f64| {
                children.log_probability(gamma / layout.symbols as f64, gamma) - gamma / GAMMA_MEAN
            };
            self.gamma = slice_sample_positive(self.gamma, of_gamma, random);

            let words = DirichletCounts::of_rows(layout.by_head(uses).map(|(_, words)| words));
            let of_phi = |phi: f64| words.log_probability(phi, phi * layout.words as f64) - phi / PHI_MEAN;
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
