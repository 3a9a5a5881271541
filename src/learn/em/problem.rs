//! The part of an EM run that never changes, prepared once for all chains.

use std::sync::Arc;

use anyhow::{bail, ensure};

use super::prior::Prior;
use super::{EmSettings, Input, Notice, notice, symmetry};
use crate::data::Corpus;
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::infer::{Engine, EngineChoice, Sentences};
use crate::memory::Bytes;

pub struct EmProblem {
    pub(super) grammar: Grammar,
    pub(super) settings: EmSettings,
    pub(super) engine: Engine,
    pub(super) training: Data,
    pub(super) holdout: Option<Data>,
    pub(super) unused: Vec<String>,
    notices: Vec<Notice>,
}

/// A corpus, and which of its sequences count. That is settled once, so that rows can be compared.
pub(super) struct Data {
    pub sentences: Sentences,
    counted: Vec<usize>,
}

impl EmProblem {
    /// Costs one E step. The rules that it finds in use are the same from every start and at every
    /// iteration, so it tells which sentences, rules and nonterminals will ever matter.
    pub fn new(
        grammar: Grammar,
        corpus: &Corpus,
        holdout: Option<&Corpus>,
        choice: EngineChoice,
        limit: Bytes,
        settings: &EmSettings,
        chains: usize,
    ) -> anyhow::Result<Arc<Self>> {
        let grammar = settings.trained(grammar, limit)?;
        let prior = settings.prior();
        // A prior gives weight to rules that start with none, which an engine would leave out.
        let support = grammar.with_probabilities(prior.support(&grammar));
        let sentences = Sentences::new(&grammar, corpus);
        let held_out = holdout.map(|corpus| Sentences::new(&grammar, corpus));
        let workload: Vec<&Sentences> = std::iter::once(&sentences).chain(&held_out).collect();
        let engine = Engine::new(&support, choice, &workload, limit)?;

        let widest = engine.weigh(support.probabilities());
        let first = widest.expectation(&sentences);
        let mut notices = Vec::new();
        let reason = |index| widest.why_no_parse(corpus, index).to_string();
        let counted = parsable(Input::Corpus, corpus, &first.log_probabilities, reason, &mut notices)?;
        let training = Data { sentences, counted };

        let holdout = holdout.zip(held_out).map(|(corpus, sentences)| {
            let updated = prior.update(&grammar, grammar.probabilities(), &first.rule_counts);
            let after = engine.weigh(&updated).log_probabilities(&sentences);
            let before = widest.log_probabilities(&sentences);
            let reason = |index: usize| match before[index].is_finite() {
                true => "it needs a rule that no training sentence uses".to_owned(),
                false => widest.why_no_parse(corpus, index).to_string(),
            };
            let counted = parsable(Input::Holdout, corpus, &after, reason, &mut notices);
            counted.map(|counted| Data { sentences, counted })
        });
        let holdout = holdout.transpose()?;

        let is_used = |rule: &RuleId| first.rule_counts[rule.index()] > 0.0;
        let is_unused = |head: &Nonterminal| !grammar.rules_of(*head).iter().any(is_used);
        let unused: Vec<Nonterminal> = grammar.nonterminals().filter(is_unused).collect();
        if !unused.is_empty() {
            notices.push(notice::unused(&grammar, &unused, prior != Prior::None));
        }
        if (0..chains.clamp(1, 2)).all(|chain| settings.jitter_of(chain) == 0.0) {
            let lasts = |rule: &RuleId| match prior {
                Prior::None => is_used(rule),
                _ => {
                    support.probability(*rule) > 0.0
                        && unused.binary_search(&grammar.rule(*rule).head).is_err()
                }
            };
            let used: Vec<RuleId> = grammar.rule_ids().filter(lasts).collect();
            let groups = symmetry::interchangeable(&grammar, &used);
            notices.extend(groups.iter().map(|group| notice::symmetric(&grammar, group)));
            notices.extend((chains > 1).then(|| notice::identical_chains(chains)));
        }

        let unused = unused.iter().map(|&head| grammar.nonterminal_name(head).to_owned()).collect();
        drop(widest);
        let settings = settings.clone();
        Ok(Arc::new(Self { grammar, settings, engine, training, holdout, unused, notices }))
    }

    /// Which engine does the work and why, as a phrase.
    pub fn describe_engine(&self) -> String {
        self.engine.describe()
    }

    /// What the user should know before the run starts.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

impl Data {
    pub fn total(&self, log_probabilities: &[f64]) -> f64 {
        self.counted.iter().map(|&index| log_probabilities[index]).sum()
    }
}

/// The sequences that have a parse. The others go into `notices`; it is an error if that is all of them.
fn parsable(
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
