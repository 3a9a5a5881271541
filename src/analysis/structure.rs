//! Which rules can take part in a sentence, and how they recurse.
//!
//! Only rules of positive probability whose children are all productive count. A component embeds
//! itself when its cycles put something on the left and also something on the right.

use super::graph::{Components, Edge, RuleGraph, cite_rules};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    None,
    /// Also that of a component with only unary cycles.
    Right,
    Left,
    SelfEmbedding,
}

/// `symbol` derives itself with something on both sides, by `rules` in this order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SelfEmbedding {
    pub symbol: Nonterminal,
    pub rules: Vec<RuleId>,
}

impl SelfEmbedding {
    pub fn describe(&self, grammar: &Grammar) -> String {
        format!("{} embeds itself through {}", grammar.label(self.symbol), cite_rules(grammar, &self.rules))
    }
}

#[derive(Clone, Debug)]
pub struct Structure {
    usable: Vec<bool>,
    nullable: Vec<bool>,
    only_empty: Vec<bool>,
    components: Components,
    cycles: Vec<Cycles>,
}

/// Edges of one component that have something beside the child.
#[derive(Clone, Copy, Debug, Default)]
struct Cycles {
    any: bool,
    before: Option<Edge>,
    after: Option<Edge>,
    around: Option<Edge>,
}

impl Structure {
    pub fn new(grammar: &Grammar) -> Self {
        let live = RuleGraph::of_positive_rules(grammar).trimmed();
        let usable = live.reached_from_start();
        let nullable = live.filter(|_, rule| rule.children().count() == rule.body.len()).productive();
        let components = live.components();

        let mut only_empty = nullable.clone();
        for members in &components.members {
            let mut bodies =
                members.iter().flat_map(|&head| live.rules_of(head)).map(|id| &grammar.rule(id).body);
            if bodies.any(|body| body.iter().any(|&symbol| takes_room(symbol, &only_empty))) {
                members.iter().for_each(|member| only_empty[member.index()] = false);
            }
        }

        let mut cycles = vec![Cycles::default(); components.members.len()];
        for rule in live.rules() {
            let body = &grammar.rule(rule).body;
            let Some(first) = body.iter().position(|&symbol| takes_room(symbol, &only_empty)) else {
                continue;
            };
            let last = body.iter().rposition(|&symbol| takes_room(symbol, &only_empty)).unwrap_or(first);
            for edge in live.edges_of(rule).filter(|&edge| components.on_cycle(edge)) {
                let (before, after) = (edge.position > first, edge.position < last);
                let found = &mut cycles[components.of(edge.head)];
                found.any = true;
                let sides = [
                    (before, &mut found.before),
                    (after, &mut found.after),
                    (before && after, &mut found.around),
                ];
                for (_, kept) in sides.into_iter().filter(|side| side.0) {
                    *kept = Some(kept.map_or(edge, |kept| kept.or_plainer(edge)));
                }
            }
        }
        let usable = grammar.rule_ids().map(|rule| usable.has(rule)).collect();
        Self { usable, nullable, only_empty, components, cycles }
    }

    /// Whether the rule is in some finished derivation from the start symbol.
    pub fn usable(&self, rule: RuleId) -> bool {
        self.usable[rule.index()]
    }

    pub fn nullable(&self, symbol: Nonterminal) -> bool {
        self.nullable[symbol.index()]
    }

    /// Whether it derives the empty string and nothing else.
    pub fn only_empty(&self, symbol: Nonterminal) -> bool {
        self.only_empty[symbol.index()]
    }

    /// Its strongly connected component. A child's number is never above its parent's.
    pub fn component(&self, symbol: Nonterminal) -> usize {
        self.components.of(symbol)
    }

    /// That of its component. Symbols that are only ever empty are as good as absent.
    pub fn recursion(&self, symbol: Nonterminal) -> Recursion {
        match self.cycles[self.component(symbol)] {
            Cycles { any: false, .. } => Recursion::None,
            Cycles { after: None, .. } => Recursion::Right,
            Cycles { before: None, .. } => Recursion::Left,
            _ => Recursion::SelfEmbedding,
        }
    }

    /// A witness among the usable rules, if there is one.
    pub fn self_embedding(&self, grammar: &Grammar) -> Option<SelfEmbedding> {
        let graph = RuleGraph::new(grammar, |rule, _| self.usable(rule));
        let mut heads = graph.rules().map(|rule| grammar.rule(rule).head);
        let embedding = heads.find(|&head| self.recursion(head) == Recursion::SelfEmbedding)?;
        let cycles = self.cycles[self.component(embedding)];
        let (before, after) = (cycles.before?, cycles.after?);
        let cycle_through = |edges: &[Edge]| {
            let mut rules = Vec::new();
            for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
                rules.push(edge.rule);
                rules.extend(graph.path(edge.child, next.head));
            }
            // S -> S S is used twice, and named once.
            rules.dedup();
            SelfEmbedding { symbol: edges[0].head, rules }
        };
        let witnesses =
            [cycles.around.map(|edge| cycle_through(&[edge])), Some(cycle_through(&[before, after]))];
        witnesses.into_iter().flatten().min_by_key(|witness| witness.rules.len())
    }
}

fn takes_room(symbol: Symbol, only_empty: &[bool]) -> bool {
    symbol.nonterminal().is_none_or(|child| !only_empty[child.index()])
}
