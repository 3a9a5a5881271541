//! Takes out what annotators add beside the syntax, and gives all trees one root.

use serde::{Deserialize, Serialize};

use crate::data::tree::Node;
use crate::data::{Tree, TreeBuilder, Visit};
use crate::text::counted;

const TOP: &str = "TOP";
const TRACE: &str = "-NONE-";
/// The historical Penn corpora write traces as tokens.
const TRACE_TOKENS: [&str; 6] = ["*T*", "*ICH*", "*pro*", "*con*", "*exp*", "*arb*"];
const PENN_TAGS: [&str; 12] =
    ["SBJ", "OBJ", "PRD", "TMP", "LOC", "DIR", "MNR", "CLR", "TPC", "LGS", "PRP", "EXT"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FunctionTags {
    /// Strip them if the trees are in the Penn style
    #[default]
    Auto,
    Strip,
    Keep,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cleaning {
    /// What to do with function tags and indices, as in NP-SBJ-1
    #[arg(long, value_enum, default_value_t, value_name = "WHAT", help_heading = "Trees")]
    pub function_tags: FunctionTags,
    /// Keep traces, such as (-NONE- *T*-1), as words
    #[arg(long, help_heading = "Trees")]
    pub keep_traces: bool,
}

#[derive(Debug, Default)]
pub struct Cleaned {
    /// None is empty, and all have the same root.
    pub trees: Vec<Tree>,
    /// Those that were `()`, or had nothing but traces.
    pub empty_trees: usize,
    pub traces: usize,
    pub shortened_labels: usize,
}

impl Cleaned {
    /// What was taken out, and how to keep it. One line each.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        [
            (self.traces, "trace", "removed", "; --keep-traces keeps them"),
            (
                self.shortened_labels,
                "label",
                "cut tags and indices from",
                "; --function-tags keep keeps them",
            ),
            (self.empty_trees, "empty tree", "left out", ""),
        ]
        .into_iter()
        .filter(|&(count, ..)| count > 0)
        .map(|(count, noun, before, after)| format!("{before} {}{after}", counted(count, noun)))
    }

    fn put_under_top(&mut self) {
        for tree in self.trees.iter_mut().filter(|tree| root(tree) != Some(TOP)) {
            let mut above = TreeBuilder::default();
            above.open(TOP);
            *tree = copy(above, tree, |node| Some(node.label()));
        }
    }
}

pub fn clean_treebank(trees: Vec<Tree>, cleaning: Cleaning) -> Cleaned {
    let mut cleaned = clean_each(trees, cleaning);
    if cleaned.trees.windows(2).any(|pair| root(&pair[0]) != root(&pair[1])) {
        cleaned.put_under_top();
    }
    cleaned
}

/// Held-out trees get a common root only if the cleaned `training` trees have it.
pub fn clean_held_out(trees: Vec<Tree>, cleaning: Cleaning, training: &[Tree]) -> Vec<Tree> {
    let mut cleaned = clean_each(trees, cleaning);
    if training.first().and_then(root) == Some(TOP) {
        cleaned.put_under_top();
    }
    cleaned.trees
}

fn clean_each(trees: Vec<Tree>, cleaning: Cleaning) -> Cleaned {
    // Elsewhere a label such as Noun-phrase is a name like any other.
    let penn = trees.iter().flat_map(Tree::nodes).any(shows_penn_style);
    let strip = cleaning.function_tags == FunctionTags::Strip
        || (penn && cleaning.function_tags == FunctionTags::Auto);
    let mut cleaned = Cleaned::default();
    for tree in trees {
        let kept = kept_nodes(&tree, penn && !cleaning.keep_traces, &mut cleaned.traces);
        if kept.first() != Some(&true) {
            cleaned.empty_trees += 1;
            continue;
        }
        cleaned.trees.push(copy(TreeBuilder::default(), &tree, |node| {
            let label = if strip && !node.is_token() { category(node.label()) } else { node.label() };
            cleaned.shortened_labels += usize::from(kept[node.place()] && label != node.label());
            kept[node.place()].then_some(if label.is_empty() { TOP } else { label })
        }));
    }
    cleaned
}

fn root(tree: &Tree) -> Option<&str> {
    tree.nodes().next().map(Node::label)
}

fn shows_penn_style(node: Node) -> bool {
    let has_tag = || node.label().split(['-', '=']).skip(1).any(|tag| PENN_TAGS.contains(&tag));
    !node.is_token() && (node.label().is_empty() || node.label() == TRACE || has_tag())
}

/// `NP` of `NP-SBJ-1`, `NP=2` or `NP|PP`. `-LRB-` and the binarised `NP|<DT-JJ>` stay whole.
fn category(label: &str) -> &str {
    let first = label.split(['-', '=', '|']).next();
    first.filter(|category| !category.is_empty() && !label.contains('<')).unwrap_or(label)
}

/// A constituent goes when it loses all its children, but one that never had any stays.
fn kept_nodes(tree: &Tree, drop_traces: bool, traces: &mut usize) -> Vec<bool> {
    let mut kept = vec![true; tree.nodes().len()];
    if let Some(outer) = tree.nodes().next().filter(|root| root.label().is_empty()) {
        for id in outer.children().filter(|child| !child.is_token() && child.label() == "ID") {
            kept[id.place()] = false;
        }
    }
    for node in tree.nodes().rev() {
        let is_trace = match node.is_token() {
            true => TRACE_TOKENS.iter().any(|trace| node.label().starts_with(trace)),
            false => node.label() == TRACE,
        };
        let is_left = node.children().next().is_none() || node.children().any(|child| kept[child.place()]);
        *traces += usize::from(drop_traces && is_trace && is_left);
        kept[node.place()] &= is_left && !(drop_traces && is_trace);
    }
    kept
}

/// Leaves out each node that gets no label, with all that is under it.
fn copy<'a>(
    mut into: TreeBuilder,
    tree: &'a Tree,
    mut label: impl FnMut(Node<'a>) -> Option<&'a str>,
) -> Tree {
    let mut left_out = 0..0;
    for visit in tree.walk() {
        match visit {
            Visit::Open(node) | Visit::Token(node) | Visit::Close(node)
                if left_out.contains(&node.place()) => {}
            Visit::Open(node) => match label(node) {
                Some(label) => into.open(label),
                None => left_out = node.place()..node.end(),
            },
            Visit::Token(node) => label(node).into_iter().for_each(|label| into.token(label)),
            Visit::Close(_) => into.close(),
        }
    }
    into.finish()
}
