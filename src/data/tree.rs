//! Labelled trees, stored flat so that no depth can overflow the stack.

use std::fmt;

use crate::text::drives_terminal;

/// Nodes in preorder. A token is a leaf; a constituent may have no children.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tree {
    nodes: Vec<Stored>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Stored {
    label: Box<str>,
    is_token: bool,
    /// The place after its last descendant.
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    tree: &'a Tree,
    place: usize,
}

pub enum Visit<'a> {
    Open(Node<'a>),
    Token(Node<'a>),
    Close(Node<'a>),
}

impl Tree {
    /// In preorder, so that the root comes first and a parent before its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        (0..self.nodes.len()).map(|place| Node { tree: self, place })
    }

    /// From left to right, as the brackets are written.
    pub fn walk(&self) -> impl Iterator<Item = Visit<'_>> {
        let (mut nodes, mut open) = (self.nodes().peekable(), Vec::<Node>::new());
        std::iter::from_fn(move || {
            if let Some(closed) = open.pop_if(|last| nodes.peek().is_none_or(|next| next.place >= last.end()))
            {
                return Some(Visit::Close(closed));
            }
            let node = nodes.next()?;
            open.extend((!node.is_token()).then_some(node));
            Some(if node.is_token() { Visit::Token(node) } else { Visit::Open(node) })
        })
    }

    /// From left to right.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.nodes().filter(|node| node.is_token()).map(Node::label)
    }

    /// The tokens, grouped by the outermost constituents that `is_segment` accepts. Any other token stands alone.
    pub fn segments(&self, is_segment: impl Fn(Node) -> bool) -> Vec<Vec<&str>> {
        let (mut segments, mut end) = (Vec::<Vec<&str>>::new(), 0);
        for node in self.nodes() {
            if node.place >= end && (node.is_token() || is_segment(node)) {
                end = node.end();
                segments.push(Vec::new());
            }
            if let Some(open) = segments.last_mut().filter(|_| node.is_token()) {
                open.push(node.label());
            }
        }
        segments.retain(|segment| !segment.is_empty());
        segments
    }

    /// The same shape. `label` is given the nodes in preorder.
    pub fn relabelled(&self, mut label: impl FnMut(Node) -> String) -> Self {
        let copy = |(node, stored): (Node, &Stored)| Stored { label: label(node).into(), ..*stored };
        Self { nodes: self.nodes().zip(&self.nodes).map(copy).collect() }
    }

    /// With each token replaced, from left to right.
    pub fn respelled(&self, mut spell: impl FnMut(&str) -> String) -> Self {
        self.relabelled(|node| if node.is_token() { spell(node.label()) } else { node.label().into() })
    }
}

impl<'a> Node<'a> {
    pub fn label(self) -> &'a str {
        &self.tree.nodes[self.place].label
    }

    pub fn is_token(self) -> bool {
        self.tree.nodes[self.place].is_token
    }

    /// Its number in preorder.
    pub fn place(self) -> usize {
        self.place
    }

    /// The place after its last descendant.
    pub fn end(self) -> usize {
        self.tree.nodes[self.place].end as usize
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        let at = move |place| (place < self.end()).then_some(Node { tree: self.tree, place });
        std::iter::successors(at(self.place + 1), move |child| at(child.end()))
    }
}

/// Writes a tree from left to right.
#[derive(Debug, Default)]
pub struct TreeBuilder {
    tree: Tree,
    open: Vec<usize>,
}

impl TreeBuilder {
    pub fn open(&mut self, label: &str) {
        self.open.push(self.tree.nodes.len());
        self.push(label, false);
    }

    pub fn token(&mut self, text: &str) {
        self.push(text, true);
    }

    pub fn close(&mut self) {
        if let Some(place) = self.open.pop() {
            self.tree.nodes[place].end = self.tree.nodes.len() as u32;
        }
    }

    /// Closes whatever is still open.
    pub fn finish(mut self) -> Tree {
        while !self.open.is_empty() {
            self.close();
        }
        self.tree
    }

    fn push(&mut self, label: &str, is_token: bool) {
        let end = self.tree.nodes.len() as u32 + 1;
        self.tree.nodes.push(Stored { label: label.into(), is_token, end });
    }
}

/// On one line, as `(S (A a) b)`; `()` for no tree.
impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.nodes.is_empty() {
            return formatter.write_str("()");
        }
        for visit in self.walk() {
            let (before, node) = match visit {
                Visit::Open(node) => (" (", node),
                Visit::Token(node) => (" ", node),
                Visit::Close(_) => {
                    formatter.write_str(")")?;
                    continue;
                }
            };
            formatter.write_str(if node.place == 0 { before.trim_start() } else { before })?;
            write_escaped(formatter, node.label())?;
        }
        Ok(())
    }
}

/// Whether a backslash before this character makes it part of a token.
pub(super) fn is_escapable(character: char) -> bool {
    matches!(character, '(' | ')' | '\\') || character.is_whitespace()
}

/// A backslash is doubled only where it would be taken for an escape, so the treebank's `1\/2` stays as it is.
fn write_escaped(formatter: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    for (at, character) in text.char_indices() {
        let rest = &text[at + character.len_utf8()..];
        let is_plain_backslash = character == '\\'
            && rest.starts_with(|next| !is_escapable(next) && !drives_terminal(next))
            && !rest.starts_with("u{");
        if drives_terminal(character) {
            write!(formatter, "{}", character.escape_unicode())?;
        } else {
            let escape = if is_escapable(character) && !is_plain_backslash { "\\" } else { "" };
            write!(formatter, "{escape}{character}")?;
        }
    }
    Ok(())
}
