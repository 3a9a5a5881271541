//! Left-acyclic grammars (Wakabayashi, "Efficient Inference of Left Acyclic PCFG Using HHMM Transformation").
//!
//! The paper's graph leads from X to the left or only child of its rules, and on through any number of
//! right children. Binarised to the right, a long rule has only its last symbol as a right child. So that
//! graph has a cycle exactly when a cycle of rules goes through a child that is not a right child.

use super::graph::{Edge, RuleGraph, cite_rules};
use crate::grammar::{Grammar, Nonterminal, RuleId};

/// Why a grammar is not left-acyclic: each rule has the next one's head as a child, and so round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LagCycle {
    /// The first is the one that goes left.
    pub rules: Vec<RuleId>,
}

impl LagCycle {
    pub fn find(graph: &RuleGraph) -> Option<Self> {
        let components = graph.components();

        let candidates =
            graph.edges().filter(|&edge| edge.goes_left(graph.grammar) && components.on_cycle(edge));
        let edge = candidates.reduce(Edge::or_plainer)?;
        Some(Self { rules: [vec![edge.rule], graph.path(edge.child, edge.head)].concat() })
    }

    /// The heads in order, and the first again.
    pub fn symbols(&self, grammar: &Grammar) -> Vec<Nonterminal> {
        self.rules.iter().chain(self.rules.first()).map(|&rule| grammar.rule(rule).head).collect()
    }

    pub fn describe(&self, grammar: &Grammar) -> String {
        cite_rules(grammar, &self.rules)
    }
}
