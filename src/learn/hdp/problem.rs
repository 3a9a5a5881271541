//! What all chains of a run share.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::HdpSettings;
use super::layout::Layout;
use crate::data::Corpus;
use crate::infer::{EngineChoice, UNKNOWN_WORD};
use crate::learn::trees::TreeData;
use crate::memory::Bytes;

/// For the grammar and its compiled form, and for each chain's counts and proposals.
const SHARED_BYTES_OF_A_RULE: u64 = 600;
const OWN_BYTES_OF_A_RULE: u64 = 200;

pub struct HdpProblem {
    pub data: TreeData,
    pub(super) settings: HdpSettings,
    pub(super) layout: Layout,
    /// The terminals, in their order.
    pub(super) words: Vec<String>,
}

impl HdpProblem {
    /// `at_once` is how many chains will be in memory together.
    pub fn new(
        settings: &HdpSettings,
        corpus: Corpus,
        holdout: Option<&Corpus>,
        at_once: usize,
        limit: Bytes,
    ) -> Result<Arc<Self>> {
        settings.validate()?;
        let known = corpus.vocabulary().filter(|&word| word != UNKNOWN_WORD);
        let words: Vec<String> = known.chain([UNKNOWN_WORD]).map(str::to_owned).collect();
        let layout = Layout { symbols: settings.symbols, words: words.len() };
        let needed =
            Bytes(layout.rules() as u64 * (SHARED_BYTES_OF_A_RULE + at_once as u64 * OWN_BYTES_OF_A_RULE));
        ensure!(
            needed <= limit,
            "{} symbols and {} words make {} rules, which need about {needed}, over the limit of {limit}; \
             lower --symbols, or raise --max-memory",
            layout.symbols,
            layout.words,
            layout.rules()
        );
        let grammar = layout.grammar(&words);
        let data = TreeData::new(grammar, corpus, holdout, settings.sampler, EngineChoice::Chart, limit)?;
        Ok(Arc::new(Self { data, settings: settings.clone(), layout, words }))
    }

    /// As a phrase.
    pub fn describe(&self) -> String {
        format!("the chart engine, on the {} rules of {} symbols", self.layout.rules(), self.layout.symbols)
    }
}
