//! Moves all the tokens that a word has in one state to a state where it has none.
//!
//! One token at a time, a word would have to pass through being split between two states, which its
//! other tokens make very unlikely.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Sampler;
use super::edit::Touched;
use crate::data::Word;
use crate::learn::vhmm::emission::Emission;
use crate::learn::vhmm::history::{History, State};
use crate::stats::pick;

/// The share of all tokens that a sweep tries to move, at most.
const EFFORT: f64 = 0.1;
/// A word with more tokens is tried less often, in proportion.
const TOKENS_AT_FULL_EFFORT: f64 = 10.0;
/// How many tokens' neighbours guide the choice of the new state.
const GUIDING_TOKENS: usize = 4;

pub struct WordTypes {
    /// For each word, its steps in order.
    steps: Vec<Vec<usize>>,
    words: Vec<Word>,
}

impl WordTypes {
    pub fn new(words: &[Word]) -> Self {
        let mut steps = vec![Vec::new(); words.iter().max().map_or(0, |last| last.index() + 1)];
        words.iter().enumerate().for_each(|(step, word)| steps[word.index()].push(step));
        Self { steps, words: words.to_vec() }
    }

    /// The steps with the same word as `step`, itself included.
    pub(super) fn like(&self, step: usize) -> &[usize] {
        &self.steps[self.words[step].index()]
    }
}

impl<E: Emission + ?Sized> Sampler<E> {
    pub(super) fn move_word_types(&mut self) {
        let design = self.design.clone();

        for steps in design.word_types.iter().flat_map(|types| &types.steps).filter(|steps| steps.len() > 1) {
            if self.random.random_bool(EFFORT * (TOKENS_AT_FULL_EFFORT / steps.len() as f64).min(1.0)) {
                self.move_word_type(steps);
            }
        }
    }

    pub(super) fn move_word_type(&mut self, steps: &[usize]) {
        let Some(from) = steps.choose(&mut self.random).map(|&step| self.states[step]) else { return };
        let touched = self.touched_by(steps.iter().copied().filter(|&step| self.states[step] == from));
        let old = self.remove_all(&touched);
        let mut weights = self.destinations(&touched);
        for &step in steps.iter().filter(|&&step| self.states[step] != from) {
            weights[self.states[step].index()] = 0.0;
        }
        // A state is neither made nor emptied here, since the way back would be missing.
        let staying = weights[from.index()];
        let to =
            if staying > 0.0 { State::new(pick(weights.iter().copied(), &mut self.random)) } else { from };
        if to == from {
            return self.abandon(&touched);
        }
        touched.iter().filter(|touched| touched.is_free).for_each(|touched| self.states[touched.step] = to);
        let new = self.add_all(&touched);
        self.decide(&touched, new - old + (staying / weights[to.index()]).ln());
    }

    /// How well each state in use suits the word and its neighbours, whatever state the word had.
    fn destinations(&self, touched: &[Touched]) -> Vec<f64> {
        let states: Vec<State> = (0..self.sizes.len()).map(State::new).collect();
        let mut weights = vec![0.0; states.len() + 1];
        self.emission.weights(touched[0].step, &mut weights);
        let mut entering = vec![0.0; states.len()];
        let order = self.transitions.orders.highest.min(1);
        let is_free = |index: usize, step: usize| {
            touched.get(index).is_some_and(|other| other.step == step && other.is_free)
        };
        for (index, token) in
            touched.iter().enumerate().filter(|(_, touched)| touched.is_free).take(GUIDING_TOKENS)
        {
            if index == 0 || !is_free(index - 1, token.step - 1) {
                self.transitions.at_order(self.history(token), order, &states, &mut entering);
                weights.iter_mut().zip(&entering).for_each(|(weight, entering)| *weight *= entering);
            }
            if let Some(next) = touched.get(index + 1).filter(|next| !next.is_free) {
                for (weight, &state) in weights.iter_mut().zip(&states) {
                    let mut leaving = [0.0];
                    self.transitions.at_order(History::EMPTY.then(state), order, &[next.state], &mut leaving);
                    *weight *= leaving[0];
                }
            }
        }
        weights.iter().zip(&self.sizes).map(|(&weight, &size)| if size > 0 { weight } else { 0.0 }).collect()
    }
}
