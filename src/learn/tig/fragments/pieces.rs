//! Elementary trees and their subtrees, each stored once, so that a node looks only at those that match it.

use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Kind, Role};
use crate::data::{Tree, TreeBuilder};
use crate::learn::tig::base::{Body, Lexicon, Pcfg, Rule, Symbol, Terminal};
use crate::learn::tig::forest::{Below, Forest};
use crate::names::index_type;

index_type!(PieceId);

/// What stands under a rule on one side. It is a piece, or in a rule for words the terminal, unless it is
/// one of the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Child(u32);

impl Child {
    /// Also where a rule has no child.
    pub const FRONTIER: Self = Self(u32::MAX);
    pub const FOOT: Self = Self(u32::MAX - 1);

    pub fn of(piece: PieceId) -> Self {
        Self(piece.index() as u32)
    }

    pub fn word(terminal: Terminal) -> Self {
        Self(terminal.index() as u32)
    }

    pub fn piece(self) -> Option<PieceId> {
        (self < Self::FOOT).then_some(PieceId::new(self.0 as usize))
    }

    pub fn terminal(self) -> Terminal {
        Terminal::new(self.0 as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub rule: Rule,
    pub root: Symbol,
    pub children: [Child; 2],
    /// Whether it stands in a larger piece.
    pub is_inner: bool,
}

/// A piece's children have lower numbers than it has.
#[derive(Default)]
pub struct Pieces {
    all: Vec<Piece>,
    /// By rule and left child, sorted by right child.
    index: FxHashMap<(Rule, Child), Rights>,
}

type Rights = SmallVec<[(Child, PieceId); 2]>;

impl Piece {
    pub fn kind(&self) -> Kind {
        if self.children.contains(&Child::FOOT) { Kind::Auxiliary } else { Kind::Initial }
    }

    /// Its nonterminal children.
    pub fn below(&self, pcfg: &Pcfg) -> impl DoubleEndedIterator<Item = (Symbol, Child)> + use<> {
        pcfg[self.rule]
            .body
            .symbols()
            .into_iter()
            .zip(self.children)
            .filter_map(|(it, child)| Some((it?, child)))
    }
}

impl Pieces {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = PieceId> + ExactSizeIterator + use<> {
        (0..self.all.len()).map(PieceId::new)
    }

    /// Those with this rule and left child, sorted by their right child.
    pub fn starting(&self, rule: Rule, left: Child) -> &[(Child, PieceId)] {
        self.index.get(&(rule, left)).map_or(&[], |rights| rights)
    }

    pub fn find(&self, rule: Rule, [left, right]: [Child; 2]) -> Option<PieceId> {
        let rights = self.starting(rule, left);
        rights.binary_search_by_key(&right, |entry| entry.0).ok().map(|at| rights[at].1)
    }

    pub fn intern(&mut self, pcfg: &Pcfg, rule: Rule, children: [Child; 2]) -> PieceId {
        let rights = self.index.entry((rule, children[0])).or_default();
        let at = match rights.binary_search_by_key(&children[1], |entry| entry.0) {
            Ok(at) => return rights[at].1,
            Err(at) => at,
        };
        let (id, piece) =
            (PieceId::new(self.all.len()), Piece { rule, root: pcfg[rule].head, children, is_inner: false });
        rights.insert(at, (children[1], id));
        piece
            .below(pcfg)
            .filter_map(|(_, child)| child.piece())
            .for_each(|it| self.all[it.index()].is_inner = true);
        self.all.push(piece);
        id
    }

    /// The elementary trees of a derivation, which is a tree with a role for each node.
    pub fn cut(&mut self, pcfg: &Pcfg, tree: &Forest, roles: &[Role]) -> Vec<PieceId> {
        let (mut elementary, mut seen_from_above) = (Vec::new(), Vec::with_capacity(roles.len()));
        for (edge, role) in tree.edges.iter().zip(roles) {
            let (mut children, mut displaced) = ([Child::FRONTIER; 2], Child::FRONTIER);
            if let Below::Word(leaf) = edge.below {
                children[0] = Child::word(leaf.terminal);
            }
            for (child, item) in children.iter_mut().zip(edge.below.items()) {
                *child = seen_from_above[item.index()];
                if roles[item.index()] == Role::Foot {
                    displaced = std::mem::replace(child, Child::FOOT);
                }
            }
            let piece = self.intern(pcfg, edge.rule, children);
            let is_root = matches!(role, Role::Substituted | Role::Inserted);
            elementary.extend(is_root.then_some(piece));
            seen_from_above.push(if is_root { displaced } else { Child::of(piece) });
        }
        elementary
    }

    /// The piece as a tree, and the number of its rules. A frontier node has no children, and a foot has a star.
    pub fn tree(&self, piece: PieceId, pcfg: &Pcfg, lexicon: &Lexicon) -> (Tree, u32) {
        let (mut tree, mut rules) = (TreeBuilder::default(), 0);
        let mut pending = vec![Some((self[piece].root, Child::of(piece)))];
        while let Some(next) = pending.pop() {
            let Some((symbol, child)) = next else {
                tree.close();
                continue;
            };
            tree.open(&format!("{}{}", pcfg.name(symbol), if child == Child::FOOT { "*" } else { "" }));
            pending.push(None);
            if let Some(piece) = child.piece().map(|piece| self[piece]) {
                rules += 1;
                pending.extend(piece.below(pcfg).rev().map(Some));
                if pcfg[piece.rule].body == Body::Word {
                    tree.token(lexicon.name(piece.children[0].terminal()));
                }
            }
        }
        (tree.finish(), rules)
    }
}

impl Index<PieceId> for Pieces {
    type Output = Piece;

    fn index(&self, piece: PieceId) -> &Piece {
        &self.all[piece.index()]
    }
}
