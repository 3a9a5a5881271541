//! All derivations of one sentence, as a graph that is looked at only where it is needed.
//!
//! A derivation starts at the root, takes one edge of each node and goes on to that edge's children,
//! from left to right. Both engines offer their results in this form.

use std::hash::Hash;

use super::number::Semiring;
use crate::grammar::RuleId;

#[derive(Clone, Copy, Debug)]
pub struct Edge<Node, Label> {
    pub label: Option<Label>,
    pub children: [Option<Node>; 3],
}

impl<Node: Copy, Label> Edge<Node, Label> {
    #[inline(always)]
    pub fn new(label: Option<Label>, children: &[Node]) -> Self {
        Self {
            label,
            children: [children.first().copied(), children.get(1).copied(), children.get(2).copied()],
        }
    }
}

pub trait Forest {
    type Node: Copy + Eq + Hash;
    type Label: Copy;
    type Weight: Semiring;
    type Derivation;

    /// None if the sentence has no parse.
    fn root(&self) -> Option<Self::Node>;

    /// Each edge of a node with the weight of all that can be derived through it, which may be zero.
    fn edges(&mut self, node: Self::Node, visit: impl FnMut(Self::Weight, Edge<Self::Node, Self::Label>));

    /// From its labels in the order they were met.
    fn assemble(&self, labels: Vec<Self::Label>) -> Self::Derivation;

    /// The derivation that takes the edges that `choose` gives.
    fn derive(
        &mut self,
        root: Self::Node,
        mut choose: impl FnMut(&mut Self, Self::Node) -> Edge<Self::Node, Self::Label>,
    ) -> Self::Derivation {
        let mut labels = Vec::new();
        let mut open = vec![root];
        while let Some(node) = open.pop() {
            let edge = choose(self, node);
            labels.extend(edge.label);
            open.extend(edge.children.into_iter().rev().flatten());
        }
        self.assemble(labels)
    }
}

/// Something to do with a forest, whichever engine made it. A derivation is its rules in leftmost order.
pub trait Explorer<T> {
    type Output;

    fn explore(self, forest: &mut impl Forest<Weight = T, Derivation = Vec<RuleId>>) -> Self::Output;
}
