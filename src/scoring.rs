//! What a grammar makes of each sequence of a corpus, for the command line, the workbench and the library.

use rayon::prelude::*;

use crate::data::{Corpus, Sequence, Tree};
use crate::grammar::{Grammar, Terminal};
use crate::infer::{
    Counter, Engine, EngineChoice, EngineError, Model, ParseCount, Parser, Sentences, terminal_for,
};
use crate::memory::Bytes;

/// What a grammar makes of one sequence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// Where the sequence stands in its text, from 1.
    pub line: usize,
    /// Its length.
    pub tokens: usize,
    /// The natural logarithm of its probability, summed over all parses. Minus infinity if it has none.
    pub log_probability: f64,
    /// Why it has no parse, in words.
    pub reason: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parse {
    pub tree: Tree,
    pub log_probability: f64,
}

/// A grammar compiled for a corpus. Each question gives one answer for each sequence, in order.
pub struct Scorer<'a> {
    grammar: &'a Grammar,
    corpus: &'a Corpus,
    sentences: Sentences,
    engine: Engine,
}

impl<'a> Scorer<'a> {
    pub fn new(
        grammar: &'a Grammar,
        corpus: &'a Corpus,
        choice: EngineChoice,
        limit: Bytes,
    ) -> Result<Self, EngineError> {
        let sentences = Sentences::new(grammar, corpus);
        let engine = Engine::new(grammar, choice, &[&sentences], limit)?;
        Ok(Self { grammar, corpus, sentences, engine })
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn scores(&self) -> Vec<Score> {
        let model = self.model();
        let log_probabilities = model.log_probabilities(&self.sentences);
        self.each(|index, sequence| Score {
            line: sequence.line,
            tokens: sequence.words.len(),
            log_probability: log_probabilities[index],
            reason: (log_probabilities[index] == f64::NEG_INFINITY)
                .then(|| model.why_no_parse(self.corpus, index).to_string()),
        })
    }

    /// At most `count` parses of each sequence, best first, or why there is none.
    pub fn parses(&self, count: usize) -> Vec<Result<Vec<Parse>, String>> {
        let (parser, model) = (Parser::new(&self.engine), self.model());
        self.each(|index, sequence| {
            let derivations =
                self.whole(sequence).map(|tokens| parser.best(&tokens, count)).unwrap_or_default();
            if derivations.is_empty() {
                return Err(model.why_no_parse(self.corpus, index).to_string());
            }
            let words = || sequence.words.iter().map(|&word| self.corpus.spelling(word));
            let parses = derivations.iter().map(|found| Parse {
                tree: self.grammar.tree(&found.rules, words()),
                log_probability: found.log_probability,
            });
            Ok(parses.collect())
        })
    }

    pub fn counts(&self) -> Vec<ParseCount> {
        let counter = Counter::new(&self.engine);
        self.each(|_, sequence| {
            self.whole(sequence).map_or(ParseCount::NONE, |tokens| counter.count(&tokens))
        })
    }

    /// In bits, for each token. Not finite from the first token that cannot follow.
    pub fn surprisals(&self) -> Result<Vec<Vec<f64>>, EngineError> {
        let model = self.model();
        let of_sequence = |_, sequence: &Sequence| {
            let mut bits = model.surprisals(&self.known_start(sequence))?;
            bits.push(if bits.iter().all(|bits| bits.is_finite()) { f64::INFINITY } else { f64::NAN });
            bits.resize(sequence.words.len(), f64::NAN);
            Ok(bits)
        };
        self.each(of_sequence).into_iter().collect()
    }

    fn model(&self) -> Model<'_> {
        self.engine.weigh(self.grammar.probabilities())
    }

    /// In parallel, on as many threads as fit in the memory limit.
    fn each<T: Send>(&self, answer: impl Fn(usize, &Sequence) -> T + Sync) -> Vec<T> {
        let sequences = self.corpus.sequences();
        let workers = self.engine.workers_that_fit(&self.sentences);
        let least =
            if workers < rayon::current_num_threads() { sequences.len().div_ceil(workers) } else { 1 };
        sequences
            .par_iter()
            .enumerate()
            .with_min_len(least)
            .map(|(index, sequence)| answer(index, sequence))
            .collect()
    }

    /// The tokens before the first unknown word.
    fn known_start(&self, sequence: &Sequence) -> Vec<Terminal> {
        sequence
            .words
            .iter()
            .map_while(|&word| terminal_for(self.grammar, self.corpus.spelling(word)))
            .collect()
    }

    fn whole(&self, sequence: &Sequence) -> Option<Vec<Terminal>> {
        Some(self.known_start(sequence)).filter(|tokens| tokens.len() == sequence.words.len())
    }
}
