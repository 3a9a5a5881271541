//! A Pitman-Yor process per state, whose base is that state's model of spelling:
//!
//! p(word | state) = (count - discount · its tables + (concentration + discount · all tables) · base(word))
//! / (total + concentration).
//!
//! The base is a distribution over all strings, which learns from the word of each table (see
//! [`Lexicon`]). All states have the same discount, concentration and strengths of the base.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::lexicon::{LEVELS, Lexicon, Spelling};
use super::{portraits, words_of};
use crate::data::{Corpus, Observations, Word};
use crate::learn::saved::{IMPOSSIBLE, is_weight};
use crate::learn::vhmm::choices::{Counts, ROOT};
use crate::learn::vhmm::emission::{Emission, Observation, Portrait, Predictive, Reader};
use crate::learn::vhmm::history::State;
use crate::stats::{PitmanYor, Random, SeatChange, Seating, Tables, pick, slice_sample_positive};

/// The priors of the concentration and of the strengths are exponential, with these means. That of the
/// discount is uniform.
const MEAN_CONCENTRATION: f64 = 10.0;
const MEAN_STRENGTH: f64 = 100.0;

pub struct SpellingEmission {
    words: Vec<Word>,
    lexicon: Lexicon,
    hyper: Hyperparameters,
    /// For each word, the states that hold it, in order.
    seating: Vec<SmallVec<[(State, Tables); 1]>>,
    totals: Vec<u32>,
    /// Counts tables.
    choices: Counts,
    changes: Vec<(Word, State, SeatChange)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Hyperparameters {
    discount: f64,
    concentration: f64,
    strengths: [f64; LEVELS],
}

#[derive(Serialize, Deserialize)]
struct SavedSpelling {
    hyperparameters: Hyperparameters,
    /// By word, and within a word by state.
    table_sizes: Vec<u32>,
}

impl Hyperparameters {
    fn process(&self) -> PitmanYor {
        PitmanYor { discount: self.discount, strength: self.concentration }
    }
}

impl SpellingEmission {
    pub fn new(corpus: &Corpus) -> Self {
        let lexicon = Lexicon::new(corpus);
        Self {
            words: corpus.words().collect(),
            hyper: Hyperparameters { discount: 0.5, concentration: 1.0, strengths: [10.0; LEVELS] },
            seating: vec![SmallVec::new(); lexicon.spellings.len()],
            totals: Vec::new(),
            choices: Counts::new(&lexicon.tree),
            changes: Vec::new(),
            lexicon,
        }
    }

    /// The weight of the tables that serve a word.
    fn joining_in(&self, word: usize, state: State) -> f64 {
        self.seating[word]
            .iter()
            .find(|held| held.0 == state)
            .map_or(0.0, |held| held.1.joining(self.hyper.discount))
    }

    /// The weight of a new table, whatever its word.
    fn opening(&self, state: usize) -> f64 {
        self.hyper.process().opening(self.choices.get(ROOT, state))
    }

    /// The same for one word, but for the letters that all states spell alike.
    fn opening_for(&self, spelling: &Spelling, state: usize) -> f64 {
        self.opening(state) * self.choices.probability(&spelling.path, &self.hyper.strengths, state)
    }

    fn all_weight(&self, state: usize) -> f64 {
        self.hyper.concentration + f64::from(self.totals.get(state).copied().unwrap_or(0))
    }

    fn log_word(&self, spelling: &Spelling, joining: f64, opening: f64, state: usize) -> f64 {
        if joining > 0.0 {
            ((joining + opening * spelling.log_rest.exp()) / self.all_weight(state)).ln()
        } else {
            // The letters of a long word are too improbable for a plain number.
            (opening / self.all_weight(state)).ln() + spelling.log_rest
        }
    }

    /// Changes the tables of a word in a state, and the counts that follow from them.
    fn reseat<T>(&mut self, word: Word, state: State, change: impl FnOnce(&mut Tables) -> T) -> T {
        let holders = &mut self.seating[word.index()];
        let place = holders.binary_search_by_key(&state, |held| held.0).unwrap_or_else(|place| {
            holders.insert(place, (state, Tables::default()));
            place
        });
        let tables = &mut holders[place].1;
        let (customers, count) = (tables.customers(), tables.sizes().len());
        let outcome = change(tables);
        self.totals.resize(self.totals.len().max(state.index() + 1), 0);
        self.totals[state.index()] = self.totals[state.index()] + tables.customers() - customers;
        let gain = tables.sizes().len() as i32 - count as i32;
        if gain != 0 {
            self.choices.shift(&self.lexicon.spellings[word.index()].path, state.index(), gain);
        }
        if tables.customers() == 0 {
            holders.remove(place);
        }
        outcome
    }

    fn table_sizes(&self) -> impl Iterator<Item = u32> {
        self.seating.iter().flatten().flat_map(|held| held.1.sizes()).copied()
    }

    fn whole_seating(&self) -> Seating {
        let mut seating = Seating::default();
        self.table_sizes().for_each(|size| seating.add_table(size));
        for (&total, &tables) in self.totals.iter().zip(self.choices.row(ROOT)) {
            seating.add_restaurant(total, tables as u32);
        }
        seating
    }

    fn resampled(&self, random: &mut Random) -> Hyperparameters {
        let PitmanYor { discount, strength: concentration } = self.hyper.process().resampled(
            &self.whole_seating(),
            |value| -value / MEAN_CONCENTRATION,
            random,
        );
        let mut strengths = self.hyper.strengths;
        for (strength, branches) in strengths.iter_mut().zip(&self.lexicon.branches) {
            let likelihood = self.choices.likelihood(branches);
            *strength =
                slice_sample_positive(*strength, |value| likelihood(value) - value / MEAN_STRENGTH, random);
        }
        Hyperparameters { discount, concentration, strengths }
    }
}

impl Emission for SpellingEmission {
    fn log_predictive(&self, step: usize, state: State) -> f64 {
        let word = self.words[step].index();
        let spelling = &self.lexicon.spellings[word];
        let opening = self.opening_for(spelling, state.index());
        self.log_word(spelling, self.joining_in(word, state), opening, state.index())
    }

    fn weights(&self, step: usize, weights: &mut [f64]) {
        let word = self.words[step].index();
        let (spelling, holders) = (&self.lexicon.spellings[word], &self.seating[word]);
        let holders = &holders[..holders.partition_point(|held| held.0.index() < weights.len())];
        let rest = if holders.is_empty() { 1.0 } else { spelling.log_rest.exp() };
        self.choices.probabilities(&spelling.path, &self.hyper.strengths, weights);
        for (state, weight) in weights.iter_mut().enumerate() {
            *weight *= rest * self.opening(state) / self.all_weight(state);
        }
        for (state, tables) in holders {
            weights[state.index()] += tables.joining(self.hyper.discount) / self.all_weight(state.index());
        }
    }

    fn add(&mut self, step: usize, state: State, random: &mut Random) -> f64 {
        let (word, discount) = (self.words[step], self.hyper.discount);
        let spelling = &self.lexicon.spellings[word.index()];
        let opening = self.opening_for(spelling, state.index());
        let before = self.log_word(spelling, self.joining_in(word.index(), state), opening, state.index());
        let opening = opening * spelling.log_rest.exp();
        let change = self.reseat(word, state, |tables| tables.join(discount, opening, random));
        self.changes.push((word, state, change));
        before
    }

    fn remove(&mut self, step: usize, state: State, random: &mut Random) -> f64 {
        let word = self.words[step];
        let change = self.reseat(word, state, |tables| tables.leave(random));
        self.changes.push((word, state, change));
        self.log_predictive(step, state)
    }

    fn commit(&mut self) {
        self.changes.clear();
    }

    fn roll_back(&mut self) {
        while let Some((word, state, change)) = self.changes.pop() {
            self.reseat(word, state, |tables| tables.undo(change));
        }
    }

    fn finish_sweep(&mut self, _: &[State], resample: bool, random: &mut Random) {
        if resample {
            self.hyper = self.resampled(random);
        }
    }

    /// The seating has no closed sum, so this is the probability of the words together with it.
    fn log_probability(&self) -> f64 {
        let levels = self.lexicon.branches.iter().zip(self.hyper.strengths);
        let choices = levels.map(|(branches, strength)| self.choices.likelihood(branches)(strength));
        let rests = self.seating.iter().zip(&self.lexicon.spellings).map(|(holders, spelling)| {
            holders.iter().map(|held| held.1.sizes().len()).sum::<usize>() as f64 * spelling.log_rest
        });
        self.hyper.process().log_probability(&self.whole_seating()) + choices.chain(rests).sum::<f64>()
    }

    fn save(&self) -> Result<Vec<u8>> {
        let saved = SavedSpelling { hyperparameters: self.hyper, table_sizes: self.table_sizes().collect() };
        Ok(rmp_serde::to_vec_named(&saved)?)
    }

    fn restore(&mut self, states: &[State], saved: &[u8]) -> Result<()> {
        const MISFIT: &str =
            "the checkpoint does not fit these words; put back the data that the run began with";
        let SavedSpelling { hyperparameters, table_sizes } = rmp_serde::from_slice(saved)?;
        let Hyperparameters { discount, concentration, strengths } = hyperparameters;
        ensure!(
            discount < 1.0 && [discount, concentration].into_iter().chain(strengths).all(is_weight),
            IMPOSSIBLE
        );
        self.seating.fill(SmallVec::new());
        (self.hyper, self.choices) = (hyperparameters, Counts::new(&self.lexicon.tree));
        (self.totals, self.changes) = (Vec::new(), Vec::new());
        let mut tokens: Vec<(Word, State)> = self.words.iter().copied().zip(states.iter().copied()).collect();
        tokens.sort_unstable();
        let mut sizes = table_sizes.as_slice();
        for alike in tokens.chunk_by(PartialEq::eq) {
            let (mut count, mut seated) = (0, 0);
            while seated < alike.len() && sizes.get(count).is_some_and(|&size| size > 0) {
                (count, seated) = (count + 1, seated + sizes[count] as usize);
            }
            ensure!(seated == alike.len(), MISFIT);
            self.reseat(alike[0].0, alike[0].1, |tables| *tables = Tables::from_sizes(&sizes[..count]));
            sizes = &sizes[count..];
        }
        ensure!(sizes.is_empty(), MISFIT);
        Ok(())
    }
}

impl Predictive for SpellingEmission {
    fn reader<'a>(&'a self, data: &'a Observations) -> Result<Box<Reader<'a>>> {
        let corpus = words_of(data)?;
        let look_up = |word| (self.lexicon.vocabulary.find(word), self.lexicon.spelling(word));
        let entries: Vec<_> = corpus.vocabulary().map(look_up).collect();
        let words: Vec<Word> = corpus.words().collect();
        Ok(Box::new(move |step, row| {
            let (known, spelling) = &entries[words[step].index()];
            self.choices.probabilities(&spelling.path, &self.hyper.strengths, row);
            for (state, value) in row.iter_mut().enumerate() {
                let joining = known.map_or(0.0, |word| self.joining_in(word as usize, State::new(state)));
                *value = self.log_word(spelling, joining, self.opening(state) * *value, state);
            }
        }))
    }

    fn draw(&self, state: State, random: &mut Random) -> Observation {
        let known = (0..self.seating.len()).map(|word| self.joining_in(word, state));
        Observation::Word(match pick(known.chain([self.opening(state.index())]), random) {
            word if word < self.seating.len() => self.lexicon.vocabulary.name(word as u32).into(),
            _ => self.lexicon.draw(&self.choices, &self.hyper.strengths, state.index(), random),
        })
    }

    fn portraits(&self, count: usize) -> Vec<Portrait> {
        let held = self.lexicon.vocabulary.iter().zip(&self.seating).flat_map(|(word, holders)| {
            holders.iter().map(move |(state, tables)| (state.index(), word, tables.customers()))
        });
        portraits(held, count)
    }
}
