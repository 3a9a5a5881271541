//! What all chains of a run share: the compiled grammar, and the sentences that have a parse.

use anyhow::{Result, ensure};

use super::Sampler;
use crate::data::{Corpus, Tree};
use crate::grammar::{Grammar, RuleId, Terminal};
use crate::infer::{Engine, EngineChoice, Sentences};
use crate::learn::data::{Data, parsable};
use crate::learn::{Input, Notice};
use crate::memory::Bytes;

/// Its rules in a derivation, and in the copies that are saved and published.
const BYTES_OF_A_TOKEN: u64 = 56;

pub struct TreeData {
    pub grammar: Grammar,
    pub sampler: Sampler,
    pub(super) engine: Engine,
    corpus: Corpus,
    training: Data,
    pub(super) holdout: Option<Data>,
    notices: Vec<Notice>,
}

impl TreeData {
    /// Every rule that the prior allows must have a positive probability in `grammar`.
    pub fn new(
        grammar: Grammar,
        corpus: Corpus,
        holdout: Option<&Corpus>,
        sampler: Sampler,
        choice: EngineChoice,
        limit: Bytes,
    ) -> Result<Self> {
        ensure!(
            !sampler.is_sliced() || choice != EngineChoice::Linear,
            "a sliced sampler cuts the chart at its split positions, and the linear engine has none; \
             leave out --engine linear, or use --sampler mh or gibbs"
        );
        let tokens: u64 = corpus.sequences().iter().map(|sequence| sequence.words.len() as u64).sum();
        let needed = Bytes(tokens * BYTES_OF_A_TOKEN);
        ensure!(
            needed <= limit,
            "the trees of {tokens} tokens need about {needed} in each chain, over the limit of {limit}; \
             train on a part of the corpus, or raise --max-memory"
        );
        let choice = if sampler.is_sliced() { EngineChoice::Chart } else { choice };
        let sentences = Sentences::new(&grammar, &corpus);
        let held_out = holdout.map(|corpus| Sentences::new(&grammar, corpus));
        let workload: Vec<&Sentences> = std::iter::once(&sentences).chain(&held_out).collect();
        let engine = Engine::new(&grammar, choice, &workload, limit)?;

        let (model, mut notices) = (engine.weigh(grammar.probabilities()), Vec::new());
        let mut settle = |input, corpus: &Corpus, sentences: Sentences| {
            let reason = |index| model.why_no_parse(corpus, index).to_string();
            let counted = parsable(input, corpus, &model.log_probabilities(&sentences), reason, &mut notices);
            counted.map(|counted| Data { sentences, counted })
        };
        let training = settle(Input::Corpus, &corpus, sentences)?;
        let holdout =
            holdout.zip(held_out).map(|(corpus, held_out)| settle(Input::Holdout, corpus, held_out));
        let holdout = holdout.transpose()?;
        drop(model);
        Ok(Self { grammar, sampler, engine, corpus, training, holdout, notices })
    }

    /// Which engine does the work and why, as a phrase.
    pub fn describe_engine(&self) -> String {
        match self.sampler.is_sliced() {
            true => "the chart engine, because a sliced sampler needs it".to_owned(),
            false => self.engine.describe(),
        }
    }

    /// What the user should know before the run starts.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The trace columns whose values [`super::Run::record`] gives.
    pub fn columns(&self) -> Vec<&'static str> {
        self.holdout.iter().map(|_| "holdout_log_likelihood").chain(["acceptance"]).collect()
    }

    /// Those that have a parse.
    pub fn sentences(&self) -> Vec<&[Terminal]> {
        self.training.counted.iter().filter_map(|&index| self.training.sentences.tokens(index)).collect()
    }

    /// From a derivation for each of [`Self::sentences`], the line and the tree of each sentence of the corpus.
    pub(super) fn trees(&self, derivations: &[Vec<RuleId>]) -> impl Iterator<Item = (usize, Tree)> {
        let mut drawn = self.training.counted.iter().zip(derivations).peekable();
        self.corpus.sequences().iter().enumerate().map(move |(index, sequence)| {
            let rules = drawn.next_if(|(counted, _)| **counted == index).map_or(&[][..], |(_, rules)| rules);
            let words = sequence.words.iter().map(|&word| self.corpus.spelling(word));
            (sequence.line, self.grammar.tree(rules, words))
        })
    }
}
