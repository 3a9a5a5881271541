//! The current trees, in a form that a watcher can read without the grammar or the corpus.

use serde::{Deserialize, Serialize};

use crate::data::{Tree, TreeBuilder, Visit};
use crate::names::Names;

#[derive(Serialize, Deserialize)]
struct Published {
    labels: Vec<String>,
    lines: Vec<usize>,
    /// For each line, in preorder: 0 closes a constituent, 2i + 1 opens one with label i, and 2i + 2 is token i.
    trees: Vec<Vec<u32>>,
}

pub(super) fn write_trees(trees: impl Iterator<Item = (usize, Tree)>) -> Option<Vec<u8>> {
    let mut labels = Names::default();
    let mut step = |visit: Visit| match visit {
        Visit::Close(_) => 0,
        Visit::Open(node) => 2 * labels.intern(node.label()) + 1,
        Visit::Token(node) => 2 * labels.intern(node.label()) + 2,
    };
    let encode = |(line, tree): (usize, Tree)| (line, tree.walk().map(&mut step).collect::<Vec<_>>());
    let (lines, trees) = trees.map(encode).unzip();
    rmp_serde::to_vec_named(&Published { labels: labels.iter().map(str::to_owned).collect(), lines, trees })
        .ok()
}

/// None if `bytes` hold something else.
pub fn read_trees(bytes: &[u8]) -> Option<Vec<(usize, Tree)>> {
    let Published { labels, lines, trees } = rmp_serde::from_slice(bytes).ok()?;
    let decode = |(line, steps): (usize, Vec<u32>)| {
        let mut tree = TreeBuilder::default();
        for step in steps {
            match (step as usize).checked_sub(1) {
                None => tree.close(),
                Some(code) if code % 2 == 0 => tree.open(labels.get(code / 2)?),
                Some(code) => tree.token(labels.get(code / 2)?),
            }
        }
        Some((line, tree.finish()))
    };
    lines.into_iter().zip(trees).map(decode).collect()
}
