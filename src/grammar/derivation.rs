//! From a derivation to its tree.

use super::{Grammar, RuleId, Symbol};
use crate::data::{Tree, TreeBuilder};

impl Grammar {
    /// The tree of a leftmost derivation. Its leaves are `words` as long as those last, so that a word
    /// that `'<unk>'` caught keeps its spelling, and after that the terminals' own names.
    pub fn tree<'a>(&'a self, rules: &[RuleId], words: impl IntoIterator<Item = &'a str>) -> Tree {
        let mut words = words.into_iter();
        let mut tree = TreeBuilder::default();
        let mut bodies = Vec::new();
        for &id in rules {
            tree.open(self.nonterminal_name(self.rule(id).head));
            bodies.push(self.rule(id).body.iter());
            while let Some(body) = bodies.last_mut() {
                match body.next() {
                    Some(Symbol::Nonterminal(_)) => break,
                    Some(&Symbol::Terminal(terminal)) => {
                        tree.token(words.next().unwrap_or(self.terminal_name(terminal)))
                    }
                    None => {
                        tree.close();
                        bodies.pop();
                    }
                }
            }
        }
        tree.finish()
    }
}
