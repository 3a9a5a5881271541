//! Random derivations. A draw is given up as soon as it cannot fit its length, so every draw ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::{Rng, RngExt};

use super::{Grammar, RuleId, Symbol};

/// A derivation can grow without emitting, so its rules are limited too: this many, plus those below.
const SPARE_RULES: usize = 100_000;
const RULES_PER_TOKEN: usize = 100;
/// Keeps the memory of a draw to a few hundred megabytes, whatever length is allowed.
const MOST_RULES: usize = 50_000_000;
/// Drawing again stops when both of these are passed.
const FEWEST_TRIES: usize = 100;
const MOST_WASTED_RULES: usize = 10_000_000;
/// The length of what can never end.
const ENDLESS: usize = usize::MAX;

#[derive(Clone, Debug)]
pub struct Generator<'a> {
    grammar: &'a Grammar,
    /// For each head, its rules of positive weight with the running sum of their probabilities.
    choices: Vec<Vec<(f64, RuleId)>>,
    /// The fewest tokens that each nonterminal yields.
    shortest: Vec<usize>,
    /// The same for each rule.
    shortest_by_rule: Vec<usize>,
}

impl<'a> Generator<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let choices_of = |head| {
            let positive = grammar.rules_of(head).iter().filter(|&&rule| grammar.probability(rule) > 0.0);
            let running = positive.scan(0.0, |sum, &rule| {
                *sum += grammar.probability(rule);
                Some((*sum, rule))
            });
            running.collect()
        };
        let (shortest, shortest_by_rule) = shortest_yields(grammar);
        Self {
            grammar,
            choices: grammar.nonterminals().map(choices_of).collect(),
            shortest,
            shortest_by_rule,
        }
    }

    /// The length of the shortest sequence, if there is any.
    pub fn shortest(&self) -> Option<usize> {
        Some(self.shortest[self.grammar.start().index()]).filter(|&length| length != ENDLESS)
    }

    /// The rules of a leftmost derivation of at most `max_length` tokens, or `None` if it was given up.
    pub fn draw(&self, random: &mut impl Rng, max_length: usize) -> Option<Vec<RuleId>> {
        let mut rules = Vec::new();
        self.derive(random, max_length, &mut rules).map(|()| rules)
    }

    /// The first draw that is not given up, unless patience runs out, and how many were given up.
    pub fn draw_until_one_fits(
        &self,
        random: &mut impl Rng,
        max_length: usize,
    ) -> (Option<Vec<RuleId>>, usize) {
        let (mut rules, mut failures, mut wasted) = (Vec::new(), 0, 0);
        while failures < FEWEST_TRIES || wasted < MOST_WASTED_RULES {
            if self.derive(random, max_length, &mut rules).is_some() {
                return (Some(rules), failures);
            }
            failures += 1;
            wasted += 1 + rules.len();
            rules.clear();
        }
        (None, failures)
    }

    fn derive(&self, random: &mut impl Rng, max_length: usize, rules: &mut Vec<RuleId>) -> Option<()> {
        let most_rules =
            max_length.saturating_mul(RULES_PER_TOKEN).min(MOST_RULES) + SPARE_RULES + self.shortest.len();
        let mut least_length = self.shortest()?;
        let mut pending = vec![self.grammar.start()];
        while let Some(head) = pending.pop() {
            let choices = &self.choices[head.index()];
            let point = random.random::<f64>() * choices.last()?.0;
            let (_, rule) = choices[choices.partition_point(|&(sum, _)| sum <= point).min(choices.len() - 1)];
            least_length -= self.shortest[head.index()];
            least_length = least_length.saturating_add(self.shortest_by_rule[rule.index()]);
            if least_length > max_length.min(ENDLESS - 1) || rules.len() + pending.len() >= most_rules {
                return None;
            }
            rules.push(rule);
            pending
                .extend(self.grammar.rule(rule).body.iter().rev().filter_map(|symbol| symbol.nonterminal()));
        }
        Some(())
    }

    /// The sequence that a draw derives.
    pub fn tokens(&self, rules: &[RuleId]) -> Vec<&'a str> {
        let mut rules = rules.iter();
        let mut pending = vec![Symbol::Nonterminal(self.grammar.start())];
        let mut tokens = Vec::new();
        while let Some(symbol) = pending.pop() {
            if let Symbol::Terminal(terminal) = symbol {
                tokens.push(self.grammar.terminal_name(terminal));
            } else if let Some(&rule) = rules.next() {
                pending.extend(self.grammar.rule(rule).body.iter().rev());
            }
        }
        tokens
    }
}

/// For nonterminals and for rules (Knuth, "A generalization of Dijkstra's algorithm").
fn shortest_yields(grammar: &Grammar) -> (Vec<usize>, Vec<usize>) {
    let mut uses = vec![Vec::new(); grammar.nonterminal_count()];
    let (mut waiting, mut sums) = (vec![0; grammar.rules().len()], vec![0; grammar.rules().len()]);
    let mut ready = BinaryHeap::new();
    for rule in grammar.rule_ids().filter(|&rule| grammar.probability(rule) > 0.0) {
        for child in grammar.rule(rule).children() {
            uses[child.index()].push(rule);
            waiting[rule.index()] += 1;
        }
        sums[rule.index()] = grammar.rule(rule).body.len() - waiting[rule.index()];
        ready.extend((waiting[rule.index()] == 0).then_some(Reverse((sums[rule.index()], rule))));
    }
    let (mut by_head, mut by_rule) = (vec![ENDLESS; uses.len()], vec![ENDLESS; sums.len()]);
    while let Some(Reverse((length, rule))) = ready.pop() {
        let head = grammar.rule(rule).head.index();
        by_rule[rule.index()] = length;
        by_head[head] = by_head[head].min(length);
        for user in std::mem::take(&mut uses[head]) {
            let index = user.index();
            sums[index] = sums[index].saturating_add(length).min(ENDLESS - 1);
            waiting[index] -= 1;
            ready.extend((waiting[index] == 0).then_some(Reverse((sums[index], user))));
        }
    }
    (by_head, by_rule)
}
