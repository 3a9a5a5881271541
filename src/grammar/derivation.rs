//! From a derivation to its tree.

use super::{Grammar, RuleId, Symbol, Terminal};
use crate::data::{Tree, TreeBuilder};

impl Grammar {
    /// Whether `rules` are a whole leftmost derivation of `tokens`.
    pub fn derives(&self, rules: &[RuleId], tokens: &[Terminal]) -> bool {
        let (mut rules, mut tokens) = (rules.iter().map(|&id| self.rule(id)), tokens.iter());
        let mut pending = vec![Symbol::Nonterminal(self.start())];
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) if tokens.next() == Some(&terminal) => {}
                Symbol::Terminal(_) => return false,
                Symbol::Nonterminal(head) => match rules.next() {
                    Some(rule) if rule.head == head => pending.extend(rule.body.iter().rev()),
                    _ => return false,
                },
            }
        }
        rules.next().is_none() && tokens.next().is_none()
    }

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
