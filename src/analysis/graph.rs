//! A chosen set of rules as a graph from heads to children. Nothing here recurses.

use std::collections::VecDeque;

use petgraph::graph::{DiGraph, NodeIndex};

use crate::grammar::{Grammar, Nonterminal, Rule, RuleId};

/// A nonterminal at one place in a rule's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub rule: RuleId,
    pub position: usize,
    pub head: Nonterminal,
    pub child: Nonterminal,
}

impl Edge {
    /// Whether the child is anything but the last of several symbols.
    pub fn goes_left(self, grammar: &Grammar) -> bool {
        self.position == 0 || self.position + 1 < grammar.rule(self.rule).body.len()
    }

    /// For a witness: this edge, unless only the other is a cycle by itself.
    pub fn or_plainer(self, other: Self) -> Self {
        if self.head != self.child && other.head == other.child { other } else { self }
    }
}

#[derive(Clone, Debug)]
pub struct RuleGraph<'a> {
    pub grammar: &'a Grammar,
    chosen: Vec<bool>,
}

/// Strongly connected components, each after all those that it reaches.
#[derive(Clone, Debug)]
pub struct Components {
    pub members: Vec<Vec<Nonterminal>>,
    /// For each nonterminal, its component and its place among the members.
    places: Vec<(usize, usize)>,
}

impl Components {
    pub fn of(&self, symbol: Nonterminal) -> usize {
        self.places[symbol.index()].0
    }

    /// The symbol's place among the members of `component`, if it is one.
    pub fn place_in(&self, component: usize, symbol: Nonterminal) -> Option<usize> {
        let (own, place) = self.places[symbol.index()];
        (own == component).then_some(place)
    }

    pub fn on_cycle(&self, edge: Edge) -> bool {
        self.of(edge.head) == self.of(edge.child)
    }
}

impl<'a> RuleGraph<'a> {
    pub fn new(grammar: &'a Grammar, choose: impl Fn(RuleId, &Rule) -> bool) -> Self {
        Self { grammar, chosen: grammar.rule_ids().map(|id| choose(id, grammar.rule(id))).collect() }
    }

    pub fn of_positive_rules(grammar: &'a Grammar) -> Self {
        Self::new(grammar, |id, _| grammar.probability(id) > 0.0)
    }

    pub fn has(&self, rule: RuleId) -> bool {
        self.chosen[rule.index()]
    }

    pub fn filter(&self, keep: impl Fn(RuleId, &Rule) -> bool) -> Self {
        Self::new(self.grammar, |id, rule| self.has(id) && keep(id, rule))
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.grammar.rule_ids().filter(|&rule| self.has(rule))
    }

    pub fn rules_of(&self, head: Nonterminal) -> impl Iterator<Item = RuleId> {
        self.grammar.rules_of(head).iter().copied().filter(|&rule| self.has(rule))
    }

    /// In file order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.rules().flat_map(|rule| self.edges_of(rule))
    }

    pub fn edges_from(&self, head: Nonterminal) -> impl Iterator<Item = Edge> {
        self.rules_of(head).flat_map(|rule| self.edges_of(rule))
    }

    pub fn edges_of(&self, rule: RuleId) -> impl Iterator<Item = Edge> {
        let Rule { head, body, .. } = self.grammar.rule(rule);
        let edge = move |position, child| Edge { rule, position, head: *head, child };
        body.iter()
            .enumerate()
            .filter_map(move |(position, symbol)| Some(edge(position, symbol.nonterminal()?)))
    }

    /// For each nonterminal, whether some derivation from it ends.
    pub fn productive(&self) -> Vec<bool> {
        let mut waiting = vec![0; self.chosen.len()];
        let mut uses = vec![Vec::new(); self.grammar.nonterminal_count()];
        for edge in self.edges() {
            waiting[edge.rule.index()] += 1;
            uses[edge.child.index()].push(edge.rule);
        }
        let mut productive = vec![false; uses.len()];
        let mut ready: Vec<_> = self.rules().filter(|rule| waiting[rule.index()] == 0).collect();
        while let Some(rule) = ready.pop() {
            let head = self.grammar.rule(rule).head.index();
            productive[head] = true;
            for user in std::mem::take(&mut uses[head]) {
                waiting[user.index()] -= 1;
                ready.extend((waiting[user.index()] == 0).then_some(user));
            }
        }
        productive
    }

    /// Only the rules whose children are all productive.
    pub fn trimmed(&self) -> Self {
        let productive = self.productive();
        self.filter(|_, rule| rule.children().all(|child| productive[child.index()]))
    }

    /// Only the rules whose head the start symbol reaches.
    pub fn reached_from_start(&self) -> Self {
        let reached = self.reachable([self.grammar.start()]);
        self.filter(|_, rule| reached[rule.head.index()])
    }

    pub fn reachable(&self, roots: impl IntoIterator<Item = Nonterminal>) -> Vec<bool> {
        let mut reached = vec![false; self.grammar.nonterminal_count()];
        let mut pending: Vec<_> = roots.into_iter().collect();
        while let Some(symbol) = pending.pop() {
            if !std::mem::replace(&mut reached[symbol.index()], true) {
                pending.extend(self.edges_from(symbol).map(|edge| edge.child));
            }
        }
        reached
    }

    pub fn components(&self) -> Components {
        let count = self.grammar.nonterminal_count();
        let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
        for _ in 0..count {
            graph.add_node(());
        }
        let mut last_parent = vec![None; count];
        for edge in self.grammar.nonterminals().flat_map(|head| self.edges_from(head)) {
            if last_parent[edge.child.index()].replace(edge.head) != Some(edge.head) {
                graph.add_edge(NodeIndex::new(edge.head.index()), NodeIndex::new(edge.child.index()), ());
            }
        }
        let mut components = Components { members: Vec::new(), places: vec![(0, 0); count] };
        // Unlike `tarjan_scc`, this one keeps its stack on the heap.
        for mut nodes in petgraph::algo::kosaraju_scc(&graph) {
            nodes.sort();
            for (place, node) in nodes.iter().enumerate() {
                components.places[node.index()] = (components.members.len(), place);
            }
            components.members.push(nodes.iter().map(|node| Nonterminal::new(node.index())).collect());
        }
        components
    }

    /// The rules of a shortest way down from `from` to `to`, which it must reach.
    pub fn path(&self, from: Nonterminal, to: Nonterminal) -> Vec<RuleId> {
        let mut arrival = vec![None; self.grammar.nonterminal_count()];
        let mut queue = VecDeque::from([from]);
        while let Some(symbol) = queue.pop_front().filter(|&symbol| symbol != to) {
            for edge in self.edges_from(symbol) {
                if edge.child != from && arrival[edge.child.index()].is_none() {
                    arrival[edge.child.index()] = Some(edge);
                    queue.push_back(edge.child);
                }
            }
        }
        let backwards = std::iter::successors(arrival[to.index()], |edge| arrival[edge.head.index()]);
        let mut rules: Vec<_> = backwards.map(|edge| edge.rule).collect();
        rules.reverse();
        rules
    }
}

/// Rules with their lines, each once, for a message.
pub fn cite_rules(grammar: &Grammar, rules: &[RuleId]) -> String {
    const SHOWN: usize = 6;
    let mut seen = rustc_hash::FxHashSet::default();
    let rules: Vec<_> = rules.iter().copied().filter(|&rule| seen.insert(rule)).collect();
    let mut cited: Vec<_> = rules.iter().take(SHOWN).map(|&rule| grammar.cite(rule)).collect();
    if rules.len() > SHOWN {
        cited.push(format!("and {} more", rules.len() - SHOWN));
    }
    cited.join(", ")
}
