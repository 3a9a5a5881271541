//! A session of `train tig`, and the sentences that it is given.

use std::path::Path;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::{ModelAndData, refuse_grammar_flags, session_of};
use crate::cli::Context;
use crate::data::{Corpus, clean_treebank, looks_like_treebank};
use crate::input::Source;
use crate::learn::tig::Using;
use crate::session::{Method, Session, TrainedTig};
use crate::text::counted;

/// Enough that threads seldom wait for a batch's longest sentence, and few enough that output flows.
const BATCH_FOR_A_THREAD: usize = 32;

pub fn session(model: &Path) -> Result<Option<Session>> {
    session_of(model, Method::is_tig)
}

/// Without a chain, all of them.
pub fn load(session: &Session, chain: Option<usize>, using: Using, context: &Context) -> Result<TrainedTig> {
    let trained = session.trained_tig(&session.treebank(context.max_memory)?, chain, using)?;
    trained.warnings.iter().for_each(|warning| context.warn(warning));
    let sweeps = trained.chains.iter().map(|&(_, sweep)| sweep);
    let (least, most) = (sweeps.clone().min().unwrap_or(0), sweeps.max().unwrap_or(0));
    let chains = match trained.chains[..] {
        [(chain, _)] => format!("chain {chain}"),
        _ => counted(trained.chains.len(), "chain"),
    };
    let sweeps = if least == most { format!("sweep {most}") } else { format!("sweeps {least} to {most}") };
    context.note(format_args!("the grammar of {chains} after {sweeps}"));
    Ok(trained)
}

pub struct Sentences {
    corpus: Corpus,
    /// What messages call them.
    pub name: String,
}

impl Sentences {
    /// Of a treebank it takes the words, and a tree's number stands for its line.
    pub fn read(input: &ModelAndData, session: &Session, context: &Context) -> Result<Self> {
        let ModelAndData { data, grammar, text, .. } = input;
        refuse_grammar_flags(session, &grammar.given())?;
        let source = Source::open(data, context.reading)?;
        let options = text.options();
        if context.reading.data.is_some() || !looks_like_treebank(&source.text) {
            let (corpus, diagnostics) = source.corpus(options)?;
            context.note(source.render(&diagnostics));
            return Ok(Self { corpus, name: source.name });
        }
        context.note(format_args!(
            "taking the words of the trees in {}; --format text reads its lines",
            source.name
        ));
        ensure!(!text.chars, "a treebank has its own tokens; leave out --chars");
        let (trees, diagnostics) = source.trees()?;
        context.note(source.render(&diagnostics));
        let mut corpus = Corpus::default();
        for (number, tree) in (1..).zip(clean_treebank(trees, session.settings().cleaning).trees) {
            corpus.push(number, tree.tokens().map(|word| options.normalised(word)));
        }
        Ok(Self { corpus, name: source.name })
    }

    /// In order, a batch at a time, each done in parallel. `work` is given a sentence's line and words.
    pub fn in_batches<T: Send>(
        &self,
        work: impl Fn(usize, &[&str]) -> T + Sync,
    ) -> impl Iterator<Item = Vec<T>> {
        self.corpus.sequences().chunks(BATCH_FOR_A_THREAD * rayon::current_num_threads()).map(move |batch| {
            let results = batch.par_iter().with_max_len(1).map(|sequence| {
                let words: Vec<_> = sequence.words.iter().map(|&word| self.corpus.spelling(word)).collect();
                work(sequence.line, &words)
            });
            results.collect()
        })
    }
}
