//! Compares with closed forms that share no code with the models.
//!
//! Given the covariance, the values of a state are jointly normal. With the covariance integrated out,
//! its n × d rows X have a matrix t distribution, and under a shared precision all values have a multivariate t.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::super::{Full, Shared};
use super::*;
use crate::data::Observations;
use crate::learn::vhmm::emission::{Observation, Predictive};
use crate::stats::ln_gamma;

/// A row lacks only its last channels, which keeps the full model's probability in closed form.
const ROWS: [[f64; WIDTH]; 5] =
    [[0.9, 1.1, NA], [1.0, 0.8, -0.4], [NA, NA, NA], [-0.7, NA, NA], [-0.2, 0.4, 0.1]];

/// By Gaussian elimination.
fn log_determinant(size: usize, entry: impl Fn(usize, usize) -> f64) -> f64 {
    let mut matrix: Vec<Vec<f64>> =
        (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect();
    for lead in 0..size {
        let (done, rest) = matrix.split_at_mut(lead + 1);
        for row in rest {
            let factor = row[lead] / done[lead][lead];
            row.iter_mut().zip(&done[lead]).for_each(|(value, above)| *value -= factor * above);
        }
    }
    (0..size).map(|place| matrix[place][place].ln()).sum()
}

/// Of vectors with the covariance `kernel` between them, and an inverse-Wishart covariance within them.
fn matrix_t(rows: &[&[f64]], width: usize, freedom: f64, kernel: impl Fn(usize, usize) -> f64) -> f64 {
    let (count, scale) = (rows.len(), PRIOR.variance * freedom);
    let product =
        |i: usize, j: usize| (0..width).map(|channel| rows[i][channel] * rows[j][channel]).sum::<f64>();
    let (without, with) = (
        log_determinant(count, &kernel),
        log_determinant(count, |i, j| kernel(i, j) + product(i, j) / scale),
    );
    let gammas = (0..width).map(|channel| freedom + channel as f64);
    gammas.map(|from| ln_gamma((from + count as f64) / 2.0) - ln_gamma(from / 2.0)).sum::<f64>()
        - ((count * width) as f64 * (PI * scale).ln() + width as f64 * without) / 2.0
        - (freedom + (count + width) as f64 - 1.0) / 2.0 * (with - without)
}

fn kernel(is_same_value: bool, is_same_mean: bool) -> f64 {
    f64::from(is_same_value) + f64::from(is_same_mean) / PRIOR.mean_weight
}

/// Each channel given those before it, in the rows that have it.
fn full(rows: &[[f64; WIDTH]], states: &[usize]) -> f64 {
    let part = |state: usize, channel: usize| {
        let held =
            rows.iter().zip(states).filter(|&(row, &holder)| holder == state && !row[channel].is_nan());
        let held: Vec<&[f64]> = held.map(|(row, _)| &row[..]).collect();
        let first = |width| matrix_t(&held, width, PRIOR.variance_weight, |i, j| kernel(i == j, true));
        if held.is_empty() { 0.0 } else { first(channel + 1) - first(channel) }
    };
    (0..rows.len()).flat_map(|state| (0..WIDTH).map(move |channel| part(state, channel))).sum()
}

fn shared(rows: &[[f64; WIDTH]], states: &[usize]) -> f64 {
    let values = rows.as_flattened();
    let places: Vec<usize> = (0..values.len()).filter(|&place| !values[place].is_nan()).collect();
    let singles: Vec<&[f64]> = places.iter().map(|&place| &values[place..=place]).collect();
    let mean = |index: usize| (states[places[index] / WIDTH], places[index] % WIDTH);
    matrix_t(&singles, 1, PRIOR.variance_weight * WIDTH as f64, |i, j| kernel(i == j, mean(i) == mean(j)))
}

type ClosedForm = fn(&[[f64; WIDTH]], &[usize]) -> f64;

/// Each step is named by the first step of its state.
fn partitions(steps: usize) -> Vec<Vec<usize>> {
    (0..steps).fold(vec![Vec::new()], |shorter, step| {
        let extend = |start: &Vec<usize>| -> Vec<Vec<usize>> {
            let firsts = (0..=step).filter(|&first| first == step || start[first] == first);
            firsts.map(|first| [&start[..], &[first]].concat()).collect()
        };
        shorter.iter().flat_map(extend).collect()
    })
}

/// At order 0 the states follow a Chinese restaurant process.
fn assert_posterior<F: Family>(closed_form: ClosedForm) {
    const SWEEPS: usize = 6000;
    let weigh = |partition: Vec<usize>| {
        let earlier =
            |step: usize| partition[..step].iter().filter(|&&first| first == partition[step]).count();
        let prior: usize = (0..ROWS.len()).map(|step| earlier(step).max(1)).product();
        let weight = prior as f64 * closed_form(&ROWS, &partition).exp();
        (partition, weight)
    };
    let exact: BTreeMap<_, _> = partitions(ROWS.len()).into_iter().map(weigh).collect();
    let mut chain = sampler(Box::new(model::<F>(ROWS.as_flattened())), &[5], vec![State::new(0); 5], 0);
    let mut shares = BTreeMap::<Vec<usize>, f64>::new();
    for _ in 0..SWEEPS {
        chain.sweep();
        let first = |state| chain.states().iter().position(|other| other == state).unwrap();
        *shares.entry(chain.states().iter().map(first).collect()).or_default() += 1.0 / SWEEPS as f64;
    }
    let total: f64 = exact.values().sum();
    for (partition, weight) in exact {
        let (expected, found) = (weight / total, shares.get(&partition).copied().unwrap_or(0.0));
        let allowed = 5.0 * (expected / SWEEPS as f64).sqrt();
        assert!((found - expected).abs() < allowed, "{partition:?}: {found} for {expected}");
    }
}

#[test]
fn sampled_partitions_match_the_enumeration() {
    assert_posterior::<Full>(full);
    assert_posterior::<Shared>(shared);
}

/// The gaps of the last row may be anywhere, since the closed forms can take the channels in any order.
fn assert_probabilities<F: Family>(closed_form: ClosedForm) {
    let random = &mut Random::seed_from_u64(1);
    let rows = [[0.9, 1.1, 2.0], [-1.0, 0.8, -0.4], [3.0, 0.2, 0.5], [0.3, 0.1, NA], [-0.7, NA, NA]];
    let states = [0, 1, 0, 0, 1];
    let expected = closed_form(&rows, &states);
    for order in [[0, 1, 2], [2, 0, 1], [1, 2, 0]] {
        let mut model = model::<F>(rows.map(|row| order.map(|channel| row[channel])).as_flattened());
        let mut total = 0.0;
        for (step, state) in states.map(State::new).into_iter().enumerate() {
            let predicted = model.log_predictive(step, state);
            assert!((model.add(step, state, random) - predicted).abs() < 1e-10);
            total += predicted;
        }
        model.finish_sweep(&states.map(State::new), false, random);
        let removed: f64 =
            (0..5).rev().map(|step| model.remove(step, State::new(states[step]), random)).sum();
        for found in [total, removed, model.log_probability()] {
            assert!((found - expected).abs() < 1e-10, "{found} for {expected}");
        }
    }
}

#[test]
fn probabilities_match_the_closed_forms() {
    assert_probabilities::<Full>(full);
    assert_probabilities::<Shared>(shared);
}

#[test]
fn the_reader_gives_the_density_of_the_draws_in_the_units_of_the_data() {
    const DRAWS: usize = 20_000;
    let random = &mut Random::seed_from_u64(1);
    let data = table(2, vec![100.0, 1.0, 130.0, 2.0, 90.0, 0.5, 160.0, 4.0, 110.0, 1.0]);
    // Steps of 1 in the first channel, which comes last here.
    let mut grid = table(2, (-2000..2000).flat_map(|value| [NA, f64::from(value) + 0.5]).collect());
    grid.channels.reverse();
    let grid = Observations::Numbers(grid);
    for kind in awkward::KINDS {
        let chain = sampler(super::super::new(kind, &data).unwrap(), &[5], vec![State::new(0); 5], 1);
        let model: &dyn Predictive = chain.emission();
        let read = model.reader(&grid).unwrap();
        let mass = |step| {
            let mut log_density = [0.0];
            read(step, &mut log_density);
            log_density[0].exp()
        };
        assert!(((0..4000).map(mass).sum::<f64>() - 1.0).abs() < 1e-6);
        let is_low = |draw| matches!(draw, Observation::Numbers(row) if row[0] < 100.0);
        let low = (0..DRAWS).filter(|_| is_low(model.draw(State::new(0), random))).count();
        assert!((low as f64 / DRAWS as f64 - (0..2100).map(mass).sum::<f64>()).abs() < 0.012);
    }
}
