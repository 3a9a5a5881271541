//! Walks the HHMM one state at a time, for a tree of paths that is too large to list.

use rustc_hash::FxHashMap;

use super::{Hhmm, Output, State};
use crate::grammar::{Grammar, Terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateId {
    node: usize,
    place: usize,
}

impl Hhmm {
    pub fn start_state(&self) -> StateId {
        StateId { node: self.root, place: 0 }
    }

    fn state(&self, id: StateId) -> &State {
        &self.states[id.node][id.place]
    }

    pub fn name(&self, grammar: &Grammar, id: StateId) -> String {
        self.state_name(grammar, id.node, self.state(id))
    }

    /// Empty for a state that calls a level down instead.
    pub fn emissions(&self, id: StateId) -> Vec<(Option<Terminal>, f64)> {
        let (state, total) = (self.state(id), self.state(id).probability());
        let emitted = state.outputs.iter().filter_map(|&(output, probability)| match output {
            Output::Emit(word) => Some((word, probability / total)),
            Output::Call(_) => None,
        });
        emitted.collect()
    }

    /// The states of the level that `id` calls, each with its probability of starting that level.
    /// Those that can only be moved to come last, with 0.
    pub fn states_below(&self, id: StateId) -> Vec<(StateId, f64)> {
        let (state, total) = (self.state(id), self.state(id).probability());
        let (mut nodes, mut shares) = (Vec::new(), FxHashMap::default());
        let mut reach = |nodes: &mut Vec<usize>, node: usize, share: f64| {
            let sum = shares.entry(node).or_insert_with(|| {
                nodes.push(node);
                0.0
            });
            *sum += share;
        };
        for &(output, probability) in &state.outputs {
            if let Output::Call(node) = output {
                reach(&mut nodes, node, probability / total);
            }
        }
        let mut visited = 0;
        while let Some(&node) = nodes.get(visited) {
            self.states[node]
                .iter()
                .filter_map(|state| state.next)
                .for_each(|next| reach(&mut nodes, next, 0.0));
            visited += 1;
        }
        let states_of = |node: usize| {
            let (states, share) = (self.states[node].iter().enumerate(), shares[&node]);
            states.map(move |(place, state)| (StateId { node, place }, share * state.probability()))
        };
        nodes.into_iter().flat_map(states_of).collect()
    }
}
