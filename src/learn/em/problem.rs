//! The part of an EM run that never changes, prepared once for all chains.

use std::sync::Arc;

use super::prior::Prior;
use super::{EmSettings, symmetry};
use crate::data::Corpus;
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::infer::{Engine, EngineChoice, Sentences};
use crate::learn::data::{Data, parsable};
use crate::learn::{Input, Notice, notice};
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
