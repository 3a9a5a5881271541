//! Autocovariances at all lags, as the Fourier transform of the power spectrum.
//!
//! Chains that disagree are correlated at every lag, so summing lag by lag would take quadratic time.

use std::f64::consts::TAU;

use super::mean;

/// The real and the imaginary part.
type Complex = [f64; 2];

/// Over an even number of series of this `length`, given end to end.
pub fn mean_autocovariance(series: &[f64], length: usize) -> Vec<f64> {
    // The padding keeps a series from wrapping round onto itself.
    let size = (2 * length).next_power_of_two();
    let root = |step: usize| (TAU * step as f64 / size as f64).sin_cos();
    let roots: Vec<Complex> = (0..size / 2).map(root).map(|(sine, cosine)| [cosine, sine]).collect();
    let (mut power, mut signal) = (vec![[0.0; 2]; size], Vec::with_capacity(size));
    // Two at once: the real part of the autocovariance of x + iy is the sum of those of x and y.
    for (first, second) in series.chunks(2 * length).map(|both| both.split_at(length)) {
        let means = [mean(first), mean(second)];
        signal.clear();
        signal.extend(first.iter().zip(second).map(|(x, y)| [x - means[0], y - means[1]]));
        signal.resize(size, [0.0; 2]);
        transform(&mut signal, &roots);
        power.iter_mut().zip(&signal).for_each(|(sum, [x, y])| sum[0] += x * x + y * y);
    }
    transform(&mut power, &roots);
    power[..length].iter().map(|[real, _]| real / size as f64 / series.len() as f64).collect()
}

/// Cooley and Tukey's, in place.
fn transform(values: &mut [Complex], roots: &[Complex]) {
    let bits = values.len().ilog2();
    for place in 0..values.len() {
        let mirror = place.reverse_bits() >> (usize::BITS - bits);
        if place < mirror {
            values.swap(place, mirror);
        }
    }
    for half in (0..bits).map(|level| 1 << level) {
        let turns: Vec<_> = roots.iter().copied().step_by(roots.len() / half).collect();
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for ((even, odd), [cosine, sine]) in evens.iter_mut().zip(odds).zip(&turns) {
                let [x, y] = [odd[0] * cosine - odd[1] * sine, odd[0] * sine + odd[1] * cosine];
                (*even, *odd) = ([even[0] + x, even[1] + y], [even[0] - x, even[1] - y]);
            }
        }
    }
}
