//! Turns a path through the automaton into a leftmost derivation.
//!
//! The automaton names a rule only once it is decided, which can be after some of its children. So
//! finished subtrees wait on a stack until a rule claims them, and rules wait there for their other children.

use crate::analysis::Structure;
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::infer::rows::Rows;

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Chosen(RuleId),
    /// A rule under a child that only vanishes. These come in leftmost order, just before their parent's rule.
    Vanished(RuleId),
    /// Between these two, a left-recursive symbol is built. Whatever is finished there may still grow.
    Descent,
    Return,
}

/// For each rule.
#[derive(Clone, Debug)]
pub struct Timing {
    heads: Vec<Nonterminal>,
    /// None for a child that only vanishes, and so is not in the automaton.
    children: Rows<Option<Nonterminal>>,
    /// How many children are finished when it is chosen.
    finished_children: Vec<usize>,
    pub has_vanishing_symbols: bool,
}

impl Timing {
    pub fn new(grammar: &Grammar, structure: &Structure, finished_children: Vec<usize>) -> Self {
        let produced = |child| (!structure.only_empty(child)).then_some(child);
        Self {
            heads: grammar.rules().iter().map(|rule| rule.head).collect(),
            children: grammar.rules().iter().map(|rule| rule.children().map(produced)).collect(),
            finished_children,
            has_vanishing_symbols: grammar.nonterminals().any(|symbol| structure.only_empty(symbol)),
        }
    }
}

/// A subtree, as the two ends of a linked list of rules.
#[derive(Clone, Copy)]
struct Piece {
    first: u32,
    last: u32,
}

#[derive(Clone, Copy)]
enum Entry {
    Finished(Piece),
    Waiting(Parent),
    Fence,
}

#[derive(Clone, Copy)]
struct Parent {
    piece: Piece,
    /// The children that are not yet in `piece`, as entries of [`Timing::children`].
    next: u32,
    end: u32,
    /// The subtree of its next vanishing child, in [`Assembler::vanished`].
    vanished: u32,
}

/// Keeps its buffers from one derivation to the next.
#[derive(Default)]
pub struct Assembler {
    /// Each rule with the place of the next one.
    links: Vec<(RuleId, u32)>,
    stack: Vec<Entry>,
    vanished: Vec<Piece>,
}

impl Assembler {
    pub fn assemble(&mut self, timing: &Timing, events: impl IntoIterator<Item = Event>) -> Vec<RuleId> {
        self.links.clear();
        self.stack.clear();
        self.vanished.clear();
        let (mut missing, mut claimed) = (0, 0);
        for event in events {
            match event {
                Event::Vanished(rule) => {
                    let mut piece = self.piece(rule);
                    if let Some(subtree) = self.vanished.pop_if(|_| missing > 0) {
                        piece = self.joined(subtree, piece);
                    }
                    self.vanished.push(piece);
                    missing = missing.max(1) - 1 + timing.children[rule.index()].len();
                }
                Event::Chosen(rule) => {
                    self.choose(timing, rule, std::mem::replace(&mut claimed, self.vanished.len()))
                }
                Event::Descent => self.stack.push(Entry::Fence),
                Event::Return => {
                    let built = self.finished(self.stack.len() - 1);
                    self.stack.truncate(self.stack.len() - 2);
                    self.finish(timing, built);
                }
            }
        }
        let mut place = if self.stack.is_empty() { self.vanished[0] } else { self.finished(0) }.first;
        let next = |_| {
            let (rule, next) = self.links[place as usize];
            place = next;
            rule
        };
        (0..self.links.len()).map(next).collect()
    }

    fn piece(&mut self, rule: RuleId) -> Piece {
        let place = self.links.len() as u32;
        self.links.push((rule, place));
        Piece { first: place, last: place }
    }

    fn joined(&mut self, piece: Piece, more: Piece) -> Piece {
        self.links[piece.last as usize].1 = more.first;
        Piece { first: piece.first, last: more.last }
    }

    fn finished(&self, depth: usize) -> Piece {
        match self.stack[depth] {
            Entry::Finished(piece) => piece,
            _ => unreachable!("the automaton finishes a subtree before it uses it"),
        }
    }

    #[inline]
    fn choose(&mut self, timing: &Timing, rule: RuleId, vanished: usize) {
        let children = timing.children.range(rule.index());
        let mut parent = Parent {
            piece: self.piece(rule),
            next: children.start as u32,
            end: children.end as u32,
            vanished: vanished as u32,
        };
        self.adopt_vanished(timing, &mut parent);
        let first = self.stack.len() - timing.finished_children[rule.index()];
        for depth in first..self.stack.len() {
            self.adopt(timing, &mut parent, self.finished(depth));
        }
        self.stack.truncate(first);
        if parent.next < parent.end {
            self.stack.push(Entry::Waiting(parent))
        } else {
            self.finish(timing, parent.piece)
        }
    }

    #[inline]
    fn adopt(&mut self, timing: &Timing, parent: &mut Parent, child: Piece) {
        (parent.piece, parent.next) = (self.joined(parent.piece, child), parent.next + 1);
        self.adopt_vanished(timing, parent);
    }

    #[inline]
    fn adopt_vanished(&mut self, timing: &Timing, parent: &mut Parent) {
        while timing.has_vanishing_symbols
            && parent.next < parent.end
            && timing.children.entries()[parent.next as usize].is_none()
        {
            parent.piece = self.joined(parent.piece, self.vanished[parent.vanished as usize]);
            (parent.next, parent.vanished) = (parent.next + 1, parent.vanished + 1);
        }
    }

    #[inline]
    fn finish(&mut self, timing: &Timing, mut piece: Piece) {
        // Any symbol but the awaited one is a left corner of that, whose rule is yet to be chosen.
        while let Some(&Entry::Waiting(mut parent)) = self.stack.last()
            && timing.children.entries()[parent.next as usize]
                == Some(timing.heads[self.links[piece.first as usize].0.index()])
        {
            self.stack.pop();
            self.adopt(timing, &mut parent, piece);
            if parent.next < parent.end {
                return self.stack.push(Entry::Waiting(parent));
            }
            piece = parent.piece;
        }
        self.stack.push(Entry::Finished(piece));
    }
}
