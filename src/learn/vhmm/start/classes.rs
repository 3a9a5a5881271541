//! Word classes to start from.

use rand::RngExt;

use crate::data::Corpus;
use crate::learn::vhmm::history::State;
use crate::stats::Random;

/// A state for each step, the same for all tokens of a word.
pub fn word_classes(corpus: &Corpus, classes: usize, random: &mut Random) -> Vec<State> {
    let of_word: Vec<State> =
        corpus.vocabulary().map(|_| State::new(random.random_range(0..classes))).collect();
    corpus.sequences().iter().flat_map(|sequence| &sequence.words).map(|word| of_word[word.index()]).collect()
}
