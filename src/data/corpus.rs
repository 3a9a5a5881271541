//! Sequences of symbols, whatever file they came from.

use crate::names::{Names, index_type};

index_type!(
    /// A token's place in the vocabulary of its corpus.
    Word
);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// The line of the file where it starts, from 1.
    pub line: usize,
    pub words: Vec<Word>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Corpus {
    vocabulary: Names,
    sequences: Vec<Sequence>,
}

impl Corpus {
    pub fn push(&mut self, line: usize, tokens: impl IntoIterator<Item = impl AsRef<str>>) {
        let intern = |token: _| Word::new(self.vocabulary.intern(AsRef::as_ref(&token)) as usize);
        let words = tokens.into_iter().map(intern).collect();
        self.sequences.push(Sequence { line, words });
    }

    pub fn sequences(&self) -> &[Sequence] {
        &self.sequences
    }

    /// Those of all sequences, in one row.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        self.sequences.iter().flat_map(|sequence| sequence.words.iter().copied())
    }

    /// Each distinct token, in the order of [`Word::index`].
    pub fn vocabulary(&self) -> impl ExactSizeIterator<Item = &str> {
        self.vocabulary.iter()
    }

    /// The vocabulary, for looking words up.
    pub fn names(&self) -> &Names {
        &self.vocabulary
    }

    pub fn spelling(&self, word: Word) -> &str {
        self.vocabulary.name(word.index() as u32)
    }
}
