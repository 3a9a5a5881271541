//! The probability of each sequence of a corpus, for the command line and the library alike.

use crate::data::{Corpus, Sequence};
use crate::grammar::Grammar;
use crate::infer::{Engine, EngineChoice, EngineError, EngineKind, Sentences};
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

pub struct Scored {
    pub scores: Vec<Score>,
    /// Which engine did the work, and why.
    pub engine: String,
}

pub fn score(
    grammar: &Grammar,
    corpus: &Corpus,
    choice: EngineChoice,
    limit: Bytes,
) -> Result<Scored, EngineError> {
    let sentences = Sentences::new(grammar, corpus);
    let engine = Engine::new(grammar, choice, &[&sentences], limit)?;
    let model = engine.weigh(grammar.probabilities());
    let score = |(index, (sequence, log_probability)): (usize, (&Sequence, f64))| Score {
        line: sequence.line,
        tokens: sequence.words.len(),
        log_probability,
        reason: (log_probability == f64::NEG_INFINITY).then(|| model.why_no_parse(corpus, index).to_string()),
    };
    let scores = corpus.sequences().iter().zip(model.log_probabilities(&sentences)).enumerate().map(score);
    let kind = if engine.kind() == EngineKind::Linear { "linear" } else { "chart" };
    Ok(Scored { scores: scores.collect(), engine: format!("the {kind} engine, because {}", engine.reason()) })
}
