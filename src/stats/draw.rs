//! Draws from finite distributions, and of them.

use rand::RngExt;
use rand_distr::Gamma;

use super::Random;

/// An index in proportion to its weight. One of the weights must be positive.
pub fn pick(weights: impl Iterator<Item = f64> + Clone, random: &mut Random) -> usize {
    let mut rest = weights.clone().sum::<f64>() * random.random::<f64>();
    let mut picked = 0;
    for (index, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        picked = index;
        rest -= weight;
        if rest < 0.0 {
            break;
        }
    }
    picked
}

/// A draw from the Dirichlet distribution; 0 where the shape is 0. It is made in log space, because
/// a Gamma draw with a tiny shape underflows.
pub fn dirichlet(shapes: impl Iterator<Item = f64>, random: &mut Random) -> Vec<f64> {
    let log_gamma = |shape: f64| match Gamma::new(if shape < 1.0 { shape + 1.0 } else { shape }, 1.0) {
        Ok(gamma) if shape >= 1.0 => random.sample(gamma).ln(),
        Ok(gamma) if shape > 0.0 => random.sample(gamma).ln() + (1.0 - random.random::<f64>()).ln() / shape,
        _ => f64::NEG_INFINITY,
    };
    let mut weights: Vec<f64> = shapes.map(log_gamma).collect();
    let largest = weights.iter().copied().fold(f64::MIN, f64::max);
    weights.iter_mut().for_each(|weight| *weight = (*weight - largest).exp());
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total.max(1.0));
    weights
}
