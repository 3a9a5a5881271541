//! The probability of each sequence of a corpus, for the command line and the library alike.

use crate::data::{Corpus, Sequence};
use crate::grammar::Grammar;
use crate::infer::{Engine, EngineChoice, EngineError, Sentences};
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

pub fn score(
    grammar: &Grammar,
    corpus: &Corpus,
    choice: EngineChoice,
    limit: Bytes,
) -> Result<Vec<Score>, EngineError> {
    let sentences = Sentences::new(grammar, corpus);
    let engine = Engine::new(grammar, choice, &[&sentences], limit)?;
    let model = engine.weigh(grammar.probabilities());
    let score = |(index, (sequence, log_probability)): (usize, (&Sequence, f64))| Score {
        line: sequence.line,
        tokens: sequence.words.len(),
        log_probability,
        reason: (log_probability == f64::NEG_INFINITY).then(|| model.why_no_parse(corpus, index).to_string()),
    };
    Ok(corpus.sequences().iter().zip(model.log_probabilities(&sentences)).enumerate().map(score).collect())
}
