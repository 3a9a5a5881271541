//! Two slow ways to the right answer that share nothing with the engines.

use std::collections::HashMap;

use crate::grammar::{Grammar, RuleId, Symbol, Terminal};

/// A sentence's probability, and each rule's uses weighted by the probability of the derivation.
#[derive(Clone)]
pub struct Total {
    pub probability: f64,
    pub weighted_uses: Vec<f64>,
}

impl Total {
    fn constant(probability: f64, grammar: &Grammar) -> Self {
        Self { probability, weighted_uses: vec![0.0; grammar.rules().len()] }
    }

    fn add_product(&mut self, first: &Self, second: &Self) {
        self.probability += first.probability * second.probability;
        for (rule, uses) in self.weighted_uses.iter_mut().enumerate() {
            *uses += first.weighted_uses[rule] * second.probability
                + first.probability * second.weighted_uses[rule];
        }
    }
}

/// Lists every leftmost derivation. The grammar must have no empty rule and no unary cycle.
pub fn derivations(grammar: &Grammar, tokens: &[Terminal]) -> Vec<Vec<RuleId>> {
    let mut found = Vec::new();
    let mut open = vec![(vec![Symbol::Nonterminal(grammar.start())], 0, Vec::new())];
    while let Some((mut stack, read, used)) = open.pop() {
        if stack.len() > tokens.len() - read {
            continue;
        }
        match stack.pop() {
            None if read == tokens.len() => found.push(used),
            Some(Symbol::Terminal(terminal)) if tokens[read] == terminal => {
                open.push((stack, read + 1, used))
            }
            Some(Symbol::Nonterminal(head)) => {
                for &rule in grammar.rules_of(head) {
                    let stack = stack.iter().chain(grammar.rule(rule).body.iter().rev()).copied().collect();
                    open.push((stack, read, [&used[..], &[rule]].concat()));
                }
            }
            _ => {}
        }
    }
    found
}

pub fn enumerate(grammar: &Grammar, tokens: &[Terminal]) -> Total {
    let mut total = Total::constant(0.0, grammar);
    for used in derivations(grammar, tokens) {
        let probability: f64 = used.iter().map(|&rule| grammar.probability(rule)).product();
        total.probability += probability;
        used.iter().for_each(|rule| total.weighted_uses[rule.index()] += probability);
    }
    total
}

/// Sums over ever deeper trees until nothing changes, for any grammar. None if that takes too long.
pub fn sum_by_depth(grammar: &Grammar, tokens: &[Terminal]) -> Option<Total> {
    let one = Total::constant(1.0, grammar);
    let mut table: HashMap<(Symbol, usize, usize), Total> = HashMap::new();
    for (start, &token) in tokens.iter().enumerate() {
        table.insert((Symbol::Terminal(token), start, start + 1), one.clone());
    }
    let spans = (0..=tokens.len())
        .flat_map(|width| (0..=tokens.len() - width).map(move |start| (start, start + width)));
    for (start, end) in spans {
        let deepen = |_: &usize| {
            let mut is_settled = true;
            for head in grammar.nonterminals() {
                let mut sum = Total::constant(0.0, grammar);
                for &rule in grammar.rules_of(head) {
                    let mut own = Total::constant(grammar.probability(rule), grammar);
                    own.weighted_uses[rule.index()] = own.probability;
                    let mut reached = vec![(start, own)];
                    for &symbol in &grammar.rule(rule).body {
                        let extend = |to| {
                            let mut longer = Total::constant(0.0, grammar);
                            for (from, so_far) in &reached {
                                table
                                    .get(&(symbol, *from, to))
                                    .inspect(|child| longer.add_product(so_far, child));
                            }
                            (longer.probability > 0.0).then_some((to, longer))
                        };
                        reached = (start..=end).filter_map(extend).collect();
                    }
                    reached
                        .iter()
                        .filter(|(to, _)| *to == end)
                        .for_each(|(_, body)| sum.add_product(body, &one));
                }
                let now = sum.probability;
                let before = table
                    .insert((Symbol::Nonterminal(head), start, end), sum)
                    .map_or(0.0, |sum| sum.probability);
                is_settled &= now - before <= 1e-15 * now;
            }
            is_settled
        };
        (0..300).find(deepen)?;
    }
    table.remove(&(Symbol::Nonterminal(grammar.start()), 0, tokens.len()))
}
