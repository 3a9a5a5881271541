//! How often each step has had each state and each order, in the sweeps after the burn-in.

use crate::learn::saved::IMPOSSIBLE;
use std::cmp::Reverse;

use anyhow::{Result, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::labelling::Labelling;

/// The names of states with their counts. The leader is first; of equals, the one that got there first.
type Votes = SmallVec<[(u32, u32); 2]>;

#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    sweeps: u32,
    states: Vec<Votes>,
    /// For each step, a count for each order from 0.
    orders: Vec<u32>,
    width: usize,
}

#[derive(Serialize, Deserialize)]
pub struct SavedTally {
    sweeps: u32,
    /// For each step, how many states it has had. `names` and `counts` list them, step after step.
    variety: Vec<u32>,
    names: Vec<u32>,
    counts: Vec<u32>,
    orders: Vec<u32>,
}

impl SavedTally {
    pub fn steps(&self) -> usize {
        self.variety.len()
    }
}

impl Tally {
    pub fn new(steps: usize, highest_order: usize) -> Self {
        let width = highest_order + 1;
        Self { sweeps: 0, states: vec![Votes::new(); steps], orders: vec![0; steps * width], width }
    }

    /// How many of the latest sweeps it covers.
    pub fn sweeps(&self) -> u32 {
        self.sweeps
    }

    pub fn clear(&mut self) {
        self.sweeps = 0;
        self.states.fill(Votes::new());
        self.orders.fill(0);
    }

    pub fn add(&mut self, names: impl Iterator<Item = u32>, orders: &[u8]) {
        if self.sweeps == u32::MAX {
            return;
        }
        self.sweeps += 1;
        for (votes, name) in self.states.iter_mut().zip(names) {
            let place = votes.iter().position(|&(known, _)| known == name).unwrap_or_else(|| {
                votes.push((name, 0));
                votes.len() - 1
            });
            votes[place].1 += 1;
            if votes[place].1 > votes[0].1 {
                votes.swap(0, place);
            }
        }
        for (counts, &order) in self.orders.chunks_exact_mut(self.width).zip(orders) {
            counts[usize::from(order)] += 1;
        }
    }

    /// With the name of each of its states. Of equally frequent orders the lowest is taken.
    pub fn labelling(&self) -> (Labelling, Vec<u32>) {
        let leaders = || self.states.iter().map(|votes| votes.first().copied().unwrap_or_default());
        let mut sizes: FxHashMap<u32, usize> = FxHashMap::default();
        leaders().for_each(|(name, _)| *sizes.entry(name).or_default() += 1);
        let mut names: Vec<u32> = sizes.keys().copied().collect();
        names.sort_unstable_by_key(|name| (Reverse(sizes[name]), *name));
        let numbers: FxHashMap<u32, u32> = names.iter().copied().zip(0..).collect();
        let commonest = |counts: &[u32]| (0..counts.len()).min_by_key(|&order| Reverse(counts[order]));
        let share = |count: u32| (f64::from(count) / f64::from(self.sweeps.max(1))) as f32;
        let orders = self.orders.chunks_exact(self.width);
        let labelling = Labelling {
            states: leaders().map(|(name, _)| numbers[&name]).collect(),
            orders: orders.map(|counts| commonest(counts).unwrap_or(0) as u8).collect(),
            confidence: leaders().map(|(_, count)| share(count)).collect(),
        };
        (labelling, names)
    }

    pub fn save(&self) -> SavedTally {
        let (names, counts) = self.states.iter().flatten().copied().unzip();
        let variety = self.states.iter().map(|votes| votes.len() as u32).collect();
        SavedTally { sweeps: self.sweeps, variety, names, counts, orders: self.orders.clone() }
    }

    pub fn restored(saved: SavedTally, highest_order: usize) -> Result<Self> {
        let SavedTally { sweeps, variety, names, counts, orders } = saved;
        let (width, votes) =
            (highest_order.saturating_add(1), variety.iter().map(|&count| count as usize).sum::<usize>());
        ensure!(
            names.len() == votes
                && counts.len() == votes
                && orders.len() == variety.len().saturating_mul(width),
            "the checkpoint's tally does not fit the settings; put session.toml back as it was"
        );
        ensure!(counts.iter().chain(&orders).all(|&count| count <= sweeps), IMPOSSIBLE);
        let mut votes = names.into_iter().zip(counts);
        let states = variety.iter().map(|&count| votes.by_ref().take(count as usize).collect()).collect();
        Ok(Self { sweeps, states, orders, width })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_are_numbered_by_falling_frequency_and_survive_saving() {
        let mut tally = Tally::new(3, 2);
        for (names, orders) in [([5, 9, 5], [0, 1, 2]), ([5, 9, 9], [1, 1, 2]), ([5, 7, 9], [1, 0, 0])] {
            tally.add(names.into_iter(), &orders);
        }
        let (labelling, names) = tally.labelling();
        let confidence = vec![1.0, 2.0 / 3.0, 2.0 / 3.0];
        assert_eq!(labelling, Labelling { states: vec![1, 0, 0], orders: vec![1, 1, 2], confidence });
        assert_eq!(names, [9, 5]);
        assert_eq!(Labelling::from_bytes(&labelling.to_bytes()), Some(labelling));
        assert_eq!(Tally::restored(tally.save(), 2).unwrap(), tally);
    }
}
