//! Puts a grammar together rule by rule.

use super::{Grammar, Nonterminal, Rule, RuleId, Terminal, sums_to_one};
use crate::names::Names;

#[derive(Debug, Default)]
pub struct GrammarBuilder {
    nonterminals: Names,
    terminals: Names,
    rules: Vec<Rule>,
    weights: Vec<f64>,
}

impl GrammarBuilder {
    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        Nonterminal::new(self.nonterminals.intern(name) as usize)
    }

    pub fn terminal(&mut self, name: &str) -> Terminal {
        Terminal::new(self.terminals.intern(name) as usize)
    }

    pub fn add(&mut self, rule: Rule, weight: f64) {
        self.rules.push(rule);
        self.weights.push(weight);
    }

    /// Normalises the weights per head.
    pub fn build(mut self, start: Nonterminal) -> Grammar {
        let mut rules_by_head = vec![Vec::new(); self.nonterminals.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rules_by_head[rule.head.index()].push(RuleId::new(index));
        }
        for rules in &rules_by_head {
            let total: f64 = rules.iter().map(|rule| self.weights[rule.index()]).sum();
            // Dividing by a sum that is 1 but for rounding would change a grammar each time it is read.
            if total == 0.0 || sums_to_one(total, rules.len()) {
                continue;
            }
            for rule in rules {
                self.weights[rule.index()] /= total;
            }
        }
        Grammar {
            nonterminals: self.nonterminals,
            terminals: self.terminals,
            start,
            rules: self.rules,
            rules_by_head,
            probabilities: self.weights,
            layouts: None,
            typed_weights: None,
        }
    }
}
