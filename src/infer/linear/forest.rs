//! A finished forward pass as a forest: paths through the frames, and through the formulas on their arcs.

use super::assemble::{Assembler, Event};
use super::network::Network;
use super::sweep::Sweep;
use crate::grammar::{Nonterminal, RuleId, Terminal};
use crate::infer::Engine;
use crate::infer::circuit::{Formula, Gate, Leaf};
use crate::infer::forest::{Edge, Explorer, Forest};
use crate::infer::number::{Scratch, Semiring, Single};
use crate::infer::valuation::Valuation;

impl Network {
    pub fn explore<T: Semiring, E: Explorer<T>>(
        &self,
        engine: &Engine,
        valuation: &Valuation<T>,
        tokens: &[Terminal],
        explorer: E,
    ) -> E::Output {
        let mut scratch = Scratch::of_this_thread();
        let batch = [tokens];
        let buffers = scratch.slices(self.sweep_sizes(tokens.len()));
        let mut sweep = Sweep::new(self, Single::NEW, &valuation.formulas, &batch, buffers);
        let mut total = [T::ZERO];
        sweep.run(&mut total);
        explorer.explore(&mut LinearForest {
            network: self,
            engine,
            valuation,
            tokens,
            sweep,
            has_parse: !total[0].is_zero(),
        })
    }
}

struct LinearForest<'a, T: Semiring> {
    network: &'a Network,
    engine: &'a Engine,
    valuation: &'a Valuation<T>,
    tokens: &'a [Terminal],
    sweep: Sweep<'a, Single<T>>,
    has_parse: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// A place in the frame after `position` tokens.
    Place {
        position: u32,
        place: u32,
    },
    Formula(Formula),
    Vanishing(Nonterminal),
    /// The children of a rule from this one on, all of which vanish.
    Children(RuleId, u32),
}

impl<T: Semiring> LinearForest<'_, T> {
    fn arrivals(&mut self, position: usize, place: usize, mut visit: impl FnMut(T, Edge<Node, Event>)) {
        let network = self.network;
        if place == network.start() {
            return visit(T::ONE, Edge::new(None, &[]));
        }
        let (position, emission) = match network.emitter_classes.get(place) {
            Some(&class) => {
                let entry = network.lexicon[self.tokens[position - 1].index()]
                    .iter()
                    .find(|entry| entry.place == class);
                (position - 1, entry.expect("the emitter has weight, so its class has the token").weight)
            }
            None => (position, Formula::ONE),
        };
        let frame = self.sweep.seek(position);
        for term in &network.sums[place] {
            let weight = frame[term.place as usize]
                .times(self.valuation.of(term.weight))
                .times(self.valuation.of(emission));
            let before = Node::Place { position: position as u32, place: term.place };
            let [arc, emission] = [term.weight, emission]
                .map(|formula| (formula != Formula::ONE).then_some(Node::Formula(formula)));
            visit(weight, Edge { label: None, children: [Some(before), arc, emission] });
        }
    }

    fn parts(&self, formula: Formula, mut visit: impl FnMut(T, Edge<Node, Event>)) {
        let whole = self.valuation.of(formula);
        let event = |event| Edge::new(Some(event), &[]);
        match self.engine.circuit.gate_of(formula) {
            Gate::One | Gate::Leaf(Leaf::Ends(_)) => visit(whole, Edge::new(None, &[])),
            Gate::Leaf(Leaf::Rule(rule)) => visit(whole, event(Event::Chosen(rule))),
            Gate::Leaf(Leaf::Descent) => visit(whole, event(Event::Descent)),
            Gate::Leaf(Leaf::Return) => visit(whole, event(Event::Return)),
            Gate::Leaf(Leaf::Empty(symbol)) => visit(whole, Edge::new(None, &[Node::Vanishing(symbol)])),
            Gate::Product(first, then) => visit(whole, Edge::new(None, &[first, then].map(Node::Formula))),
            Gate::Sum(left, right) => {
                for term in [left, right] {
                    visit(self.valuation.of(term), Edge::new(None, &[Node::Formula(term)]));
                }
            }
            Gate::Star(cycle) => {
                visit(T::ONE, Edge::new(None, &[]));
                visit(
                    self.valuation.of(cycle).times(whole),
                    Edge::new(None, &[cycle, formula].map(Node::Formula)),
                );
            }
        }
    }
}

impl<T: Semiring> Forest for LinearForest<'_, T> {
    type Node = Node;
    type Label = Event;
    type Weight = T;
    type Derivation = Vec<RuleId>;

    fn root(&self) -> Option<Node> {
        self.has_parse.then_some(Node::Place {
            position: self.tokens.len() as u32,
            place: self.network.finish() as u32,
        })
    }

    fn edges(&mut self, node: Node, mut visit: impl FnMut(T, Edge<Node, Event>)) {
        let grammar = &self.engine.grammar;
        match node {
            Node::Place { position, place } => self.arrivals(position as usize, place as usize, visit),
            Node::Formula(formula) => self.parts(formula, visit),
            // Only a symbol that has no terminals under it gets here, so all its usable rules vanish.
            Node::Vanishing(symbol) => {
                for &id in grammar.rules_of(symbol) {
                    let rule = grammar.rule(id);
                    let empty = |child: &crate::grammar::Symbol| {
                        child.nonterminal().map_or(T::ZERO, |child| self.valuation.empty[child.index()])
                    };
                    let weight = rule.body.iter().map(empty).fold(self.valuation.rules[id.index()], T::times);
                    visit(weight, Edge::new(Some(Event::Vanished(id)), &[Node::Children(id, 0)]));
                }
            }
            Node::Children(id, done) => {
                match grammar.rule(id).body.get(done as usize).and_then(|child| child.nonterminal()) {
                    Some(child) => visit(
                        T::ONE,
                        Edge::new(None, &[Node::Vanishing(child), Node::Children(id, done + 1)]),
                    ),
                    None => visit(T::ONE, Edge::new(None, &[])),
                }
            }
        }
    }

    fn assemble(&self, events: Vec<Event>) -> Vec<RuleId> {
        Assembler::default().assemble(&self.network.timing, events)
    }
}
