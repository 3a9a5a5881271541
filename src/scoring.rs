//! What a grammar makes of each sequence of a corpus, for the command line, the workbench and the library.

use std::ops::Range;

use rayon::prelude::*;

use crate::data::{Corpus, Sequence, Tree};
use crate::grammar::{Grammar, Terminal};
use crate::infer::{
    Counter, Engine, EngineChoice, EngineError, Model, ParseCount, Parser, Sentences, terminal_for,
};
use crate::memory::Bytes;

/// With the nodes above it.
const BYTES_OF_A_PARSED_TOKEN: u64 = 200;
const BYTES_OF_A_BATCH: u64 = 64 << 20;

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

    /// At most `count` parses of each sequence, best first, or why there is none. They are found in batches,
    /// since all trees together can be far larger than the corpus.
    pub fn parses(
        &self,
        count: usize,
    ) -> Result<impl Iterator<Item = Result<Vec<Parse>, String>>, EngineError> {
        let sequences = self.corpus.sequences();
        let longest = sequences.iter().map(|sequence| sequence.words.len()).max().unwrap_or(0);
        let needed = Bytes((count as u64).saturating_mul((longest as u64 + 1) * BYTES_OF_A_PARSED_TOKEN));
        if count > 1 && needed > self.engine.limit() {
            return Err(EngineError::TooLarge(format!(
                "{count} trees of {longest} tokens need about {needed}, over the limit of {}; lower --best, or raise --max-memory",
                self.engine.limit()
            )));
        }
        let for_all_threads =
            rayon::current_num_threads().min((self.engine.limit().0 / needed.0.max(1)) as usize);
        let batch = ((BYTES_OF_A_BATCH / needed.0.max(1)) as usize).max(for_all_threads).max(1);
        let (parser, model) = (Parser::new(&self.engine), self.model());
        let parse = move |index, sequence: &Sequence| {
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
        };
        Ok((0..sequences.len())
            .step_by(batch)
            .flat_map(move |first| self.each_of(first..sequences.len().min(first + batch), &parse)))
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

    fn each<T: Send>(&self, answer: impl Fn(usize, &Sequence) -> T + Sync) -> Vec<T> {
        self.each_of(0..self.corpus.sequences().len(), answer)
    }

    /// In parallel, on as many threads as fit in the memory limit.
    fn each_of<T: Send>(
        &self,
        indices: Range<usize>,
        answer: impl Fn(usize, &Sequence) -> T + Sync,
    ) -> Vec<T> {
        let sequences = &self.corpus.sequences()[indices.clone()];
        let workers = self.engine.workers_that_fit(&self.sentences);
        let least =
            if workers < rayon::current_num_threads() { sequences.len().div_ceil(workers) } else { 1 };
        sequences
            .par_iter()
            .zip(indices)
            .with_min_len(least)
            .map(|(sequence, index)| answer(index, sequence))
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
