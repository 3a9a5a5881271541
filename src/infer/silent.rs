//! Graphs of steps that read no token: unary rules, empty rules, calls and returns.
//!
//! Weight flows along the arcs, x = b + A x. Gaussian elimination on the formulas turns a graph with
//! cycles into one without, so the kernels need a single pass and the result is exact.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use petgraph::graph::{DiGraph, NodeIndex};

use super::circuit::{Circuit, Formula};
use super::number::Semiring;

/// Elimination is cubic in the size of a tangle of cycles, so it has to stop somewhere.
const MOST_GATES: usize = 20_000_000;

#[derive(Debug)]
pub struct TooTangled;

#[derive(Clone, Debug, Default)]
pub struct SilentGraph {
    incoming: Vec<BTreeMap<usize, Formula>>,
    outgoing: Vec<BTreeMap<usize, Formula>>,
}

impl SilentGraph {
    pub fn with_vertices(count: usize) -> Self {
        Self { incoming: vec![BTreeMap::new(); count], outgoing: vec![BTreeMap::new(); count] }
    }

    pub fn len(&self) -> usize {
        self.incoming.len()
    }

    pub fn add_vertex(&mut self) -> usize {
        self.incoming.push(BTreeMap::new());
        self.outgoing.push(BTreeMap::new());
        self.len() - 1
    }

    pub fn add_arc(&mut self, circuit: &mut Circuit, from: usize, to: usize, weight: Formula) {
        let weight = self.outgoing[from].get(&to).map_or(weight, |&parallel| circuit.sum(parallel, weight));
        self.outgoing[from].insert(to, weight);
        self.incoming[to].insert(from, weight);
    }

    pub fn incoming(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, Formula)> {
        self.incoming[vertex].iter().map(|(&from, &weight)| (from, weight))
    }

    pub fn outgoing(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, Formula)> {
        self.outgoing[vertex].iter().map(|(&to, &weight)| (to, weight))
    }

    /// Sources first. The graph must have no cycle.
    pub fn topological_order(&self) -> Vec<usize> {
        self.components().into_iter().flatten().collect()
    }

    /// Removes all cycles. Weight still enters at a vertex; the returned table names the vertex that
    /// holds its total once the cycles have been run.
    pub fn open_cycles(&mut self, circuit: &mut Circuit) -> Result<Vec<usize>, TooTangled> {
        let mut exits: Vec<usize> = (0..self.len()).collect();
        let mut cycles = Self::with_vertices(self.len());
        for mut members in self.components() {
            if members.len() == 1 && !self.outgoing[members[0]].contains_key(&members[0]) {
                continue;
            }
            members.sort_unstable();
            for &vertex in &members {
                exits[vertex] = self.add_vertex();
                for (to, weight) in std::mem::take(&mut self.outgoing[vertex]) {
                    self.incoming[to].remove(&vertex);
                    match members.binary_search(&to) {
                        Ok(_) => cycles.add_arc(circuit, vertex, to, weight),
                        Err(_) => self.add_arc(circuit, exits[vertex], to, weight),
                    }
                }
            }
            let mut queue = cycles.cheapest_first(members);
            while let Some(vertex) = cycles.pop_cheapest(&mut queue) {
                if circuit.len() + cycles.fill(vertex) > MOST_GATES {
                    return Err(TooTangled);
                }
                let Bypassed { rounds, incoming, outgoing } = cycles.bypass(circuit, vertex);
                self.add_arc(circuit, vertex, exits[vertex], rounds);
                for (to, weight) in outgoing {
                    let weight = circuit.product(rounds, weight);
                    self.add_arc(circuit, vertex, to, weight);
                }
                for (from, weight) in incoming {
                    let weight = circuit.product(weight, rounds);
                    self.add_arc(circuit, exits[from], exits[vertex], weight);
                }
            }
        }
        Ok(exits)
    }

    /// Bypasses those of `candidates` that cost more work than the arcs that replace them.
    pub fn contract(&mut self, circuit: &mut Circuit, mut candidates: Vec<usize>) {
        loop {
            let before = candidates.len();
            let mut queue = self.cheapest_first(std::mem::take(&mut candidates));
            while let Some(vertex) = self.pop_cheapest(&mut queue) {
                if self.fill(vertex) <= self.incoming[vertex].len() + self.outgoing[vertex].len() {
                    self.bypass(circuit, vertex);
                } else {
                    candidates.push(vertex);
                }
            }
            if candidates.len() == before {
                return;
            }
        }
    }

    /// Replaces the paths through `vertex` by direct arcs.
    fn bypass(&mut self, circuit: &mut Circuit, vertex: usize) -> Bypassed {
        let mut incoming = std::mem::take(&mut self.incoming[vertex]);
        let mut outgoing = std::mem::take(&mut self.outgoing[vertex]);
        outgoing.remove(&vertex);
        let rounds = incoming.remove(&vertex).map_or(Formula::ONE, |cycle| circuit.star(cycle));
        for &to in outgoing.keys() {
            self.incoming[to].remove(&vertex);
        }
        for (&from, &first) in &incoming {
            self.outgoing[from].remove(&vertex);
            let first = circuit.product(first, rounds);
            for (&to, &then) in &outgoing {
                let weight = circuit.product(first, then);
                self.add_arc(circuit, from, to, weight);
            }
        }
        Bypassed { rounds, incoming, outgoing }
    }

    fn fill(&self, vertex: usize) -> usize {
        self.incoming[vertex].len() * self.outgoing[vertex].len()
    }

    fn cheapest_first(&self, vertices: Vec<usize>) -> Queue {
        vertices.into_iter().map(|vertex| Reverse((self.fill(vertex), vertex))).collect()
    }

    fn pop_cheapest(&self, queue: &mut Queue) -> Option<usize> {
        while let Some(Reverse((fill, vertex))) = queue.pop() {
            if self.fill(vertex) <= fill {
                return Some(vertex);
            }
            queue.push(Reverse((self.fill(vertex), vertex)));
        }
        None
    }

    /// The strongly connected components, sources first.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), (), usize>::with_capacity(self.len(), 0);
        for _ in 0..self.len() {
            graph.add_node(());
        }
        for (from, arcs) in self.outgoing.iter().enumerate() {
            graph.extend_with_edges(arcs.keys().map(|&to| (from, to)));
        }
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter().rev();
        components.map(|members| members.into_iter().map(NodeIndex::index).collect()).collect()
    }
}

type Queue = BinaryHeap<Reverse<(usize, usize)>>;

struct Bypassed {
    rounds: Formula,
    incoming: BTreeMap<usize, Formula>,
    outgoing: BTreeMap<usize, Formula>,
}

/// A graph with its cycles opened, ready to solve x = b + A x for many b.
#[derive(Clone, Debug)]
pub struct Closure {
    vertices: usize,
    arcs: Vec<(usize, usize, Formula)>,
    exits: Vec<usize>,
}

impl Closure {
    pub fn new(mut graph: SilentGraph, circuit: &mut Circuit) -> Result<Self, TooTangled> {
        let exits = graph.open_cycles(circuit)?;
        let leaving = |from| graph.outgoing(from).map(move |(to, weight)| (from, to, weight));
        let arcs = graph.topological_order().into_iter().flat_map(leaving).collect();
        Ok(Self { vertices: graph.len(), arcs, exits })
    }

    pub fn solve<T: Semiring>(&self, weights: &[T], mut flow: Vec<T>) -> Vec<T> {
        flow.resize(self.vertices, T::ZERO);
        for &(from, to, weight) in &self.arcs {
            if !flow[from].is_zero() {
                flow[to] = flow[to].plus(flow[from].times(weights[weight.index()]));
            }
        }
        self.exits.iter().map(|&exit| flow[exit]).collect()
    }
}
