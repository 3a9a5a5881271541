//! The paper's model of words: p(word | state) = (count + phi) / (total + phi · vocabulary).
//!
//! Training is over the closed vocabulary. For new data the vocabulary has one more entry, with a count of 0,
//! which stands for a word spelled by [`Letters`]. So all strings have a probability, and they sum to 1.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{portraits, words_of};
use crate::data::{Corpus, Observations, Word};
use crate::learn::saved::{IMPOSSIBLE, is_weight};
use crate::learn::vhmm::emission::{Emission, Observation, Portrait, Predictive, Reader};
use crate::learn::vhmm::history::State;
use crate::learn::vhmm::letters::{Letters, spell};
use crate::names::Names;
use crate::stats::{DirichletCounts, Random, pick, slice_sample_positive};

const FIRST_PHI: f64 = 0.1;

pub struct DirichletEmission {
    words: Arc<[Word]>,
    vocabulary: Names,
    letters: Letters,
    phi: f64,

    /// For each word, the states that hold it and how often.
    counts: Vec<SmallVec<[(State, u32); 2]>>,
    totals: Vec<u32>,
    changes: Vec<(usize, State, i32)>,
}

#[derive(Serialize, Deserialize)]
struct SavedDirichlet {
    phi: f64,
}

impl DirichletEmission {
    pub fn new(words: Arc<[Word]>, vocabulary: usize, phi: f64) -> Self {
        Self {
            words,
            vocabulary: Names::default(),
            letters: Letters::default(),
            phi,

            counts: vec![SmallVec::new(); vocabulary],
            totals: Vec::new(),
            changes: Vec::new(),
        }
    }

    pub(super) fn of_corpus(corpus: &Corpus, phi: Option<f64>) -> Self {
        let model = Self::new(corpus.words().collect(), corpus.vocabulary().len(), phi.unwrap_or(FIRST_PHI));

        Self { vocabulary: corpus.names().clone(), letters: Letters::new(corpus.vocabulary()), ..model }
    }

    fn count(&self, word: usize, state: State) -> u32 {
        self.counts[word].iter().find(|held| held.0 == state).map_or(0, |held| held.1)
    }

    fn probability(&self, count: u32, state: usize) -> f64 {
        let total = self.totals.get(state).copied().unwrap_or(0);
        (f64::from(count) + self.phi) / (f64::from(total) + self.phi * self.counts.len() as f64)
    }

    fn shift(&mut self, step: usize, state: State, gain: i32) {
        self.totals.resize(self.totals.len().max(state.index() + 1), 0);
        self.totals[state.index()] = self.totals[state.index()].wrapping_add_signed(gain);
        let counts = &mut self.counts[self.words[step].index()];
        match counts.iter().position(|&(holder, _)| holder == state) {
            None => counts.push((state, 1)),
            Some(place) if gain < 0 && counts[place].1 == 1 => drop(counts.swap_remove(place)),
            Some(place) => counts[place].1 = counts[place].1.wrapping_add_signed(gain),
        }
    }

    /// The log-probability of the words as a function of phi.
    fn likelihood(&self) -> impl Fn(f64) -> f64 {
        let cells = self.counts.iter().flatten().map(|held| held.1).collect();
        let counts = DirichletCounts { cells, rows: self.totals.iter().copied().collect() };
        move |phi| counts.log_probability(phi, phi * self.counts.len() as f64)
    }
}

impl Emission for DirichletEmission {
    fn log_predictive(&self, step: usize, state: State) -> f64 {
        self.probability(self.count(self.words[step].index(), state), state.index()).ln()
    }

    fn weights(&self, step: usize, weights: &mut [f64]) {
        for (state, weight) in weights.iter_mut().enumerate() {
            *weight = self.probability(0, state);
        }
        for &(state, count) in &self.counts[self.words[step].index()] {
            weights[state.index()] = self.probability(count, state.index());
        }
    }

    fn add(&mut self, step: usize, state: State, _: &mut Random) -> f64 {
        let before = self.log_predictive(step, state);
        self.shift(step, state, 1);
        self.changes.push((step, state, 1));
        before
    }

    fn remove(&mut self, step: usize, state: State, _: &mut Random) -> f64 {
        self.shift(step, state, -1);
        self.changes.push((step, state, -1));
        self.log_predictive(step, state)
    }

    fn commit(&mut self) {
        self.changes.clear();
    }

    fn roll_back(&mut self) {
        while let Some((step, state, gain)) = self.changes.pop() {
            self.shift(step, state, -gain);
        }
    }

    fn finish_sweep(&mut self, _: &[State], resample: bool, random: &mut Random) {
        if resample {
            // The prior is exponential with mean 1.
            self.phi = {
                let likelihood = self.likelihood();
                slice_sample_positive(self.phi, |phi| likelihood(phi) - phi, random)
            };
        }
    }

    fn log_probability(&self) -> f64 {
        self.likelihood()(self.phi)
    }

    fn save(&self) -> anyhow::Result<Vec<u8>> {
        Ok(rmp_serde::to_vec_named(&SavedDirichlet { phi: self.phi })?)
    }

    fn restore(&mut self, states: &[State], saved: &[u8]) -> anyhow::Result<()> {
        let SavedDirichlet { phi } = rmp_serde::from_slice(saved)?;
        anyhow::ensure!(is_weight(phi), IMPOSSIBLE);
        self.counts.fill(SmallVec::new());
        (self.phi, self.totals, self.changes) = (phi, Vec::new(), Vec::new());
        states.iter().enumerate().for_each(|(step, &state)| self.shift(step, state, 1));
        Ok(())
    }
}

impl Predictive for DirichletEmission {
    fn reader<'a>(&'a self, data: &'a Observations) -> anyhow::Result<Box<Reader<'a>>> {
        let corpus = words_of(data)?;
        let look_up = |word| (self.vocabulary.find(word), self.letters.log_probability(&spell(word)));
        let entries: Vec<_> = corpus.vocabulary().map(look_up).collect();
        let words: Vec<Word> = corpus.words().collect();
        Ok(Box::new(move |step, row| {
            let (known, log_spelled) = entries[words[step].index()];
            for (state, value) in row.iter_mut().enumerate() {
                let log_weight = known.map_or(self.phi.ln() + log_spelled, |word| {
                    (f64::from(self.count(word as usize, State::new(state)))
                        + self.phi * (1.0 + log_spelled.exp()))
                    .ln()
                });
                let total = f64::from(self.totals.get(state).copied().unwrap_or(0));
                *value = log_weight - (total + self.phi * (self.counts.len() + 1) as f64).ln();
            }
        }))
    }

    fn draw(&self, state: State, random: &mut Random) -> Observation {
        let known = (0..self.counts.len()).map(|word| f64::from(self.count(word, state)) + self.phi);
        Observation::Word(match pick(known.chain([self.phi]), random) {
            word if word < self.counts.len() => self.vocabulary.name(word as u32).into(),
            _ => self.letters.complete(Vec::new(), random),
        })
    }

    fn portraits(&self, count: usize) -> Vec<Portrait> {
        let held = self.vocabulary.iter().zip(&self.counts).flat_map(|(word, counts)| {
            counts.iter().map(move |&(state, times)| (state.index(), word, times))
        });
        portraits(held, count)
    }
}
