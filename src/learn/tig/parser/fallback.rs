//! A tree for a sentence that is too long, or that the treebank's rules cannot span.

use super::ranking::best_trees;
use super::{LEAST_POSTERIOR, LONGEST_SENTENCE, TigParser};
use crate::data::{Tree, TreeBuilder};
use crate::learn::tig::forest::Forest;

impl TigParser {
    pub(super) fn put_together(&self, words: &[&str]) -> Tree {
        let (start, mut tree) = (self.problem.base.pcfg.start, TreeBuilder::default());
        tree.open(self.problem.base.pcfg.name(start));
        for (index, part) in parts(words).enumerate() {
            let chart = self.chart(part, index == 0);
            if let Some(forest) = self.whole(&chart, part.len()) {
                let (forest, scores) = self.scored(forest);
                self.write_best(&forest, &scores, part, &mut tree);
                continue;
            }
            for span in chart.cover() {
                let words = &part[span.start..span.end];
                match chart.forest(span, LEAST_POSTERIOR) {
                    Some(forest) => {
                        let scores = self.bracket_scores(&forest, &self.base_posteriors(&forest));
                        self.write_best(&forest, &scores, words, &mut tree);
                    }
                    None => words.iter().for_each(|word| tree.token(word)),
                }
            }
        }
        tree.finish()
    }

    /// The start symbol stands over all parts already.
    fn write_best(&self, forest: &Forest, scores: &[f64], words: &[&str], into: &mut TreeBuilder) {
        let base = &self.problem.base;
        let with_root =
            forest.items[forest.root().index()].symbol != base.pcfg.start || forest.items.len() == 1;
        best_trees(forest, scores, 1).for_each(|best| base.restore(&best, words, with_root, into));
    }
}

/// Parts that are short enough to parse. Each ends at a mark of punctuation, if its second half has one.
fn parts<'a>(mut words: &'a [&'a str]) -> impl Iterator<Item = &'a [&'a str]> {
    std::iter::from_fn(move || {
        let mut length = words.len();
        if length > LONGEST_SENTENCE {
            let longest = LONGEST_SENTENCE / 2;
            let last = |marks: &[&str]| (longest / 2..longest).rfind(|&at| marks.contains(&words[at]));
            length = last(&[".", "!", "?", ";", "。"])
                .or_else(|| last(&[",", ":", "、"]))
                .map_or(longest, |at| at + 1);
        }
        words.split_off(..length).filter(|part| !part.is_empty())
    })
}
