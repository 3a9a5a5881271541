//! Ranks, quantiles and normal scores.

use std::f64::consts::{SQRT_2, TAU};

/// Ties share their mean rank.
pub fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<_> = values.iter().copied().zip(0usize..).collect();
    sorted.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    let (mut scores, mut below) = (vec![0.0; values.len()], 0);
    for ties in sorted.chunk_by(|one, other| one.0 == other.0) {
        let rank = below as f64 + (ties.len() + 1) as f64 / 2.0;
        let score = normal_quantile((rank - 0.375) / (values.len() as f64 + 0.25));
        ties.iter().for_each(|&(_, place)| scores[place] = score);
        below += ties.len();
    }
    scores
}

/// Linear between neighbours, for a `share` below 1 of two values or more, which it reorders.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let place = share * (values.len() - 1) as f64;
    let (_, &mut low, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let high = above.iter().copied().fold(f64::INFINITY, f64::min);
    if low == high { low } else { low * (1.0 - place.fract()) + high * place.fract() }
}

/// Abramowitz and Stegun's 26.2.23, whose three digits a step of Halley's method makes nine.
fn normal_quantile(share: f64) -> f64 {
    let tail = share.min(1.0 - share);
    let root = (-2.0 * tail.ln()).sqrt();
    let above = 2.515_517 + root * (0.802_853 + root * 0.010_328);
    let below = 1.0 + root * (1.432_788 + root * (0.189_269 + root * 0.001_308));
    let guess = above / below - root;
    let step = (libm::erfc(-guess / SQRT_2) / 2.0 - tail) * TAU.sqrt() * (guess * guess / 2.0).exp();
    (guess - step / (1.0 + guess * step / 2.0)).copysign(share - 0.5)
}
