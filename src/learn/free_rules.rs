//! New probabilities for the rules that are not pinned.
//!
//! With a weight w for each rule (its expected count, in the M step), a free rule r of X gets
//!
//! ```text
//! p(r) = (the mass of X's free rules in the grammar as written) * w(r) / (sum of w over X's free rules)
//! ```
//!
//! Where that sum is 0 the data says nothing, and X keeps the distribution it had.

use crate::grammar::Grammar;

/// The rules of one head that training may change, by index, and the probability that they divide.
pub struct FreeRules {
    pub rules: Vec<usize>,
    pub mass: f64,
}

/// For each head whose pins leave anything to learn.
pub fn free_rules(grammar: &Grammar) -> impl Iterator<Item = FreeRules> {
    grammar.nonterminals().filter_map(|head| {
        let all = grammar.rules_of(head);
        let rules: Vec<usize> =
            all.iter().filter(|&&rule| !grammar.rule(rule).pinned).map(|rule| rule.index()).collect();
        // The written probabilities sum to 1 only up to rounding, and a lone rule should get exactly 1.
        let has_pins = rules.len() < all.len();
        let mass = if has_pins { rules.iter().map(|&rule| grammar.probabilities()[rule]).sum() } else { 1.0 };
        (mass > 0.0 && !rules.is_empty()).then_some(FreeRules { rules, mass })
    })
}

pub fn maximise(grammar: &Grammar, current: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut next = current.to_vec();
    for FreeRules { rules, mass } in free_rules(grammar) {
        let total: f64 = rules.iter().map(|&rule| weights[rule]).sum();
        if total > 0.0 {
            rules.iter().for_each(|&rule| next[rule] = mass * (weights[rule] / total));
        }
    }
    next
}
