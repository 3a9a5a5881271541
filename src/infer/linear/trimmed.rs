//! The rules that the automaton is built from: those a finite derivation can use, without the symbols that
//! only ever derive the empty string. Such a symbol becomes a factor of its rule's weight.

use crate::analysis::Structure;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::infer::circuit::{Circuit, Formula, Leaf};
use crate::infer::rows::Rows;

#[derive(Clone, Debug)]
pub struct TrimmedRule {
    pub id: RuleId,
    pub body: Vec<Symbol>,
    pub weight: Formula,
}

/// One row for each nonterminal.
pub fn trim(grammar: &Grammar, structure: &Structure, circuit: &mut Circuit) -> Rows<TrimmedRule> {
    let mut rules = Vec::new();
    for id in grammar.rule_ids().filter(|&id| structure.usable(id)) {
        let rule = grammar.rule(id);
        if structure.only_empty(rule.head) {
            continue;
        }
        let mut body = Vec::new();
        let mut vanished = Formula::ONE;
        for &symbol in &rule.body {
            match symbol.nonterminal().filter(|&child| structure.only_empty(child)) {
                Some(child) => {
                    let empty = circuit.leaf(Leaf::Empty(child));
                    vanished = circuit.product(vanished, empty);
                }
                None => body.push(symbol),
            }
        }
        let own = circuit.leaf(Leaf::Rule(id));
        rules.push((rule.head.index(), TrimmedRule { id, body, weight: circuit.product(vanished, own) }));
    }
    Rows::grouped(grammar.nonterminal_count(), rules)
}
