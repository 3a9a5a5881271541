//! Draws a tree from the grammar.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::pieces::{Child, PieceId};
use super::{Kind, Mean, Weights};
use crate::data::{Tree, TreeBuilder};
use crate::learn::tig::TigProblem;
use crate::learn::tig::base::{Body, Rule, Symbol, Terminal};
use crate::stats::{Random, pick};

/// A node of an elementary tree: a known piece, or one that the base distribution has yet to expand.
#[derive(Clone, Copy)]
struct Node(Symbol, Option<PieceId>);

#[derive(Clone, Copy)]
enum Task {
    Substitute(Symbol),
    Host(Node),
    Bare(Node),
    Close,
}

struct Drawing<'a> {
    problem: &'a TigProblem,
    grammar: &'a Mean,
    random: &'a mut Random,
    tree: TreeBuilder,
    words: usize,
    pending: Vec<Task>,
}

impl Mean {
    /// None if it grows past `max_length` words. A class of words gives one of its members.
    pub fn generate(&self, problem: &TigProblem, max_length: usize, random: &mut Random) -> Option<Tree> {
        let pending = vec![Task::Substitute(problem.annotated.pcfg.start)];
        let mut drawing =
            Drawing { problem, grammar: self, random, tree: TreeBuilder::default(), words: 0, pending };
        // A word needs a few nodes, so this only ends a draw that would never come to its words.
        for _ in 0..max_length.saturating_add(100).saturating_mul(100) {
            match drawing.pending.pop() {
                _ if drawing.words > max_length => break,
                Some(task) => drawing.take(task),
                None => return Some(drawing.tree.finish()),
            }
        }
        None
    }
}

impl Drawing<'_> {
    fn take(&mut self, task: Task) {
        match task {
            Task::Close => self.tree.close(),
            Task::Substitute(symbol) => {
                let root = self.elementary(symbol, Kind::Initial);
                self.expand(root, None);
            }
            Task::Host(node) if self.random.random::<f64>() < self.grammar.chances(node.0).insertion => {
                let root = self.elementary(node.0, Kind::Auxiliary);
                self.expand(root, Some(node));
            }
            Task::Host(node) | Task::Bare(node) => self.expand(node, None),
        }
    }

    fn elementary(&mut self, symbol: Symbol, kind: Kind) -> Node {
        let own = self.grammar.rooted(symbol).iter().filter(|&&it| self.grammar.pieces()[it].kind() == kind);
        let weights = own.clone().map(|&piece| self.grammar.cached(piece));
        let picked = pick(weights.chain([self.grammar.fresh(symbol, kind)]), self.random);
        Node(symbol, own.copied().nth(picked))
    }

    /// With `displaced`, the node is the root of an auxiliary tree.
    fn expand(&mut self, Node(symbol, piece): Node, displaced: Option<Node>) {
        let (base, annotated) = (&self.problem.base, &self.problem.annotated);
        let plain = annotated.plain[symbol.index()];
        if !base.labels[plain.index()].is_added() {
            self.tree.open(base.pcfg.name(plain));
            self.pending.push(Task::Close);
        }
        let piece = piece.map(|piece| self.grammar.pieces()[piece]);
        let (rule, foot) = match piece {
            Some(piece) => (piece.rule, piece.children.iter().position(|&child| child == Child::FOOT)),
            None => self.fresh_rule(symbol, displaced.is_some()),
        };
        let body = annotated.pcfg[rule].body;
        if body == Body::Word {
            return self.word(plain, piece.map(|piece| piece.children[0].terminal()));
        }
        for (side, symbol) in
            body.symbols().into_iter().enumerate().rev().filter_map(|(at, it)| Some((at, it?)))
        {
            let inner = match piece {
                Some(piece) => piece.children[side].piece().map(Some),
                None => (self.random.random::<f64>() >= self.grammar.chances(symbol).stop).then_some(None),
            };
            self.pending.push(match displaced.filter(|_| foot == Some(side)) {
                Some(displaced) => Task::Bare(displaced),
                None => inner.map_or(Task::Substitute(symbol), |piece| Task::Host(Node(symbol, piece))),
            });
        }
    }

    fn fresh_rule(&mut self, head: Symbol, needs_foot: bool) -> (Rule, Option<usize>) {
        let pcfg = &self.problem.annotated.pcfg;
        let choices: Vec<(Rule, Option<usize>)> = match needs_foot {
            true => {
                pcfg.rules_of(head).flat_map(|it| pcfg[it].feet().map(move |side| (it, Some(side)))).collect()
            }
            false => pcfg.rules_of(head).map(|rule| (rule, None)).collect(),
        };
        choices[pick(choices.iter().map(|&(rule, _)| pcfg[rule].probability), self.random)]
    }

    fn word(&mut self, tag: Symbol, known: Option<Terminal>) {
        let lexicon = &self.problem.base.lexicon;
        let weights =
            lexicon.terminals().map(|it| lexicon.leaf(it, tag).map_or(0.0, |it| it.probability.into()));
        let terminal = known.unwrap_or_else(|| Terminal::new(pick(weights, self.random)));
        self.tree
            .token(lexicon.members(terminal, tag).choose(self.random).unwrap_or(&lexicon.name(terminal)));
        self.words += 1;
    }
}
