//! A small second-order HMM, fitted by Baum-Welch.

use rand::RngExt;

use crate::data::Word;
use crate::stats::{Random, pick};

/// Paths with less of the forward mass than this are not followed.
const NEGLIGIBLE: f64 = 1e-6;
/// Added to every count, so that nothing is impossible for good.
const FLOOR: f64 = 1e-4;

/// Expected counts, which also serve as the parameters. The boundary is the state after the last.
#[derive(Clone, Debug)]
pub struct Model {
    pub states: usize,
    /// By the state before last, the last state and the next one.
    transitions: Vec<f64>,
    /// By word and state.
    emissions: Vec<f64>,
    log_likelihood: f64,
}

impl Model {
    fn empty(states: usize, words: usize) -> Self {
        Self {
            states,
            transitions: vec![0.0; (states + 1).pow(2) * states],
            emissions: vec![0.0; words * states],
            log_likelihood: 0.0,
        }
    }

    pub fn random(states: usize, words: usize, random: &mut Random) -> Self {
        let mut model = Self::empty(states, words);
        model.transitions.fill(1.0);
        model.emissions.fill_with(|| 0.1 + random.random::<f64>());
        model
    }

    fn sizes(&self) -> Vec<f64> {
        (0..self.states).map(|state| self.emissions.iter().skip(state).step_by(self.states).sum()).collect()
    }

    /// Each old state's counts go to the new states in the shares that `shares` gives.
    fn mapped(&self, states: usize, shares: impl Fn(usize) -> Vec<(usize, f64)>) -> Self {
        let shares: Vec<_> = (0..self.states).map(shares).chain([vec![(states, 1.0)]]).collect();
        let mut model = Self::empty(states, self.emissions.len() / self.states);
        for (index, count) in self.transitions.iter().enumerate() {
            let (pair, next) = (index / self.states, index % self.states);
            for (older, first) in &shares[pair / (self.states + 1)] {
                for (last, second) in &shares[pair % (self.states + 1)] {
                    for (next, third) in &shares[next] {
                        model.transitions[(older * (states + 1) + last) * states + next] +=
                            count * first * second * third;
                    }
                }
            }
        }
        for (index, count) in self.emissions.iter().enumerate() {
            for (state, share) in &shares[index % self.states] {
                model.emissions[index / self.states * states + state] += count * share;
            }
        }
        model
    }

    /// `first` is below `second`.
    pub fn merged(&self, first: usize, second: usize) -> Self {
        self.mapped(self.states - 1, |state| {
            vec![(if state == second { first } else { state - usize::from(state > second) }, 1.0)]
        })
    }

    /// The halves differ at random in what they emit, and in whether they follow themselves or each other.
    pub fn split(&self, parent: usize, random: &mut Random) -> Self {
        let (child, states) = (self.states, self.states + 1);
        let mut model = self.mapped(states, |state| {
            if state == parent { vec![(parent, 0.5), (child, 0.5)] } else { vec![(state, 1.0)] }
        });
        for counts in model.emissions.chunks_exact_mut(states) {
            let tilt = random.random_range(-0.8..0.8);
            counts[parent] *= 1.0 + tilt;
            counts[child] *= 1.0 - tilt;
        }
        let stickiness: f64 = if random.random_bool(0.5) { 0.7 } else { -0.7 };
        for (pair, counts) in model.transitions.chunks_exact_mut(states).enumerate() {
            let last = pair % (states + 1);
            let tilt = stickiness * (f64::from(last == parent) - f64::from(last == child));
            counts[parent] *= 1.0 + tilt;
            counts[child] *= 1.0 - tilt;
        }
        model
    }

    /// The log-likelihood less Schwarz's penalty, for the parameters that the data makes use of.
    pub fn merit(&self) -> f64 {
        let penalty = |counts: &mut dyn Iterator<Item = &f64>| {
            let (total, used) =
                counts.fold((0.0, 0.0), |(total, used), count| (total + count, used + count.min(1.0)));
            0.5 * f64::max(used - 1.0, 0.0) * f64::ln_1p(total)
        };
        let transitions = self.transitions.chunks_exact(self.states).map(|row| penalty(&mut row.iter()));
        let emissions = (0..self.states)
            .map(|state| penalty(&mut self.emissions.iter().skip(state).step_by(self.states)));
        self.log_likelihood - transitions.chain(emissions).sum::<f64>()
    }

    fn probabilities(&self) -> Self {
        let mut model = self.clone();
        for row in model.transitions.chunks_exact_mut(self.states) {
            let total = row.iter().sum::<f64>() + FLOOR * self.states as f64;
            row.iter_mut().for_each(|count| *count = (*count + FLOOR) / total);
        }
        let (sizes, floor) = (self.sizes(), FLOOR * (self.emissions.len() / self.states) as f64);
        model
            .emissions
            .iter_mut()
            .zip(sizes.iter().cycle())
            .for_each(|(count, size)| *count = (*count + FLOOR) / (size + floor));
        model
    }

    /// Fills a frame of pairs for each position, and the factor that each was scaled by.
    fn forward(&self, words: &[Word], frames: &mut Vec<f64>, scales: &mut Vec<f64>) {
        let (states, side) = (self.states, self.states + 1);
        frames.clear();
        frames.resize((words.len() + 1) * side * side, 0.0);
        frames[side * side - 1] = 1.0;
        scales.clear();
        for (position, word) in words.iter().enumerate() {
            let (before, after) =
                frames[position * side * side..][..2 * side * side].split_at_mut(side * side);
            for (pair, &mass) in before.iter().enumerate().filter(|(_, mass)| **mass > NEGLIGIBLE) {
                let row = &self.transitions[pair * states..][..states];
                after[pair % side * side..]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, transition)| *sum += mass * transition);
            }
            for row in after.chunks_exact_mut(side) {
                row.iter_mut()
                    .zip(&self.emissions[word.index() * states..][..states])
                    .for_each(|(mass, emission)| *mass *= emission);
            }
            let scale = 1.0 / after.iter().sum::<f64>();
            after.iter_mut().for_each(|mass| *mass *= scale);
            scales.push(scale);
        }
    }

    /// One step of EM. The likelihood is that of the model before the step.
    pub fn improved(&self, sequences: &[&[Word]]) -> Self {
        let (model, states, side) = (self.probabilities(), self.states, self.states + 1);
        let mut counts = Self::empty(states, self.emissions.len() / states);
        let (mut frames, mut scales, mut later, mut outside) =
            (Vec::new(), Vec::new(), vec![0.0; side * side], vec![0.0; side * side]);
        for words in sequences {
            model.forward(words, &mut frames, &mut scales);
            counts.log_likelihood -= scales.iter().map(|scale| scale.ln()).sum::<f64>();
            later.fill(1.0);
            for (position, word) in words.iter().enumerate().rev() {
                let (before, after) =
                    frames[position * side * side..][..2 * side * side].split_at(side * side);
                let emitted = word.index() * states..(word.index() + 1) * states;
                for (outsides, insides) in later.chunks_exact_mut(side).zip(after.chunks_exact(side)) {
                    let emissions =
                        model.emissions[emitted.clone()].iter().zip(&mut counts.emissions[emitted.clone()]);
                    for ((outside, inside), (emission, count)) in
                        outsides.iter_mut().zip(insides).zip(emissions)
                    {
                        *count += inside * *outside;
                        *outside *= emission * scales[position];
                    }
                }
                outside.fill(0.0);
                for (pair, &mass) in before.iter().enumerate().filter(|(_, mass)| **mass > NEGLIGIBLE) {
                    let row =
                        model.transitions[pair * states..][..states].iter().zip(&later[pair % side * side..]);
                    for ((transition, later), count) in row.zip(&mut counts.transitions[pair * states..]) {
                        outside[pair] += transition * later;
                        *count += mass * transition * later;
                    }
                }
                std::mem::swap(&mut outside, &mut later);
            }
        }
        counts
    }

    /// The states of all steps, from their posterior.
    pub fn draw(&self, sequences: &[&[Word]], random: &mut Random) -> Vec<usize> {
        let mut drawn = Vec::new();
        let (model, states, side) = (self.probabilities(), self.states, self.states + 1);
        let (mut frames, mut scales) = (Vec::new(), Vec::new());
        for words in sequences {
            model.forward(words, &mut frames, &mut scales);
            let mut frames = frames.chunks_exact(side * side).rev();
            let mut pair = frames.next().map_or(0, |frame| pick(frame.iter().copied(), random));
            let first = drawn.len();
            for frame in frames {
                let (last, next) = (pair / side, pair % side);
                drawn.push(next);
                let pairs = (0..side).map(|older| older * side + last);
                pair = pick(pairs.map(|pair| frame[pair] * model.transitions[pair * states + next]), random)
                    * side
                    + last;
            }
            drawn[first..].reverse();
        }
        drawn
    }
}
