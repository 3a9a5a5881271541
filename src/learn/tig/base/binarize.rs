//! Binarising around the head: it takes in its right siblings one by one, and then its left ones.

use std::fmt;
use std::sync::Arc;

use super::heads::head_of;
use super::{Body, Symbol};
use crate::data::{Tree, Visit};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Written(Arc<str>),
    /// A part of a phrase. It is named after the phrase, or in the centre-head scheme after its head.
    Part(Arc<str>),
    /// Over a word that stands directly in this phrase, beside other children.
    WordOf(Arc<str>),
}

/// Children stand before their parents.
pub struct Binary<'a> {
    pub(super) nodes: Vec<Node<'a>>,
    /// Constituents without words, which were left out.
    pub empty: usize,
}

pub(super) struct Node<'a> {
    pub label: Label,
    pub children: Children<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Children<'a> {
    Word(&'a str),
    One(usize),
    Two(usize, usize),
}

impl Label {
    pub fn is_added(&self) -> bool {
        !matches!(self, Self::Written(_))
    }

    pub fn text(&self) -> &Arc<str> {
        let (Self::Written(text) | Self::Part(text) | Self::WordOf(text)) = self;
        text
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Written(text) => formatter.write_str(text),
            Self::Part(text) => write!(formatter, "@{text}"),
            Self::WordOf(text) => write!(formatter, "@{text}:word"),
        }
    }
}

impl Children<'_> {
    pub fn body(self, symbols: &[Symbol]) -> Body {
        match self {
            Self::Word(_) => Body::Word,
            Self::One(only) => Body::One(symbols[only]),
            Self::Two(left, right) => Body::Two(symbols[left], symbols[right]),
        }
    }
}

impl<'a> Binary<'a> {
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.nodes
            .iter()
            .filter_map(|node| if let Children::Word(word) = node.children { Some(word) } else { None })
    }

    fn add(&mut self, label: Label, children: Children<'a>) -> usize {
        self.nodes.push(Node { label, children });
        self.nodes.len() - 1
    }

    /// None for a phrase without words.
    fn close(&mut self, phrase: Arc<str>, children: &[usize], is_centre_head: bool) -> Option<usize> {
        match *children {
            [] => {
                self.empty += 1;
                None
            }
            [only] if self.nodes[only].label.is_added() => {
                self.nodes[only].label = Label::Written(phrase);
                Some(only)
            }
            [only] => Some(self.add(Label::Written(phrase), Children::One(only))),
            _ => Some(self.join(phrase, children, is_centre_head)),
        }
    }

    fn join(&mut self, phrase: Arc<str>, children: &[usize], is_centre_head: bool) -> usize {
        let labels: Vec<&str> = children.iter().map(|&child| &**self.nodes[child].label.text()).collect();
        let head = head_of(&phrase, &labels);
        let part = Label::Part(if is_centre_head { labels[head].into() } else { phrase.clone() });
        let mut joined = children[head];
        for &right in &children[head + 1..] {
            joined = self.add(part.clone(), Children::Two(joined, right));
        }
        for &left in children[..head].iter().rev() {
            joined = self.add(part.clone(), Children::Two(left, joined));
        }
        self.nodes[joined].label = Label::Written(phrase);
        joined
    }
}

/// The words come in their order.
pub fn binarize(tree: &Tree, is_centre_head: bool) -> Binary<'_> {
    let mut binary = Binary { nodes: Vec::new(), empty: 0 };
    // The finished children of each open phrase.
    let mut open: Vec<(Arc<str>, Vec<usize>)> = Vec::new();
    for visit in tree.walk() {
        let finished = match visit {
            Visit::Open(node) => {
                open.push((node.label().into(), Vec::new()));
                None
            }
            Visit::Token(word) => open
                .last()
                .map(|(phrase, _)| binary.add(Label::WordOf(phrase.clone()), Children::Word(word.label()))),
            Visit::Close(_) => {
                open.pop().and_then(|(phrase, children)| binary.close(phrase, &children, is_centre_head))
            }
        };
        open.last_mut().into_iter().for_each(|(_, siblings)| siblings.extend(finished));
    }
    binary
}
