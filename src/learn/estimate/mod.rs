//! A grammar from trees: p(rule) = (uses of the rule) / (uses of its head).
//!
//! The estimate is consistent for a subcritical grammar (Hitaka, "Consistent Estimate for Parameters of
//! Probabilistic Grammars").

#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::analysis::{Precision, wilson_interval};
use crate::data::Tree;
use crate::grammar::{Grammar, GrammarBuilder, Nonterminal, Rule, RuleId, Symbol};

#[derive(Debug)]
pub struct Estimate {
    /// Heads in the order they first appear, and each one's rules by falling count.
    pub grammar: Grammar,
    pub trees: usize,
    counts: Vec<u64>,
    head_counts: Vec<u64>,
}

impl Estimate {
    /// The first tree's root is the start symbol. `None` without a tree.
    pub fn new(trees: &[Tree]) -> Option<Self> {
        let mut builder = GrammarBuilder::default();
        let start = builder.nonterminal(trees.first()?.nodes().next()?.label());
        let mut counted = FxHashMap::<(Nonterminal, Vec<Symbol>), u64>::default();
        for node in trees.iter().flat_map(Tree::nodes).filter(|node| !node.is_token()) {
            let head = builder.nonterminal(node.label());
            let body = node.children().map(|child| match child.is_token() {
                true => Symbol::Terminal(builder.terminal(child.label())),
                false => Symbol::Nonterminal(builder.nonterminal(child.label())),
            });
            *counted.entry((head, body.collect())).or_default() += 1;
        }
        let mut rules: Vec<_> =
            counted.into_iter().map(|((head, body), count)| (head, Reverse(count), body)).collect();
        rules.sort_unstable();
        let (mut counts, mut head_counts) = (Vec::new(), vec![0; rules.last()?.0.index() + 1]);
        for (head, Reverse(count), body) in rules {
            builder.add(Rule { head, body, pinned: false, span: None }, count as f64);
            counts.push(count);
            head_counts[head.index()] += count;
        }
        Some(Self { grammar: builder.build(start), trees: trees.len(), counts, head_counts })
    }

    pub fn count(&self, rule: RuleId) -> u64 {
        self.counts[rule.index()]
    }

    pub fn head_count(&self, rule: RuleId) -> u64 {
        self.head_counts[self.grammar.rule(rule).head.index()]
    }

    /// Holds the true probability 95 times in 100.
    pub fn interval(&self, rule: RuleId) -> [f64; 2] {
        wilson_interval(self.count(rule), self.head_count(rule))
    }

    /// In all, if further trees are like these.
    pub fn trees_needed(&self, rule: RuleId, precision: Precision) -> u64 {
        let head_uses = self.head_count(rule) as f64 / self.trees as f64;
        precision.trees_needed(self.grammar.probability(rule), head_uses) as u64
    }
}
