//! Turns a path through the automaton into a leftmost derivation.
//!
//! The automaton names a rule only once it is decided, which can be after some of its children. So
//! finished subtrees wait on a stack until a rule claims them, and rules wait there for their other children.

use crate::grammar::{Grammar, Nonterminal, RuleId};

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Chosen(RuleId),
    /// A rule under a child that only vanishes. These come in leftmost order, just before their parent's rule.
    Vanished(RuleId),
    /// Between these two, a left-recursive symbol is built. Whatever is finished there may still grow.
    Descent,
    Return,
}

#[derive(Clone, Debug)]
pub struct Timing {
    /// For each rule, how many children are finished when it is chosen.
    pub finished_children: Vec<usize>,
    /// For each nonterminal, whether it only vanishes and so is not in the automaton.
    pub vanishes: Vec<bool>,
}

/// A subtree, as the two ends of a linked list of rules.
#[derive(Clone, Copy)]
struct Piece {
    first: usize,
    last: usize,
}

enum Entry {
    Finished(Piece),
    Waiting(Parent),
    Fence,
}

struct Parent {
    piece: Piece,
    /// How much of the rule's body is in `piece`.
    done: usize,
    /// The subtrees of the vanishing children that are not yet, last first.
    vanished: Vec<Piece>,
}

struct Assembler<'a> {
    grammar: &'a Grammar,
    timing: &'a Timing,
    /// Each rule with the place of the next one.
    links: Vec<(RuleId, usize)>,
    stack: Vec<Entry>,
}

pub fn assemble(grammar: &Grammar, timing: &Timing, events: Vec<Event>) -> Vec<RuleId> {
    let mut assembler = Assembler { grammar, timing, links: Vec::new(), stack: Vec::new() };
    let mut vanished: Vec<Piece> = Vec::new();
    let mut missing = 0;
    for event in events {
        match event {
            Event::Vanished(rule) => {
                let piece = assembler.piece(rule);
                match vanished.last_mut().filter(|_| missing > 0) {
                    Some(subtree) => assembler.append(subtree, piece),
                    None => vanished.push(piece),
                }
                missing = missing.max(1) - 1 + grammar.rule(rule).body.len();
            }
            Event::Chosen(rule) => assembler.choose(rule, vanished.drain(..).rev().collect()),
            Event::Descent => assembler.stack.push(Entry::Fence),
            Event::Return => {
                let built = assembler.pop_finished();
                assembler.stack.pop();
                assembler.finish(built);
            }
        }
    }
    let root = vanished.pop().unwrap_or_else(|| assembler.pop_finished());
    let places = std::iter::successors(Some(root.first), |&place| {
        (place != root.last).then(|| assembler.links[place].1)
    });
    places.map(|place| assembler.links[place].0).collect()
}

impl Assembler<'_> {
    fn piece(&mut self, rule: RuleId) -> Piece {
        let place = self.links.len();
        self.links.push((rule, place));
        Piece { first: place, last: place }
    }

    fn append(&mut self, piece: &mut Piece, more: Piece) {
        self.links[piece.last].1 = more.first;
        piece.last = more.last;
    }

    fn pop_finished(&mut self) -> Piece {
        match self.stack.pop() {
            Some(Entry::Finished(piece)) => piece,
            _ => unreachable!("the automaton finishes a subtree before it uses it"),
        }
    }

    fn choose(&mut self, rule: RuleId, vanished: Vec<Piece>) {
        let children: Vec<Piece> =
            (0..self.timing.finished_children[rule.index()]).map(|_| self.pop_finished()).collect();
        let mut parent = Parent { piece: self.piece(rule), done: 0, vanished };
        for child in children.into_iter().rev() {
            self.awaited(&mut parent);
            self.adopt(&mut parent, child);
        }
        match self.awaited(&mut parent) {
            Some(_) => self.stack.push(Entry::Waiting(parent)),
            None => self.finish(parent.piece),
        }
    }

    fn adopt(&mut self, parent: &mut Parent, child: Piece) {
        self.append(&mut parent.piece, child);
        parent.done += 1;
    }

    /// Passes over terminals and vanishing children, and gives the next child that the automaton produces.
    fn awaited(&mut self, parent: &mut Parent) -> Option<Nonterminal> {
        loop {
            match self.grammar.rule(self.links[parent.piece.first].0).body.get(parent.done)?.nonterminal() {
                None => parent.done += 1,
                Some(child) if self.timing.vanishes[child.index()] => {
                    let subtree = parent.vanished.pop().expect("each vanishing child comes before its rule");
                    self.adopt(parent, subtree);
                }
                child => return child,
            }
        }
    }

    fn finish(&mut self, mut piece: Piece) {
        while let Some(Entry::Waiting(mut parent)) =
            self.stack.pop_if(|entry| matches!(entry, Entry::Waiting(_)))
        {
            // Any other symbol is a left corner of the awaited one, whose rule is yet to be chosen.
            if self.awaited(&mut parent) != Some(self.grammar.rule(self.links[piece.first].0).head) {
                self.stack.push(Entry::Waiting(parent));
                break;
            }
            self.adopt(&mut parent, piece);
            if self.awaited(&mut parent).is_some() {
                return self.stack.push(Entry::Waiting(parent));
            }
            piece = parent.piece;
        }
        self.stack.push(Entry::Finished(piece));
    }
}
