//! What all chains of a run share.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;

use super::TigSettings;
use super::base::{Annotated, Base, Binary, Symbol, binarize};
use super::derivation::Derivation;
use super::forest::Forest;
use super::fragments::{Role, Sites, unpack};
use super::latent::Pairs;
use crate::data::Tree;
use crate::memory::Bytes;
use crate::names::Names;

pub(super) const OTHER_TREEBANK: &str =
    "the saved state does not fit the session's treebank; put inputs/ and session.toml back as they were";

/// For each node of the treebank as it is written.
const SHARED_BYTES: u64 = 200;
const BYTES_OF_A_CHAIN: u64 = 300;
/// For each tag with each word, in the model of spelling.
const BYTES_OF_A_SPELLING: u64 = 6;

pub struct TigProblem {
    pub(super) settings: TigSettings,
    pub(super) base: Base,
    pub(super) annotated: Annotated,
    /// With the symbols of `base`, and the same with those of `annotated`.
    pub(super) trees: Vec<Forest>,
    pub(super) annotated_trees: Vec<Forest>,
    pub(super) holdout: Option<Vec<Forest>>,
    pub(super) pairs: Pairs,
    pub(super) sites: Sites,
    nodes: usize,
    words: Names,
    sentences: Vec<Vec<u32>>,
    warnings: Vec<String>,
}

impl TigProblem {
    /// The trees have one root. `at_once` is how many chains will be in memory together.
    pub fn new(
        settings: &TigSettings,
        trees: &[Tree],
        holdout: Option<&[Tree]>,
        at_once: usize,
        limit: Bytes,
    ) -> Result<Arc<Self>> {
        settings.validate()?;
        check_memory(trees, at_once, limit)?;
        let mut warnings = Vec::new();
        let mut binary: Vec<Binary> = trees.iter().map(|tree| binarize(tree, settings.paper)).collect();
        let empty: usize = binary.iter().map(|tree| tree.empty).sum();
        if empty > 0 {
            warnings.push(format!("constituents without words were left out: {empty}"));
        }
        binary.retain(|tree| !tree.is_empty());
        ensure!(!binary.is_empty(), "no tree has a word; write trees as (S (NP we) (VP ran))");
        let base = Base::new(&binary, settings.paper);
        let trees: Vec<Forest> = binary
            .iter()
            .map(|it| base.forest_of(it))
            .collect::<Option<_>>()
            .context("the trees have different roots")?;
        let annotated = Annotated::new(&base, &trees, !settings.paper);
        let annotate = |tree: &Forest| annotated.forest(&base, tree).0;
        let scorable = |all: &[Tree]| {
            let kept: Vec<Forest> = all
                .iter()
                .filter_map(|it| base.forest_of(&binarize(it, settings.paper)))
                .map(|it| annotate(&it))
                .collect();
            if kept.len() < all.len() {
                warnings.push(format!(
                    "{} of the {} held-out trees need a rule that training lacks, or a new tag for a word, and are left out",
                    all.len() - kept.len(),
                    all.len()
                ));
            }
            kept
        };
        let holdout = holdout.map(scorable);
        ensure!(
            holdout.as_ref().is_none_or(|it| !it.is_empty()),
            "none of the held-out trees can be made from the rules of the training trees; check that both have the same labels and root"
        );
        let mut words = Names::default();
        let sentences =
            binary.iter().map(|tree| tree.words().map(|word| words.intern(word)).collect()).collect();
        let annotated_trees: Vec<Forest> = trees.iter().map(annotate).collect();
        let (pairs, sites) =
            (Pairs::new(&trees), Sites::new(&annotated.pcfg, &annotated_trees, !settings.no_insertion));
        Ok(Arc::new(Self {
            settings: settings.clone(),
            base,
            annotated,
            nodes: trees.iter().map(|tree| tree.items.len()).sum(),
            trees,
            annotated_trees,
            holdout,
            pairs,
            sites,
            words,
            sentences,
            warnings,
        }))
    }

    /// As a phrase.
    pub fn describe(&self) -> String {
        let kind = if self.settings.no_insertion { "substitution" } else { "insertion" };
        format!(
            "a tree {kind} grammar, on {} trees with {} binarised rules",
            self.len(),
            self.base.pcfg.rules().len()
        )
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of trees.
    pub fn len(&self) -> usize {
        self.trees.len()
    }

    /// Of the binarised trees.
    pub(super) fn nodes(&self) -> usize {
        self.nodes
    }

    /// Of one tree, from what the learner published.
    pub fn derivation(&self, hidden: &[u8], index: usize) -> Result<Derivation> {
        let roles = unpack(hidden, self).nth(index).and_then(|roles| roles()).context(OTHER_TREEBANK)?;
        Ok(self.derivation_with(index, &roles))
    }

    pub(super) fn derivation_with(&self, index: usize, roles: &[Role]) -> Derivation {
        let words: Vec<&str> = self.sentences[index].iter().map(|&word| self.words.name(word)).collect();
        Derivation::new(&self.annotated.pcfg, &self.annotated_trees[index], roles, &words)
    }

    pub(super) fn takes_insertions(&self, symbol: Symbol) -> bool {
        !self.settings.no_insertion && self.annotated.room_for_feet[symbol.index()] > 0.0
    }
}

fn check_memory(trees: &[Tree], at_once: usize, limit: Bytes) -> Result<()> {
    let (mut nodes, mut words, mut tags) = (0, FxHashSet::default(), FxHashSet::default());
    for node in trees.iter().flat_map(Tree::nodes) {
        nodes += 1;
        for word in node.children().filter(|child| child.is_token()) {
            words.insert(word.label());
            tags.insert(node.label());
        }
    }
    let spelling = words.len() as u64 * tags.len() as u64 * BYTES_OF_A_SPELLING;
    let needed = Bytes(nodes * (SHARED_BYTES + at_once as u64 * BYTES_OF_A_CHAIN) + spelling);
    ensure!(
        needed <= limit,
        "{nodes} nodes with {} tags need about {needed}, over the limit of {limit}; \
         train on fewer trees or with fewer --threads, or raise --max-memory",
        tags.len()
    );
    Ok(())
}
