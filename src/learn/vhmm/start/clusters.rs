//! The start for numbers: k-means on the level and the spread of each channel around each step.
//!
//! A movement such as walking passes through many values, so single rows would cut it into its phases.

use rand::RngExt;

use crate::data::Series;
use crate::data::Table;
use crate::learn::vhmm::emission::numbers::Units;
use crate::learn::vhmm::history::State;
use crate::stats::{Random, pick};

/// The steps on each side that describe a step.
const REACH: usize = 15;
/// So that an outlier does not get a cluster to itself.
const FARTHEST: f64 = 5.0;
/// The centres are fitted to at most this many steps.
const MOST_POINTS: usize = 5000;
const ROUNDS: usize = 20;

/// A state below `states` for each step.
pub fn clusters(table: &Table, states: usize, random: &mut Random) -> Vec<State> {
    let (units, series) = (Units::of(table), Series::from_lengths(table.lengths.iter().copied()));
    let (rows, width, steps) = (units.standardise(table), units.width(), series.steps());
    if width == 0 {
        return vec![State::new(0); steps];
    }
    let describe = |step: usize| {
        let sequence = series.around(step);
        let window = step.saturating_sub(REACH).max(sequence.start)..sequence.end.min(step + REACH + 1);
        levels_and_spreads(&rows[window.start * width..window.end * width], width)
    };
    let sample = rand::seq::index::sample(random, steps, steps.min(MOST_POINTS));
    let points: Vec<_> = sample.into_iter().map(describe).collect();
    let mut centres = spread_centres(&points, states, random);
    (0..ROUNDS).for_each(|_| recentre(&mut centres, &points));
    (0..steps).map(|step| State::new(nearest(&centres, &describe(step)))).collect()
}

fn levels_and_spreads(rows: &[f64], width: usize) -> Vec<f64> {
    let describe = |channel: usize| {
        let values = rows.iter().skip(channel).step_by(width).filter(|value| !value.is_nan());
        let values = values.map(|value| value.clamp(-FARTHEST, FARTHEST));
        let count = values.clone().count().max(1) as f64;
        let level = values.clone().sum::<f64>() / count;
        [level, (values.map(|value| (value - level).powi(2)).sum::<f64>() / count).sqrt()]
    };
    (0..width).flat_map(describe).collect()
}

fn distance(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(first, second)| (first - second).powi(2)).sum()
}

fn nearest(centres: &[Vec<f64>], point: &[f64]) -> usize {
    let distances = centres.iter().map(|centre| distance(centre, point)).enumerate();
    distances.min_by(|first, second| first.1.total_cmp(&second.1)).map_or(0, |(index, _)| index)
}

/// Arthur and Vassilvitskii, "k-means++: the advantages of careful seeding".
fn spread_centres(points: &[Vec<f64>], count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut centres = vec![points[random.random_range(0..points.len())].clone()];
    let mut distances = vec![f64::INFINITY; points.len()];
    while centres.len() < count {
        for (least, point) in distances.iter_mut().zip(points) {
            *least = least.min(distance(&centres[centres.len() - 1], point));
        }
        if distances.iter().all(|&distance| distance == 0.0) {
            break;
        }
        centres.push(points[pick(distances.iter().copied(), random)].clone());
    }
    centres
}

/// Moves each centre to the mean of the points that are nearest to it.
fn recentre(centres: &mut [Vec<f64>], points: &[Vec<f64>]) {
    let owners: Vec<usize> = points.iter().map(|point| nearest(centres, point)).collect();
    let mut counts = vec![0.0; centres.len()];
    for (point, owner) in points.iter().zip(owners) {
        counts[owner] += 1.0;
        centres[owner]
            .iter_mut()
            .zip(point)
            .for_each(|(mean, value)| *mean += (value - *mean) / counts[owner]);
    }
}
