//! Distributions and samplers that several learners share.

mod beta;
mod convergence;
mod draw;
mod histogram;
mod pitman_yor;
mod slice;
mod tables;

pub use beta::Beta;
pub use convergence::{Convergence, FEWEST_DRAWS, Unmeasurable};
pub use draw::{dirichlet, pick};
pub use histogram::{DirichletCounts, Histogram};
pub use libm::lgamma as ln_gamma;
pub use pitman_yor::{PitmanYor, Seating};
pub use slice::{slice_sample, slice_sample_positive};
pub use tables::{SeatChange, Tables};

/// The one generator of a chain. Its stream is the same in every version, and it can be saved.
pub type Random = rand_chacha::ChaCha8Rng;

/// The logarithm of from · (from + 1) · ..., with `count` factors.
pub fn ln_rising(from: f64, count: u32) -> f64 {
    if count <= 8 {
        (0..count).map(|step| from + f64::from(step)).product::<f64>().ln()
    } else {
        ln_gamma(from + f64::from(count)) - ln_gamma(from)
    }
}

/// The Metropolis-Hastings decision. A ratio that is not a number is a refusal.
pub fn accept(log_ratio: f64, random: &mut Random) -> bool {
    log_ratio >= 0.0 || rand::RngExt::random::<f64>(random).ln() < log_ratio
}
