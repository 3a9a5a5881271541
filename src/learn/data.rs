//! The sentences that count, for every learner of a grammar.

use anyhow::{bail, ensure};

use super::{Input, Notice, notice};
use crate::data::Corpus;
use crate::infer::Sentences;

/// A corpus, and which of its sequences count. That is settled once, so that rows can be compared.
pub(super) struct Data {
    pub sentences: Sentences,
    pub counted: Vec<usize>,
}

impl Data {
    pub fn total(&self, log_probabilities: &[f64]) -> f64 {
        self.counted.iter().map(|&index| log_probabilities[index]).sum()
    }
}

/// The sequences that have a parse. The others go into `notices`; it is an error if that is all of them.
pub(super) fn parsable(
    input: Input,
    corpus: &Corpus,
    log_probabilities: &[f64],
    reason: impl Fn(usize) -> String,
    notices: &mut Vec<Notice>,
) -> anyhow::Result<Vec<usize>> {
    let file = if input == Input::Holdout { "the held-out data" } else { "the corpus" };
    ensure!(!log_probabilities.is_empty(), "{file} has no sentences; write one on each line");
    let (parsed, left_out): (Vec<usize>, Vec<usize>) =
        (0..log_probabilities.len()).partition(|&index| log_probabilities[index].is_finite());
    if parsed.is_empty() {
        bail!(
            "no sentence of {file} has a parse (line {}: {}); check that the grammar's terminals are its \
             tokens, or use --chars if each character is one",
            corpus.sequences()[0].line,
            reason(0)
        );
    }
    notices.extend(notice::left_out(input, corpus, &left_out, reason));
    Ok(parsed)
}
