//! Derivations and elementary trees, as users see them.

use std::fmt;

use super::TigProblem;
use super::base::Pcfg;
use super::forest::{Forest, Visit};
use super::fragments::{Chain, Kind, Role, Weights};
use crate::data::{Node, Tree, TreeBuilder};
use crate::learn::Elementary;

#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    /// Binarised and annotated, with the words as they were written.
    pub tree: Tree,
    /// Of each node, by its place.
    pub roles: Vec<Role>,
}

impl Derivation {
    pub(super) fn new(pcfg: &Pcfg, binary: &Forest, by_item: &[Role], words: &[&str]) -> Self {
        let (mut tree, mut roles, mut words) = (TreeBuilder::default(), Vec::new(), words.iter());
        for visit in binary.walk() {
            match visit {
                Visit::Open(item) => {
                    tree.open(pcfg.name(binary.items[item.index()].symbol));
                    roles.push(by_item[item.index()]);
                }
                Visit::Word => {
                    tree.token(words.next().unwrap_or(&""));
                    roles.push(Role::Inner);
                }
                Visit::Close(_) => tree.close(),
            }
        }
        Self { tree: tree.finish(), roles }
    }
}

/// In brackets, with `!` after the root of an initial tree, `+` after that of an auxiliary one and `*` after a foot.
impl fmt::Display for Derivation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = |node: Node| {
            format!("{}{}", node.label(), ["", "!", "+", "*"][self.roles[node.place()] as usize])
        };
        self.tree.relabelled(mark).fmt(formatter)
    }
}

/// The elementary trees in use, the commonest first: those of one kind, or all.
pub(super) fn commonest(
    problem: &TigProblem,
    chain: &Chain,
    kind: Option<Kind>,
) -> impl Iterator<Item = Elementary> {
    let pieces = chain.pieces();
    let mut used: Vec<_> =
        chain.in_use().filter(|&(it, _)| kind.is_none_or(|kind| pieces[it].kind() == kind)).collect();
    used.sort_unstable_by_key(|&(piece, count)| (std::cmp::Reverse(count), piece));
    used.into_iter().map(move |(piece, count)| {
        let (tree, rules) = pieces.tree(piece, &problem.annotated.pcfg, &problem.base.lexicon);
        let (auxiliary, probability) = (pieces[piece].kind() == Kind::Auxiliary, chain.ln_next(piece).exp());
        Elementary { tree: tree.to_string(), auxiliary, count, probability, rules }
    })
}
