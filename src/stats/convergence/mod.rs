//! Whether Markov chains agree, and how many independent draws they are worth, after Vehtari, Gelman,
//! Simpson, Carpenter and Bürkner, "Rank-normalization, folding, and localization".
//!
//! Each chain is split into halves of n draws, S in all, and a draw of rank r becomes
//! Φ⁻¹((r - 3/8) / (S + 1/4)). With W the mean variance within halves and B the variance of their means,
//!
//! ```text
//! V = W (n - 1) / n + B      R-hat = √(V / W)
//! ρ(t) = 1 - (W - mean autocovariance at lag t) / V      ESS = S / (1 + 2 Σ ρ(t))
//! ```
//!
//! R-hat is the larger of that of the draws and that of their distances from the median. The tail ESS is
//! the smaller of those of being at most the 5% and at most the 95% quantile.

mod autocovariance;
mod ranks;
#[cfg(test)]
mod tests;

use autocovariance::mean_autocovariance;
use ranks::{normal_scores, quantile};

/// Of each chain: a half needs two draws to have a variance.
pub const FEWEST_DRAWS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Convergence {
    /// It takes two chains.
    pub rhat: Option<f64>,
    pub ess_bulk: f64,
    pub ess_tail: f64,
}

/// Why chains cannot be measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unmeasurable {
    TooShort,
    UnequalLengths,
    NotFinite,
    Constant,
}

impl Convergence {
    pub fn of(chains: &[&[f64]]) -> Result<Self, Unmeasurable> {
        let length = chains.iter().map(|chain| chain.len()).min().unwrap_or(0);
        if chains.iter().any(|chain| chain.len() != length) {
            return Err(Unmeasurable::UnequalLengths);
        }
        if length < FEWEST_DRAWS {
            return Err(Unmeasurable::TooShort);
        }
        let mut whole = chains.concat();
        if !whole.iter().all(|draw| draw.is_finite()) {
            return Err(Unmeasurable::NotFinite);
        }
        // The middle draw of an odd number is left out.
        let half = length / 2;
        let halves: Vec<_> = chains.iter().flat_map(|all| [&all[..half], &all[length - half..]]).collect();
        if halves.iter().all(|draws| is_constant(draws)) {
            return Err(Unmeasurable::Constant);
        }
        let draws = halves.concat();
        let bulk = Halves { draws: normal_scores(&draws), length: half };
        let rhat = (chains.len() > 1).then(|| {
            let median = quantile(&mut draws.clone(), 0.5);
            let distances: Vec<_> = draws.iter().map(|draw| (draw - median).abs()).collect();
            let folded = Halves { draws: normal_scores(&distances), length: half };
            folded.rhat().into_iter().chain(bulk.rhat()).reduce(f64::max)
        });
        let [low, high] = [0.05, 0.95].map(|share| {
            let bound = quantile(&mut whole, share);
            Halves { draws: draws.iter().map(|&draw| f64::from(draw <= bound)).collect(), length: half }.ess()
        });
        Ok(Self { rhat: rhat.flatten(), ess_bulk: bulk.ess(), ess_tail: low.min(high) })
    }
}

/// The halves of all chains, end to end.
struct Halves {
    draws: Vec<f64>,
    length: usize,
}

impl Halves {
    /// W and V.
    fn variances(&self) -> (f64, f64) {
        let (means, variances): (Vec<_>, Vec<_>) =
            self.draws.chunks(self.length).map(|half| (mean(half), variance(half))).unzip();
        let within = mean(&variances);
        (within, within * (1.0 - 1.0 / self.length as f64) + variance(&means))
    }

    fn rhat(&self) -> Option<f64> {
        let (within, overall) = self.variances();
        (!self.draws.chunks(self.length).all(is_constant)).then(|| (overall / within).sqrt())
    }

    /// The sum is Geyer's: of pairs of lags while they are positive, each held to the one before.
    fn ess(&self) -> f64 {
        let size = self.draws.len() as f64;
        if is_constant(&self.draws) {
            return size;
        }
        let (within, overall) = self.variances();
        let covariances = mean_autocovariance(&self.draws, self.length);
        let correlation = |lag: usize| match lag {
            0 => 1.0,
            _ => 1.0 - (within - covariances[lag]) / overall,
        };
        let pair = |lag| correlation(lag) + correlation(lag + 1);
        let (mut lag, mut sum, mut ceiling) = (0, 0.0, f64::INFINITY);
        while lag + 4 < self.length && pair(lag) > 0.0 {
            ceiling = ceiling.min(pair(lag));
            sum += ceiling;
            lag += 2;
        }
        // The next even lag steadies the estimate for chains that alternate.
        let last = if pair(lag) >= 0.0 { correlation(lag) } else { correlation(lag).max(0.0) };
        size / (2.0 * sum - 1.0 + last).max(size.log10().recip())
    }
}

fn is_constant(draws: &[f64]) -> bool {
    draws.iter().all(|&draw| draw == draws[0])
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}
