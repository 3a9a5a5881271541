//! The grammar as a context-free one, summed over a forest. At an item with symbol X:
//!
//! ```text
//! bare(piece)  = product over its children of substituted(child) or host(child's piece)
//! bare(base)   = P(rule) product over the children of open(child)
//! substituted  = sum of cached(piece) bare(piece) + fresh(X) bare(base)
//! host(either) = (1 - a_X) bare(it) + a_X inserted(side) bare(it, at the child on that side)
//! open         = s_X substituted + (1 - s_X) host(base)
//! ```
//!
//! `inserted(side)` sums the auxiliary trees with their foot on that side, as `substituted` sums initial ones.

use super::pieces::{Child, PieceId};
use super::tape::{ONE, Slot, Tape};
use super::{Kind, Role, Weights};
use crate::learn::tig::base::Annotated;
use crate::learn::tig::forest::{Below, Edge, Forest, Scales};
use crate::stats::Random;

#[derive(Clone, Copy)]
enum Event {
    Nothing,
    Edge(u32),
    Substitution { item: u32 },
    Insertion { edge: u32, side: u8 },
}

/// The sums of one item.
#[derive(Clone, Copy)]
struct Sums {
    substituted: Slot,
    bare_base: Slot,
    open: Slot,
    /// Its part of [`Decomposition::matches`], sorted by piece.
    matches: (usize, usize),
}

#[derive(Clone, Copy)]
struct Match {
    piece: PieceId,
    bare: Slot,
    host: Slot,
}

/// Keeps its buffers from one forest to the next.
#[derive(Default)]
pub struct Decomposition {
    tape: Tape<Event>,
    scales: Scales,
    sums: Vec<Sums>,
    matches: Vec<Match>,
    /// The matches of the item in hand, and each piece's place among them if it has one.
    current: Vec<Match>,
    places: Vec<usize>,
}

impl Decomposition {
    /// The logarithm of the sum over all derivations of all trees of the forest.
    /// If it is not finite, nothing else may be asked.
    pub fn sum(&mut self, grammar: &Annotated, weights: &impl Weights, forest: &Forest) -> f64 {
        self.tape.clear();
        self.scales.clear();
        self.sums.clear();
        self.matches.clear();
        self.places.resize(weights.pieces().ids().len(), 0);
        for (index, item) in forest.items.iter().enumerate() {
            let [substituted, bare_base, host_base, open] = [(); 4].map(|()| self.tape.slot());
            self.scales.begin(&forest.edges[item.edges()]);
            item.edges().for_each(|edge| self.expand(grammar, weights, &forest.edges[edge], edge, bare_base));

            let event = Event::Substitution { item: index as u32 };
            self.tape.add(substituted, weights.fresh(item.symbol, Kind::Initial), [bare_base, ONE], event);
            for found in &self.current {
                self.tape.add(substituted, weights.cached(found.piece), [found.bare, ONE], event);
            }

            let chances = weights.chances(item.symbol);
            self.tape.add(host_base, 1.0 - chances.insertion, [bare_base, ONE], Event::Nothing);
            if chances.insertion > 0.0 {
                for found in self.current.iter_mut().filter(|it| weights.pieces()[it.piece].is_inner) {
                    found.host = self.tape.slot();
                    self.tape.add(found.host, 1.0 - chances.insertion, [found.bare, ONE], Event::Nothing);
                }
                item.edges()
                    .for_each(|edge| self.insert(grammar, weights, &forest.edges[edge], edge, host_base));
            }
            self.tape.add(open, chances.stop, [substituted, ONE], Event::Nothing);
            self.tape.add(open, 1.0 - chances.stop, [host_base, ONE], Event::Nothing);

            let first = self.matches.len();
            self.matches.extend(self.current.drain(..).filter(|it| weights.pieces()[it.piece].is_inner));
            self.matches[first..].sort_unstable_by_key(|found| found.piece);
            // A large piece can be far ahead of all else, so the scale lies between them.
            let usual = self.tape.value(open);
            let largest =
                self.matches[first..].iter().map(|it| self.tape.value(it.host)).fold(usual, f64::max);
            self.scales.end(usual.sqrt() * largest.sqrt());
            self.sums.push(Sums { substituted, bare_base, open, matches: (first, self.matches.len()) });
        }
        self.scales.ln(self.tape.value(self.total()))
    }

    fn total(&self) -> Slot {
        self.sums.last().map_or(ONE, |sums| sums.substituted)
    }

    /// Adds an edge's terms to `bare(base)` and to `bare(piece)` of each piece that fits it.
    fn expand(
        &mut self,
        grammar: &Annotated,
        weights: &impl Weights,
        edge: &Edge,
        number: usize,
        base: Slot,
    ) {
        let (pieces, event) = (weights.pieces(), Event::Edge(number as u32));
        let (factor, probability) = (self.scales.factor(edge), grammar.pcfg[edge.rule].probability);
        let (left, right) = match edge.below {
            Below::Word(leaf) => {
                let factor = factor * f64::from(leaf.evidence);
                self.tape.add(base, factor * probability * f64::from(leaf.probability), [ONE; 2], event);
                if let Some(piece) = pieces.find(edge.rule, [Child::word(leaf.terminal), Child::FRONTIER]) {
                    let bare = self.matched(piece).bare;
                    self.tape.add(bare, factor, [ONE; 2], event);
                }
                return;
            }
            Below::One(only) => {
                let nothing = Sums { substituted: ONE, bare_base: ONE, open: ONE, matches: (0, 0) };
                (self.sums[only.index()], nothing)
            }
            Below::Two(left, right) => (self.sums[left.index()], self.sums[right.index()]),
        };
        self.tape.add(base, factor * probability, [left.open, right.open], event);
        for place in left.matches.0..=left.matches.1 {
            let (left_child, left_slot) = self.offer(left, place);
            let rights = pieces.starting(edge.rule, left_child);
            // Whichever list is shorter is walked, and the other searched.
            let is_shorter = rights.len() <= right.matches.1 - right.matches.0;
            for step in 0..rights.len().min(right.matches.1 - right.matches.0 + 1) {
                let pair = if is_shorter {
                    self.slot_of(right, rights[step].0).map(|slot| (rights[step].1, slot))
                } else {
                    let (child, slot) = self.offer(right, right.matches.0 + step);
                    rights.binary_search_by_key(&child, |it| it.0).ok().map(|at| (rights[at].1, slot))
                };
                if let Some((piece, right_slot)) = pair {
                    let bare = self.matched(piece).bare;
                    self.tape.add(bare, factor, [left_slot, right_slot], event);
                }
            }
        }
    }

    /// Adds the terms in which the edge is the top of an auxiliary tree.
    fn insert(
        &mut self,
        grammar: &Annotated,
        weights: &impl Weights,
        edge: &Edge,
        number: usize,
        base: Slot,
    ) {
        let (Below::Two(left, right), production) = (edge.below, grammar.pcfg[edge.rule]) else { return };
        for side in production.feet() {
            let [foot, other] = [side, 1 - side].map(|side| self.sums[[left, right][side].index()]);
            let inserted = self.tape.slot();
            let top = production.probability / grammar.room_for_feet[production.head.index()];
            let fresh = weights.fresh(production.head, Kind::Auxiliary) * top;
            self.tape.add(inserted, fresh, [other.open, ONE], Event::Nothing);
            for place in other.matches.0..=other.matches.1 {
                let (child, slot) = self.offer(other, place);
                let mut children = [child; 2];
                children[side] = Child::FOOT;
                if let Some(piece) = weights.pieces().find(edge.rule, children) {
                    self.tape.add(inserted, weights.cached(piece), [slot, ONE], Event::Nothing);
                }
            }
            let weight = self.scales.factor(edge) * weights.chances(production.head).insertion;
            let event = Event::Insertion { edge: number as u32, side: side as u8 };
            self.tape.add(base, weight, [inserted, foot.bare_base], event);
            for place in foot.matches.0..foot.matches.1 {
                let displaced = self.matches[place];
                if self.tape.value(displaced.bare) > 0.0 {
                    let found = self.matched(displaced.piece);
                    let host = if found.host == found.bare { self.tape.slot() } else { found.host };
                    self.current[self.places[found.piece.index()]].host = host;
                    self.tape.add(host, weight, [inserted, displaced.bare], event);
                }
            }
        }
    }

    /// What an item can be to a piece above it: one of its matches, or past those a frontier node.
    fn offer(&self, sums: Sums, place: usize) -> (Child, Slot) {
        if place == sums.matches.1 {
            return (Child::FRONTIER, sums.substituted);
        }
        (Child::of(self.matches[place].piece), self.matches[place].host)
    }

    fn slot_of(&self, sums: Sums, child: Child) -> Option<Slot> {
        if child == Child::FRONTIER {
            return Some(sums.substituted);
        }
        let matches = &self.matches[sums.matches.0..sums.matches.1];
        matches.binary_search_by_key(&child.piece()?, |it| it.piece).ok().map(|at| matches[at].host)
    }

    fn matched(&mut self, piece: PieceId) -> Match {
        let place = &mut self.places[piece.index()];
        if self.current.get(*place).is_none_or(|found| found.piece != piece) {
            let bare = self.tape.slot();
            *place = self.current.len();
            self.current.push(Match { piece, bare, host: bare });
        }
        self.current[*place]
    }

    /// Of each edge of the forest that was summed.
    pub fn posteriors(&self, forest: &Forest) -> Vec<f64> {
        let mut posteriors = vec![0.0; forest.edges.len()];
        self.tape.posteriors(self.total(), |event, share| {
            if let Event::Edge(edge) | Event::Insertion { edge, .. } = event {
                posteriors[edge as usize] += share;
            }
        });
        posteriors
    }

    /// A derivation of the tree that was summed: drawn, or without a generator the best.
    pub fn derivation(&self, tree: &Forest, random: Option<&mut Random>) -> Vec<Role> {
        let mut roles = vec![Role::Inner; tree.items.len()];
        let note = |event| match event {
            Event::Substitution { item } => roles[item as usize] = Role::Substituted,
            Event::Insertion { edge, side } => {
                roles[edge as usize] = Role::Inserted;
                let foot = tree.edges[edge as usize].below.items().nth(side.into());
                foot.into_iter().for_each(|foot| roles[foot.index()] = Role::Foot);
            }
            Event::Nothing | Event::Edge(_) => {}
        };
        match random {
            Some(random) => self.tape.draw(self.total(), random, note),
            None => self.tape.best(self.total(), note),
        }
        roles
    }
}
