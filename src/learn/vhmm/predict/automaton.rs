//! The transitions as a finite automaton, which merges the histories that no context can tell apart.
//!
//! Its nodes are the single states and all stretches of the contexts in use. A history belongs to its
//! longest ending that is a node: what is older matters neither now nor after any further states.

use std::iter::{repeat_n, successors};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::learn::vhmm::history::{History, State};
use crate::learn::vhmm::transitions::{ByOrder, Transitions};
use crate::names::index_type;

index_type!(
    /// The first nodes are the single states, column by column.
    Node
);

pub struct Automaton<'a> {
    transitions: &'a Transitions,
    /// The columns of every row: the states in use, and last the one that stands for all others.
    states: Vec<State>,
    endings: Vec<History>,
    nodes: FxHashMap<History, Node>,
    /// Filled when first needed, since most nodes of a large model are never reached.
    rows: Vec<OnceLock<Box<[f64]>>>,
}

impl<'a> Automaton<'a> {
    pub fn new(transitions: &'a Transitions, sizes: &[u32]) -> Self {
        let used = (0..sizes.len()).filter(|&state| sizes[state] > 0);
        let states: Vec<State> = used.chain([sizes.len()]).map(State::new).collect();
        let singles = states.iter().map(|&state| History::EMPTY.then(state));
        let (mut endings, mut nodes) = (Vec::new(), FxHashMap::default());
        // The endings of a context are contexts themselves, so only its beginnings have to be added.
        for context in singles.chain([History::EMPTY]).chain(transitions.contexts_in_use()) {
            for ending in successors(Some(context), |longer| Some(longer.without_newest())) {
                if nodes.contains_key(&ending) || (ending == History::EMPTY && context != ending) {
                    break;
                }
                nodes.insert(ending, Node::new(endings.len()));
                endings.push(ending);
            }
        }
        Self { transitions, states, rows: vec![OnceLock::new(); endings.len()], endings, nodes }
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    pub fn unused_state(&self) -> State {
        self.states[self.states.len() - 1]
    }

    pub fn edges(&self) -> usize {
        self.endings.len() * self.states.len()
    }

    pub fn start(&self) -> Node {
        self.node_of(History::START)
    }

    pub fn next(&self, node: Node, column: usize) -> Node {
        self.node_of(self.endings[node.index()].then(self.states[column]))
    }

    /// The node that remembers nothing but the column's state.
    pub fn single(column: usize) -> Node {
        Node::new(column)
    }

    /// The probability of each column's state, with the order summed out.
    pub fn row(&self, node: Node) -> &[f64] {
        self.rows[node.index()]
            .get_or_init(|| self.transitions.probabilities(self.history(node), &self.states).into())
    }

    pub fn by_order(&self, node: Node, column: usize) -> ByOrder {
        self.transitions.by_order(self.history(node), self.states[column])
    }

    fn node_of(&self, history: History) -> Node {
        let longest = history.len().min(self.transitions.orders.highest.max(1));
        let found = (1..=longest).rev().find_map(|length| self.nodes.get(&history.last(length)));
        found.copied().unwrap_or(Node::new(self.states.len()))
    }

    /// One of the node's histories, filled up with a state that is in no context.
    fn history(&self, node: Node) -> History {
        let ending = self.endings[node.index()];
        let missing = self.transitions.orders.highest.saturating_sub(ending.len());
        History::from_oldest(repeat_n(Some(self.unused_state()), missing).chain(ending.entries()))
    }
}
