//! A sentence as EVALB sees it: tagged words, and labelled spans over those that are scored.

use std::ops::Range;

use super::Parameters;
use crate::data::{Node, Tree};

/// The words that `QUOTE_LABEL` is about.
const QUOTES: [&str; 3] = ["'", "\"", "/"];

pub struct Bracketing<'a> {
    pub words: Vec<Word<'a>>,
    /// In preorder, over all words.
    phrases: Vec<Bracket<'a>>,
}

pub struct Word<'a> {
    pub text: &'a str,
    /// Empty for a word that has no node to itself.
    pub tag: &'a str,
    pub is_scored: bool,
}

pub struct Bracket<'a> {
    pub label: &'a str,
    pub span: Range<usize>,
}

/// An unlabelled outer bracket is `TOP`, as for every other reader of treebanks.
pub fn label(node: Node<'_>) -> &str {
    if node.label().is_empty() { "TOP" } else { node.label() }
}

impl<'a> Bracketing<'a> {
    pub fn new(trees: &'a [Tree], parameters: &Parameters) -> Self {
        let mut bracketing = Self { words: Vec::new(), phrases: Vec::new() };
        trees.iter().for_each(|tree| bracketing.add(tree, parameters));
        bracketing
    }

    fn add(&mut self, tree: &'a Tree, parameters: &Parameters) {
        let wrapper = tree.nodes().next().filter(|root| root.label().is_empty());
        let identifier = wrapper.and_then(|root| root.children().find(|child| child.label() == "ID"));
        let identifier = identifier.map_or(0..0, |node| node.place()..node.end());
        // The phrases that have begun, each with the place where it ends.
        let mut open = Vec::new();
        let mut tag = "";
        for node in tree.nodes() {
            let here = self.words.len();
            if identifier.contains(&node.place()) {
                // The name of the sentence is none of its words.
            } else if node.is_token() {
                let is_scored = !parameters.deleted.iter().any(|deleted| deleted == tag);
                self.words.push(Word { text: node.label(), tag: std::mem::take(&mut tag), is_scored });
            } else if is_tag(node) {
                tag = node.label();
            } else {
                open.push((self.phrases.len(), node.end()));
                let label = label(node).split(['-', '=']).next().unwrap_or_default();
                self.phrases.push(Bracket { label, span: here..here });
            }
            while let Some((phrase, _)) = open.pop_if(|(_, end)| *end == node.place() + 1) {
                self.phrases[phrase].span.end = self.words.len();
            }
        }
    }

    /// What `CUTOFF_LEN` is compared with.
    pub fn length(&self, parameters: &Parameters) -> usize {
        self.words
            .iter()
            .filter(|word| !parameters.deleted_for_length.iter().any(|tag| tag == word.tag))
            .count()
    }

    pub fn scored(&self) -> impl Iterator<Item = &Word<'a>> {
        self.words.iter().filter(|word| word.is_scored)
    }

    /// Those that count, in preorder, over the scored words.
    pub fn brackets(&self, parameters: &Parameters) -> Vec<Bracket<'a>> {
        let positions = self.positions();
        let kept = self.phrases.iter().filter(|phrase| !parameters.deletes(phrase.label));
        kept.map(|Bracket { label, span }| Bracket {
            label,
            span: positions[span.start]..positions[span.end],
        })
        .filter(|bracket| !bracket.span.is_empty())
        .collect()
    }

    /// How many scored words stand before each word, and before the end.
    fn positions(&self) -> Vec<usize> {
        let mut positions = vec![0];
        for (index, word) in self.words.iter().enumerate() {
            positions.push(positions[index] + usize::from(word.is_scored));
        }
        positions
    }

    /// Each quote's index among all words, and its position among the scored ones.
    fn quotes(&self, parameters: &Parameters) -> Vec<(usize, usize)> {
        let is_quote = |word: &Word| {
            QUOTES.contains(&word.text) && parameters.quote_tags.iter().any(|tag| tag == word.tag)
        };
        let placed = (0..self.words.len()).zip(self.positions());
        placed.filter(|&(index, _)| is_quote(&self.words[index])).collect()
    }

    /// Scores the first of `quotes` after all, which moves it and the others on by one.
    fn restore(&mut self, quotes: &mut [(usize, usize)]) {
        self.words[quotes[0].0].is_scored = true;
        quotes.iter_mut().for_each(|(_, position)| *position += 1);
    }
}

fn is_tag(node: Node) -> bool {
    node.end() == node.place() + 2 && node.children().all(Node::is_token)
}

/// Where a quote was deleted for its tag on one side only, puts it back, so that the words line up.
pub fn restore_quotes(gold: &mut Bracketing, test: &mut Bracketing, parameters: &Parameters) {
    let is_deleted = |word: &Word| parameters.deleted.iter().any(|tag| tag == word.tag);
    let (mut in_gold, mut in_test) = (gold.quotes(parameters), test.quotes(parameters));
    for in_parse in 0..in_test.len() {
        let position = in_test[in_parse].1;
        for in_tree in 0..in_gold.len() {
            if in_gold[in_tree].1 != position {
                continue;
            }
            let (one, other) = (&gold.words[in_gold[in_tree].0], &test.words[in_test[in_parse].0]);
            if !one.is_scored && !is_deleted(other) {
                gold.restore(&mut in_gold[in_tree..]);
            } else if !other.is_scored && !is_deleted(one) {
                test.restore(&mut in_test[in_parse..]);
            }
        }
    }
}
