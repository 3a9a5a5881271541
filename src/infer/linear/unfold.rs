//! Lists every stack of tasks that a derivation can reach.
//!
//! Right recursion closes into a loop by itself. Left recursion is mirrored: start with a rule that
//! leaves the component, climb from Y to X along `X -> Y rest`, and stop at the symbol that was called.

use rustc_hash::FxHashMap;

use super::choices::{ChoiceId, Choices, Class, Task, call};
use crate::analysis::Structure;
use crate::grammar::Nonterminal;
use crate::infer::circuit::{Circuit, Formula, Leaf};
use crate::infer::silent::SilentGraph;

#[derive(Debug)]
pub struct TooManyStates;

pub const START: usize = 0;
/// The empty stack.
pub const FINISH: usize = 1;

const ARCS_PER_STATE: usize = 8;

/// Reads a token between two vertices. No silent arc leaves `before` or enters `after`.
#[derive(Clone, Copy, Debug)]
pub struct Emitter {
    pub before: usize,
    pub class: Class,
    pub after: usize,
}

pub struct Automaton {
    pub graph: SilentGraph,
    pub emitters: Vec<Emitter>,
}

pub fn unfold(
    start: Nonterminal,
    structure: &Structure,
    choices: &Choices,
    circuit: &mut Circuit,
    most_states: usize,
) -> Result<Automaton, TooManyStates> {
    let mut stacks =
        Stacks { graph: SilentGraph::with_vertices(2), known: FxHashMap::default(), open: Vec::new() };
    let mut emitters = Vec::new();
    let mut arcs = vec![if structure.only_empty(start) {
        (START, FINISH, circuit.leaf(Leaf::Empty(start)))
    } else {
        (START, stacks.push(&[call(structure, start)], FINISH), Formula::ONE)
    }];
    while let Some((state, top, below)) = stacks.open.pop() {
        match top {
            Task::Choose(choice) => {
                for alternative in &choices.alternatives[choice.index()] {
                    arcs.push((state, stacks.push(&alternative.tasks, below), alternative.weight));
                }
            }
            Task::Emit(class) => {
                let after = stacks.graph.add_vertex();
                emitters.push(Emitter { before: state, class, after });
                arcs.push((after, below, Formula::ONE));
            }
            Task::Descend(goal) => {
                for &built in &choices.members[structure.component(goal)] {
                    let base = ChoiceId::new(built.index());
                    arcs.push((
                        state,
                        stacks.push(&[Task::Choose(base), Task::Climb { built, goal }], below),
                        circuit.leaf(Leaf::Descent),
                    ));
                }
            }
            Task::Climb { built, goal } => {
                if built == goal {
                    arcs.push((state, below, circuit.leaf(Leaf::Return)));
                }
                for &(built, rest) in &choices.climbs[built.index()] {
                    arcs.push((
                        state,
                        stacks.push(&[Task::Choose(rest), Task::Climb { built, goal }], below),
                        Formula::ONE,
                    ));
                }
            }
        }
        if stacks.graph.len() > most_states || arcs.len() > ARCS_PER_STATE * most_states {
            return Err(TooManyStates);
        }
    }
    for (from, to, weight) in arcs {
        stacks.graph.add_arc(circuit, from, to, weight);
    }
    Ok(Automaton { graph: stacks.graph, emitters })
}

/// A stack is a vertex, known by its top task and the stack below that.
struct Stacks {
    graph: SilentGraph,
    known: FxHashMap<(Task, usize), usize>,
    open: Vec<(usize, Task, usize)>,
}

impl Stacks {
    fn push(&mut self, tasks: &[Task], below: usize) -> usize {
        tasks.iter().rev().fold(below, |below, &top| {
            *self.known.entry((top, below)).or_insert_with(|| {
                let state = self.graph.add_vertex();
                self.open.push((state, top, below));
                state
            })
        })
    }
}
