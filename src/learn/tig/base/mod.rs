//! The treebank's own grammar, which everything else builds on.
//!
//! All of it is computed again from the treebank whenever a session is opened, and checkpoints refer to its
//! nodes and rules by number. A change to what is computed here is a change of the session format.

mod binarize;
mod classes;
mod heads;
mod lexicon;
mod parents;
mod pcfg;
mod spelling;

use rustc_hash::FxHashMap;

pub use binarize::{Binary, Label, binarize};
pub use lexicon::{Lexicon, Terminal};
pub use parents::Annotated;
pub use pcfg::{Body, Pcfg, Rule, Symbol};

use super::forest::{Below, Edge, Forest, ItemId, Visit};
use crate::data::TreeBuilder;
use binarize::Children;

pub struct Base {
    pub pcfg: Pcfg,
    pub lexicon: Lexicon,
    /// Of each symbol.
    pub labels: Vec<Label>,
    /// How many nodes have each symbol.
    pub frequencies: Vec<f64>,
    symbols: FxHashMap<Label, Symbol>,
    rules: FxHashMap<(Symbol, Body), Rule>,
}

impl Base {
    /// The trees have one root, and there is at least one.
    pub fn new(trees: &[Binary], is_paper: bool) -> Self {
        let (mut labels, mut symbols) = (Vec::new(), FxHashMap::default());
        let mut counts: FxHashMap<(Symbol, Body), u32> = FxHashMap::default();
        let (mut tagged, mut start) = (Vec::new(), Symbol::new(0));
        for tree in trees {
            let (mut own, mut is_first) = (Vec::with_capacity(tree.nodes.len()), true);
            for node in &tree.nodes {
                start = *symbols.entry(node.label.clone()).or_insert_with(|| {
                    labels.push(node.label.clone());
                    Symbol::new(labels.len() - 1)
                });
                own.push(start);
                *counts.entry((start, node.children.body(&own))).or_default() += 1;
                if let Children::Word(word) = node.children {
                    tagged.push((word, std::mem::take(&mut is_first), start));
                }
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable();
        let mut frequencies = vec![0.0; labels.len()];
        counts.iter().for_each(|&((head, _), count)| frequencies[head.index()] += f64::from(count));
        let mut pcfg = Pcfg::new(start);
        for own in counts.chunk_by(|a, b| a.0.0 == b.0.0) {
            let head = own[0].0.0.index();
            let share = |&((_, body), count): &(_, u32)| (body, f64::from(count) / frequencies[head]);
            pcfg.add(labels[head].to_string(), own.iter().map(share));
        }
        let rules = counts.iter().enumerate().map(|(index, &(key, _))| (key, Rule::new(index))).collect();
        Self { pcfg, lexicon: Lexicon::new(&tagged, is_paper), labels, frequencies, symbols, rules }
    }

    /// None if the tree needs a label, a rule or a tag for a word that the grammar lacks.
    pub fn forest_of(&self, tree: &Binary) -> Option<Forest> {
        let (mut forest, mut own, mut is_first) = (Forest::default(), Vec::new(), true);
        for node in &tree.nodes {
            let symbol = *self.symbols.get(&node.label)?;
            own.push(symbol);
            let below = match node.children {
                Children::Word(word) => Below::Word(
                    self.lexicon.leaf(self.lexicon.terminal(word, std::mem::take(&mut is_first)), symbol)?,
                ),
                Children::One(only) => Below::One(ItemId::new(only)),
                Children::Two(left, right) => Below::Two(ItemId::new(left), ItemId::new(right)),
            };
            forest.add(symbol, [Edge { rule: *self.rules.get(&(symbol, node.children.body(&own)))?, below }]);
        }
        (own.last() == Some(&self.pcfg.start)).then_some(forest)
    }

    /// The probability of an edge's rule, and of its word.
    pub fn weight(&self, edge: &Edge) -> f64 {
        let word = match edge.below {
            Below::Word(leaf) => f64::from(leaf.probability) * f64::from(leaf.evidence),
            _ => 1.0,
        };
        self.pcfg[edge.rule].probability * word
    }

    /// Writes a tree as the treebank would, without the nodes that binarising added.
    pub fn restore(&self, tree: &Forest, words: &[&str], with_root: bool, into: &mut TreeBuilder) {
        let mut words = words.iter();
        let is_shown = |item: ItemId| {
            !self.labels[tree.items[item.index()].symbol.index()].is_added()
                && (with_root || item != tree.root())
        };
        for visit in tree.walk() {
            match visit {
                Visit::Open(item) if is_shown(item) => {
                    into.open(self.pcfg.name(tree.items[item.index()].symbol))
                }
                Visit::Close(item) if is_shown(item) => into.close(),
                Visit::Word => into.token(words.next().unwrap_or(&"")),
                _ => {}
            }
        }
    }
}
