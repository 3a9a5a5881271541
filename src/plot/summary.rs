//! Answers about any stretch of a long series, in a time that does not grow with the stretch.

use std::cmp::Reverse;
use std::ops::Range;

const FAN: usize = 16;

/// The lowest and the highest value.
pub type Extent = (f64, f64);

/// `min` and `max` pass over NaN, so an extent is NaN only where all values are missing.
pub fn join(one: Extent, other: Extent) -> Extent {
    (one.0.min(other.0), one.1.max(other.1))
}

const NOTHING: Extent = (f64::NAN, f64::NAN);

/// Numbers, under levels that each hold the extents of `FAN` entries of the one below.
pub struct Curve {
    values: Vec<f64>,
    levels: Vec<Vec<Extent>>,
}

impl Curve {
    pub fn new(values: Vec<f64>) -> Self {
        let of_values = |chunk: &[f64]| chunk.iter().map(|&value| (value, value)).fold(NOTHING, join);
        let mut levels: Vec<Vec<_>> = vec![values.chunks(FAN).map(of_values).collect()];
        while let Some(below) = levels.last().filter(|level| level.len() > FAN) {
            levels.push(below.chunks(FAN).map(|chunk| chunk.iter().copied().fold(NOTHING, join)).collect());
        }
        Self { values, levels }
    }

    pub fn at(&self, step: usize) -> Option<f64> {
        Some(self.values[step]).filter(|value| !value.is_nan())
    }

    pub fn extent(&self, mut range: Range<usize>) -> Option<Extent> {
        let mut extent = NOTHING;
        for level in 0..=self.levels.len() {
            let entry = |index: usize| match level {
                0 => (self.values[index], self.values[index]),
                _ => self.levels[level - 1][index],
            };
            let above = range.start.div_ceil(FAN)..range.end / FAN;
            if above.is_empty() || level == self.levels.len() {
                extent = range.map(entry).fold(extent, join);
                break;
            }
            let ends = (range.start..above.start * FAN).chain(above.end * FAN..range.end);
            (extent, range) = (ends.map(entry).fold(extent, join), above);
        }
        Some(extent).filter(|extent| !extent.0.is_nan())
    }
}

/// A small number for each step, and for each such label the steps that have it.
pub struct Band {
    labels: Vec<u32>,
    places: Vec<Vec<usize>>,
}

impl Band {
    pub fn new(labels: Vec<u32>) -> Self {
        let mut places = vec![Vec::new(); labels.iter().max().map_or(0, |&last| last as usize + 1)];
        for (step, &label) in labels.iter().enumerate() {
            places[label as usize].push(step);
        }
        Self { labels, places }
    }

    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    pub fn kinds(&self) -> usize {
        self.places.len()
    }

    pub fn places(&self, label: u32) -> &[usize] {
        self.places.get(label as usize).map_or(&[], Vec::as_slice)
    }

    pub fn count(&self, label: u32, range: &Range<usize>) -> usize {
        let before = |end: usize| self.places(label).partition_point(|&step| step < end);
        before(range.end) - before(range.start)
    }

    /// The labels that occur, with their counts, commonest first.
    pub fn ranking(&self, range: &Range<usize>) -> Vec<(u32, usize)> {
        let counts = (0..self.kinds() as u32).map(|label| (label, self.count(label, range)));
        let mut ranking: Vec<_> = counts.filter(|&(_, count)| count > 0).collect();
        ranking.sort_by_key(|&(_, count)| Reverse(count));
        ranking
    }

    /// Among equals, the lowest label.
    pub fn commonest(&self, range: &Range<usize>) -> u32 {
        let rank = |&label: &u32| (self.count(label, range), Reverse(label));
        let best = match range.len() < self.kinds() {
            true => self.labels[range.clone()].iter().copied().max_by_key(rank),
            false => (0..self.kinds() as u32).max_by_key(rank),
        };
        best.unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::stats::Random;

    #[test]
    fn summaries_agree_with_a_look_at_every_step() {
        let mut random = Random::seed_from_u64(1);
        let value = |step| if (900..1500).contains(&step) { f64::NAN } else { random.random() };
        let values: Vec<f64> = (0..5000).map(value).collect();
        let labels: Vec<u32> = (0..5000).map(|_| random.random_range(0..7)).collect();
        let (curve, band) = (Curve::new(values.clone()), Band::new(labels.clone()));
        for _ in 0..300 {
            let start = random.random_range(0..5000);
            let range =
                start..(start + 1 + (random.random_range(0..5000) >> random.random_range(0..12))).min(5000);
            let present = || values[range.clone()].iter().copied().filter(|value| !value.is_nan());
            assert_eq!(
                curve.extent(range.clone()),
                present().reduce(f64::min).zip(present().reduce(f64::max))
            );
            let count = |label: &u32| labels[range.clone()].iter().filter(|&found| found == label).count();
            assert_eq!(Some(band.commonest(&range)), (0..7).rev().max_by_key(count));
            assert_eq!(band.ranking(&range)[0], (band.commonest(&range), count(&band.commonest(&range))));
        }
    }
}
