//! A corpus as the engines want it: in a grammar's terminals, sorted by length, duplicates merged.

use crate::data::Corpus;
use crate::grammar::{Grammar, Terminal};

/// The terminal that stands for every word that the grammar does not have.
pub const UNKNOWN_WORD: &str = "<unk>";

#[derive(Clone, Debug)]
pub(super) struct Sentence {
    pub tokens: Box<[Terminal]>,
    pub copies: f64,
}

#[derive(Clone, Debug)]
pub struct Sentences {
    distinct: Vec<Sentence>,
    /// For each sequence of the corpus, its place in `distinct`; none if it has an unknown word.
    places: Vec<Option<usize>>,
    /// The line of the longest sentence, for messages.
    longest_line: usize,
}

pub fn terminal_for(grammar: &Grammar, word: &str) -> Option<Terminal> {
    grammar.find_terminal(word).or_else(|| grammar.find_terminal(UNKNOWN_WORD))
}

impl Sentences {
    pub fn new(grammar: &Grammar, corpus: &Corpus) -> Self {
        let terminals: Vec<Option<Terminal>> =
            corpus.vocabulary().map(|word| terminal_for(grammar, word)).collect();
        let mut known: Vec<(Box<[Terminal]>, usize)> = Vec::new();
        for (index, sequence) in corpus.sequences().iter().enumerate() {
            let tokens: Option<_> = sequence.words.iter().map(|word| terminals[word.index()]).collect();
            known.extend(tokens.map(|tokens| (tokens, index)));
        }
        known.sort_by(|(first, _), (second, _)| (first.len(), first).cmp(&(second.len(), second)));
        let longest_line = known.last().map_or(0, |(_, index)| corpus.sequences()[*index].line);
        let mut distinct: Vec<Sentence> = Vec::new();
        let mut places = vec![None; corpus.sequences().len()];
        for (tokens, index) in known {
            match distinct.last_mut() {
                Some(last) if last.tokens == tokens => last.copies += 1.0,
                _ => distinct.push(Sentence { tokens, copies: 1.0 }),
            }
            places[index] = Some(distinct.len() - 1);
        }
        Self { distinct, places, longest_line }
    }

    pub(super) fn distinct(&self) -> &[Sentence] {
        &self.distinct
    }

    /// The tokens of the sequence at `index` of the corpus; none if it has an unknown word.
    pub fn tokens(&self, index: usize) -> Option<&[Terminal]> {
        Some(&self.distinct[self.places[index]?].tokens)
    }

    /// The length and the line of the longest sentence.
    pub(super) fn longest(&self) -> (usize, usize) {
        (self.distinct.last().map_or(0, |sentence| sentence.tokens.len()), self.longest_line)
    }

    /// Turns one result for each distinct sentence into one for each sequence of the corpus.
    pub(super) fn in_corpus_order<T: Clone>(&self, results: &[T], unknown: T) -> Vec<T> {
        self.places.iter().map(|place| place.map_or(&unknown, |place| &results[place]).clone()).collect()
    }
}
