//! The hierarchical HMM that a left-acyclic grammar equals (Wakabayashi, section 4.2).
//!
//! With rules binarised to X -> Y Z, X -> Y and X -> v, a state is (X, Z) or (X, End). It calls a Y one
//! level down or emits a v, in proportion to its rules, and then moves to a state of Z or ends its level.
//! An X with both X -> Y and X -> v has two End states. An empty rule emits nothing.

mod untied;
mod walk;

pub use untied::untie;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::graph::RuleGraph;
use crate::grammar::{Grammar, RuleId, Symbol, Terminal};

/// In additions of machine words, for the widths of all levels.
const LEVEL_BUDGET: u64 = 30_000_000;

/// A nonterminal of the binarised grammar.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Node {
    /// Above a start symbol that has other rules than S -> X.
    Root,
    /// A nonterminal, or the helper that emits a terminal which stands beside other symbols.
    Symbol(Symbol),
    /// The body of a rule from a position on. Rules that end alike share it.
    Rest(RuleId, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Output {
    Call(usize),
    Emit(Option<Terminal>),
}

#[derive(Clone, Debug, PartialEq)]
struct State {
    next: Option<usize>,
    /// With the probabilities of their rules.
    outputs: Vec<(Output, f64)>,
}

impl State {
    fn probability(&self) -> f64 {
        self.outputs.iter().map(|output| output.1).sum()
    }

    fn callees(&self) -> impl Iterator<Item = usize> {
        self.outputs.iter().filter_map(|output| match output.0 {
            Output::Call(node) => Some(node),
            Output::Emit(_) => None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hhmm {
    nodes: Vec<Node>,
    /// Those of each node.
    states: Vec<Vec<State>>,
    root: usize,
    /// The absolute path states on each level below the root; `None` if counting would take too long.
    pub levels: Option<Vec<BigUint>>,
}

/// One state by name, with what it does and with which probabilities.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct StateTable {
    pub state: String,
    /// The states that start one level down.
    pub calls: Vec<(String, f64)>,
    pub emits: Vec<(String, f64)>,
    /// Empty if the state ends its level.
    pub moves: Vec<(String, f64)>,
}

impl Hhmm {
    /// The rules must be left-acyclic.
    pub(super) fn new(graph: &RuleGraph) -> Self {
        let hhmm = Self::without_levels(graph);
        Self { levels: hhmm.count_levels(), ..hhmm }
    }

    fn without_levels(graph: &RuleGraph) -> Self {
        let grammar = graph.grammar;
        let mut builder = Builder::default();
        for nonterminal in grammar.nonterminals() {
            builder.add_node(Node::Symbol(Symbol::Nonterminal(nonterminal)));
        }
        graph.rules().for_each(|rule| builder.add_rule(grammar, rule));
        let mut root = grammar.start().index();
        if !matches!(&builder.states[root][..], [only] if only.next.is_none() && only.callees().count() > 0) {
            root = builder.add_node(Node::Root);
            builder.add(root, Output::Call(grammar.start().index()), None, 1.0);
        }
        Self { nodes: builder.nodes, states: builder.states, root, levels: None }
    }

    fn nodes_from_root(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.root).chain((0..self.nodes.len()).filter(|&node| node != self.root))
    }

    /// The start state included.
    pub fn state_count(&self) -> usize {
        self.states.iter().map(Vec::len).sum()
    }

    /// All states of a node occur equally often on a level, so paths are counted per node.
    fn count_levels(&self) -> Option<Vec<BigUint>> {
        let mut levels = Vec::new();
        let mut budget = LEVEL_BUDGET;
        let mut paths = FxHashMap::from_iter([(self.root, BigUint::from(1u8))]);
        // The budget left when a search began tells it from all others.
        let mut last_search = vec![u64::MAX; self.nodes.len()];
        loop {
            let mut below: FxHashMap<usize, BigUint> = FxHashMap::default();
            for (&node, count) in &paths {
                for state in &self.states[node] {
                    let search = budget;
                    let mut pending: Vec<_> = state.callees().collect();
                    while let Some(under) = pending.pop() {
                        budget = budget.checked_sub(1 + count.bits() / 64)?;
                        if std::mem::replace(&mut last_search[under], search) != search {
                            *below.entry(under).or_default() += count;
                            pending.extend(self.states[under].iter().filter_map(|state| state.next));
                        }
                    }
                }
            }
            let width: BigUint = below.iter().map(|(&node, count)| count * self.states[node].len()).sum();
            if width.is_zero() {
                return Some(levels);
            }
            levels.push(width);
            paths = below;
        }
    }

    /// Every state, the start state first.
    pub fn tables(&self, grammar: &Grammar) -> impl Iterator<Item = StateTable> {
        self.nodes_from_root()
            .flat_map(move |node| self.states[node].iter().map(move |state| self.table(grammar, node, state)))
    }

    fn table(&self, grammar: &Grammar, node: usize, state: &State) -> StateTable {
        let enter = |node: usize, share: f64| {
            self.states[node]
                .iter()
                .map(move |to| (self.state_name(grammar, node, to), share * to.probability()))
        };
        let (mut calls, mut emits) = (Vec::new(), Vec::new());
        let total = state.probability();
        for &(output, probability) in &state.outputs {
            match output {
                Output::Call(callee) => calls.extend(enter(callee, probability / total)),
                Output::Emit(word) => {
                    emits.push((
                        word.map_or("", |word| grammar.terminal_name(word)).into(),
                        probability / total,
                    ));
                }
            }
        }
        let moves = state.next.into_iter().flat_map(|next| enter(next, 1.0)).collect();
        StateTable { state: self.state_name(grammar, node, state), calls, emits, moves }
    }

    fn state_name(&self, grammar: &Grammar, node: usize, state: &State) -> String {
        format!(
            "({})",
            self.name_parts(grammar, node, state, |symbol| grammar.symbol_text(symbol), " ").join(",")
        )
    }

    /// The names of a state's node and of what follows it.
    fn name_parts(
        &self,
        grammar: &Grammar,
        node: usize,
        state: &State,
        symbol_name: impl Fn(Symbol) -> String,
        separator: &str,
    ) -> [String; 2] {
        let name = |node: usize| match self.nodes[node] {
            Node::Root => "<start>".into(),
            Node::Symbol(symbol) => symbol_name(symbol),
            Node::Rest(rule, position) => {
                let rest = grammar.rule(rule).body[position..].iter().map(|&symbol| symbol_name(symbol));
                format!("<{}>", rest.collect::<Vec<_>>().join(separator))
            }
        };
        let ends = || self.states[node].iter().filter(|state| state.next.is_none()).count();
        let end = || if state.callees().next().is_none() && ends() > 1 { "End*" } else { "End" }.into();
        [name(node), state.next.map_or_else(end, name)]
    }
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    states: Vec<Vec<State>>,
    /// Among its node's states, by node, next node and whether it emits.
    places: FxHashMap<(usize, Option<usize>, bool), usize>,
    emitters: FxHashMap<Terminal, usize>,
    /// By the two nodes that it rewrites to.
    rests: FxHashMap<(usize, usize), usize>,
}

impl Builder {
    fn add_rule(&mut self, grammar: &Grammar, id: RuleId) {
        let rule = grammar.rule(id);
        let (output, next) = match rule.body[..] {
            [] => (Output::Emit(None), None),
            [Symbol::Terminal(word)] => (Output::Emit(Some(word)), None),
            [only] => (Output::Call(self.node_of(only)), None),
            [first, .., last] => {
                let mut next = self.node_of(last);
                for position in (1..rule.body.len() - 1).rev() {
                    next = self.rest(id, position, rule.body[position], next);
                }
                (Output::Call(self.node_of(first)), Some(next))
            }
        };
        self.add(rule.head.index(), output, next, grammar.probability(id));
    }

    fn rest(&mut self, rule: RuleId, position: usize, first: Symbol, next: usize) -> usize {
        let first = self.node_of(first);
        self.rests.get(&(first, next)).copied().unwrap_or_else(|| {
            let node = self.add_node(Node::Rest(rule, position));
            self.add(node, Output::Call(first), Some(next), 1.0);
            self.rests.insert((first, next), node);
            node
        })
    }

    fn node_of(&mut self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Nonterminal(nonterminal) => nonterminal.index(),
            Symbol::Terminal(word) => self.emitters.get(&word).copied().unwrap_or_else(|| {
                let node = self.add_node(Node::Symbol(symbol));
                self.add(node, Output::Emit(Some(word)), None, 1.0);
                self.emitters.insert(word, node);
                node
            }),
        }
    }

    fn add_node(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.states.push(Vec::new());
        self.nodes.len() - 1
    }

    fn add(&mut self, node: usize, output: Output, next: Option<usize>, probability: f64) {
        let states = &mut self.states[node];
        let place =
            *self.places.entry((node, next, matches!(output, Output::Emit(_)))).or_insert_with(|| {
                states.push(State { next, outputs: Vec::new() });
                states.len() - 1
            });
        states[place].outputs.push((output, probability));
    }
}
