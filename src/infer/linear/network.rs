//! The automaton in the form that the kernels run: a list of weighted sums for each step.

use super::assemble::Timing;
use super::choices::Choices;
use super::emissions::ClassTable;
use super::trimmed::trim;
use super::unfold::{Automaton, FINISH, START, TooManyStates, unfold};
use crate::analysis::Structure;
use crate::grammar::{Grammar, Terminal};
use crate::infer::circuit::{Circuit, Formula};
use crate::infer::rows::Rows;

/// One term of a sum: a place in a frame, and its weight.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub place: u32,
    pub weight: Formula,
}

/// A frame holds the forward values after some number of tokens. Its places are, in order: the
/// emitters, the junctions (the last of which is the finish), the start, and the weight of the last
/// token in each class.
#[derive(Clone, Debug)]
pub struct Network {
    /// One row for each emitter, over the frame before; then one for each junction, over this frame.
    pub(super) sums: Rows<Term>,
    /// For each emitter, the place of its class.
    pub(super) emitter_classes: Vec<u32>,
    /// For each terminal, the classes that hold it.
    pub(super) lexicon: Rows<Term>,
    pub(super) class_table: Option<ClassTable>,
    pub(super) frame_size: usize,
    pub(super) timing: Timing,
}

impl Network {
    /// The grammar must not be self-embedding.
    pub fn new(
        grammar: &Grammar,
        structure: &Structure,
        circuit: &mut Circuit,
        most_states: usize,
    ) -> Result<Self, TooManyStates> {
        let rules = trim(grammar, structure, circuit);
        let choices = Choices::new(grammar, structure, &rules, circuit);
        let Automaton { mut graph, emitters } =
            unfold(grammar.start(), structure, &choices, circuit, most_states)?;
        graph.open_cycles(circuit).map_err(|_| TooManyStates)?;

        let mut is_junction = vec![true; graph.len()];
        for vertex in
            emitters.iter().flat_map(|emitter| [emitter.before, emitter.after]).chain([START, FINISH])
        {
            is_junction[vertex] = false;
        }
        graph.contract(circuit, (0..graph.len()).filter(|&vertex| is_junction[vertex]).collect());
        let mut junctions = graph.topological_order();
        junctions.retain(|&vertex| is_junction[vertex] && graph.outgoing(vertex).len() > 0);
        junctions.push(FINISH);

        let mut places = vec![0; graph.len()];
        let stored =
            emitters.iter().map(|emitter| emitter.after).chain(junctions.iter().copied()).chain([START]);
        for (place, vertex) in stored.enumerate() {
            places[vertex] = place as u32;
        }
        let first_class = places[START] + 1;
        let terms =
            |vertex| graph.incoming(vertex).map(|(from, weight)| Term { place: places[from], weight });
        let sums = emitters.iter().map(|emitter| emitter.before).chain(junctions).map(terms).collect();
        let entries = choices.classes.iter().zip(first_class..).flat_map(|(terminals, place)| {
            terminals.iter().map(move |&(terminal, weight)| (terminal.index(), Term { place, weight }))
        });
        let lexicon = Rows::grouped(grammar.terminal_count(), entries);
        Ok(Self {
            sums,
            emitter_classes: emitters
                .iter()
                .map(|emitter| first_class + emitter.class.index() as u32)
                .collect(),
            class_table: ClassTable::new(&lexicon, choices.classes.len()),
            lexicon,
            frame_size: first_class as usize + choices.classes.len(),
            timing: Timing::new(grammar, structure, choices.chosen_after),
        })
    }

    /// The weights with which a token is read.
    pub fn formulas_of(&self, token: Terminal) -> impl Iterator<Item = Formula> {
        self.lexicon[token.index()].iter().map(|entry| entry.weight)
    }

    #[inline(always)]
    pub(super) fn emitters(&self) -> usize {
        self.emitter_classes.len()
    }

    #[inline(always)]
    pub(super) fn finish(&self) -> usize {
        self.sums.len() - 1
    }

    #[inline(always)]
    pub(super) fn start(&self) -> usize {
        self.sums.len()
    }
}
