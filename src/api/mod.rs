//! The library's face. It is promised for good, so it wraps the inner types and shows none of them.

mod check;
#[cfg(test)]
mod tests;
mod train;

pub use crate::scoring::Score;
pub use check::{Check, Soundness};
pub use train::{EmOptions, Training};

use std::fmt;

use crate::data::{self, TextOptions};
use crate::grammar::{self, write_pcfg};
use crate::infer::EngineChoice;
use crate::input::Source;
use crate::learn::{Input, Notice};
use crate::memory::Bytes;
use crate::scoring::Scorer;
use crate::text::composed;

/// A probabilistic context-free grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    inner: grammar::Grammar,
    warnings: Vec<String>,
}

/// Sequences of tokens.
#[derive(Clone, Debug)]
pub struct Corpus(data::Corpus);

/// One reading of a sequence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parse {
    /// In brackets, as `(S (A a) b)`. A bracket inside a token has a backslash before it.
    pub tree: String,
    /// The natural logarithm of the tree's probability.
    pub log_probability: f64,
}

/// Why something could not be done. `Display` gives the place, the cause and the cure, for people to read.
#[derive(Debug)]
pub struct Error(String);

impl Grammar {
    /// Reads the text of a `.pcfg` file, and normalises the weights of each head.
    ///
    /// # Errors
    /// If the text is not a grammar.
    pub fn from_pcfg(text: &str) -> Result<Self, Error> {
        let (inner, diagnostics) = Source::from_text("grammar", text).grammar(None).map_err(Error::new)?;
        let describe = |diagnostic| Notice { input: Input::Grammar, diagnostic }.to_string();
        Ok(Self { inner, warnings: diagnostics.into_iter().map(describe).collect() })
    }

    /// What looked wrong in the text, such as an undefined symbol; one line each, for people to read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The text of a `.pcfg` file: one rule a line, with all digits.
    pub fn to_pcfg(&self) -> String {
        write_pcfg(&self.inner)
    }

    /// One score for each sequence, in order. A sequence with no parse is a score, not an error.
    ///
    /// # Errors
    /// If the work would need more than half of the memory of the machine or container.
    pub fn score(&self, corpus: &Corpus) -> Result<Vec<Score>, Error> {
        Ok(self.scorer(corpus)?.scores())
    }

    /// For each sequence, in order, its `count` most probable trees, best first. There may be fewer, or none.
    ///
    /// # Errors
    /// As for [`Self::score`].
    pub fn parse(&self, corpus: &Corpus, count: usize) -> Result<Vec<Vec<Parse>>, Error> {
        let public = |parse: crate::scoring::Parse| Parse {
            tree: parse.tree.to_string(),
            log_probability: parse.log_probability,
        };
        let scorer = self.scorer(corpus)?;
        let found = scorer.parses(count).map_err(Error::new)?;
        Ok(found.map(|parses| parses.into_iter().flatten().map(public).collect()).collect())
    }

    fn scorer<'a>(&'a self, corpus: &'a Corpus) -> Result<Scorer<'a>, Error> {
        Scorer::new(&self.inner, &corpus.0, EngineChoice::Auto, Bytes::limit()).map_err(Error::new)
    }
}

impl Corpus {
    /// One sequence a line, split on white space. Blank lines are skipped.
    ///
    /// # Errors
    /// If the text has no sequence.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        let source = Source::from_text("corpus", text);
        Ok(Self(source.corpus(TextOptions::default()).map_err(Error::new)?.0))
    }

    /// Sequences that are already split; one may be empty. The first counts as line 1.
    pub fn from_sequences(
        sequences: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    ) -> Self {
        let mut corpus = data::Corpus::default();
        for (tokens, line) in sequences.into_iter().zip(1..) {
            // A grammar's terminals have their accents composed.
            corpus.push(line, tokens.into_iter().map(|token| composed(token.as_ref()).into_owned()));
        }
        Self(corpus)
    }
}

impl Error {
    fn new(cause: impl fmt::Display) -> Self {
        Self(format!("{cause:#}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
