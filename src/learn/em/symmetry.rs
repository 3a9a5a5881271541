//! Finds nonterminals that EM can never tell apart.
//!
//! Having the same rules is not enough: two word classes that start alike part at once if they stand in
//! different places. They stay alike when they are also *used* alike. Colour refinement finds the coarsest
//! such partition: a rule's colour is its probability with the colours of its symbols in order, and a
//! nonterminal's next colour is the multiset of (rule colour, position) over all its occurrences, as head
//! too. In the stable partition, nonterminals of one colour have equal inside and outside values on every
//! span, so rules of one colour get equal counts, and the update preserves the partition.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol};

/// Rules visited before giving up. A chain of n look-alike nonterminals needs n rounds.
const WORK_LIMIT: usize = 5_000_000;

/// Groups of interchangeable nonterminals that have something to learn, in the grammar's order.
/// Only the rules in `used` take part, since the others vanish with the first update.
pub fn interchangeable(grammar: &Grammar, used: &[RuleId]) -> Vec<Vec<Nonterminal>> {
    let mut free_rules = vec![0usize; grammar.nonterminal_count()];
    for rule in used.iter().map(|&rule| grammar.rule(rule)).filter(|rule| !rule.pinned) {
        free_rules[rule.head.index()] += 1;
    }
    let mut colours: Vec<u64> = grammar.nonterminals().map(|x| u64::from(x == grammar.start())).collect();
    let mut class_count = 0;
    for _ in 0..WORK_LIMIT / (used.len() + colours.len()) {
        colours = refine(grammar, used, &colours);
        let mut classes = BTreeMap::<u64, Vec<Nonterminal>>::new();
        for nonterminal in grammar.nonterminals() {
            classes.entry(colours[nonterminal.index()]).or_default().push(nonterminal);
        }
        let stable = classes.len() == class_count;
        class_count = classes.len();
        let could_differ = |class: &Vec<Nonterminal>| class.len() > 1 && free_rules[class[0].index()] > 1;
        let mut groups: Vec<_> = classes.into_values().filter(could_differ).collect();
        if stable {
            groups.sort();
            return groups;
        }
    }
    Vec::new()
}

fn refine(grammar: &Grammar, used: &[RuleId], colours: &[u64]) -> Vec<u64> {
    let mut next: Vec<u64> = colours.iter().map(hash).collect();
    for &id in used {
        let rule = grammar.rule(id);
        let symbols = || std::iter::once(Symbol::Nonterminal(rule.head)).chain(rule.body.iter().copied());
        let own = hash((rounded(grammar.probability(id)), rule.pinned));
        let colour = symbols().fold(own, |colour, symbol| match symbol {
            Symbol::Nonterminal(nonterminal) => hash((colour, true, colours[nonterminal.index()])),
            Symbol::Terminal(terminal) => hash((colour, false, terminal)),
        });
        for (position, symbol) in symbols().enumerate() {
            if let Some(nonterminal) = symbol.nonterminal() {
                let sum = &mut next[nonterminal.index()];
                *sum = sum.wrapping_add(hash((colour, position)));
            }
        }
    }
    next
}

/// Drops the last bits, in which equal weights can differ after normalisation.
fn rounded(probability: f64) -> u64 {
    (probability.to_bits() + (1 << 11)) >> 12
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
