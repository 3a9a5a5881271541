//! Binary form, in which each rule is X -> Y Z, X -> Y, X -> 'v' or empty.
//!
//! X -> A B C [p] becomes X -> A H [p] and H -> B C [1], and a terminal beside other symbols gets a
//! nonterminal of its own. A helper has one rule, so derivations keep their number and probability.

use rustc_hash::FxHashMap;

use super::weight::TypedWeight;
use super::{Grammar, Nonterminal, Rule, RuleId, Symbol};

struct Binarizer {
    grammar: Grammar,
    /// By their only body, so that rules which end alike share them.
    helpers: FxHashMap<Vec<Symbol>, Nonterminal>,
}

impl Grammar {
    /// The rules keep their places, weights and pins. Those of the helpers follow.
    pub fn binarized(&self) -> Self {
        let mut binarizer = Binarizer { grammar: self.clone(), helpers: FxHashMap::default() };
        let mut numbers = vec![0; self.nonterminal_count()];
        for (index, rule) in self.rules.iter().enumerate().filter(|(_, rule)| rule.body.len() > 1) {
            let mut body: Vec<_> = rule.body.iter().map(|&symbol| binarizer.as_nonterminal(symbol)).collect();
            while body.len() > 2 {
                let pair = body.split_off(body.len() - 2);
                body.push(binarizer.helper(pair, || {
                    numbers[rule.head.index()] += 1;
                    format!("@{}.{}", self.nonterminal_name(rule.head), numbers[rule.head.index()])
                }));
            }
            binarizer.grammar.rules[index].body = body;
        }
        let mut grammar = binarizer.grammar;
        grammar.layouts = None;
        grammar.typed_weights = self.typed_weights.as_ref().map(|typed| {
            let ones = std::iter::repeat_n(TypedWeight::parse("1").ok(), binarizer.helpers.len());
            typed.iter().cloned().chain(ones).collect()
        });
        grammar
    }
}

impl Binarizer {
    fn as_nonterminal(&mut self, symbol: Symbol) -> Symbol {
        let Symbol::Terminal(terminal) = symbol else { return symbol };
        let name = format!("@{}", self.grammar.terminal_name(terminal));
        self.helper(vec![symbol], || name)
    }

    fn helper(&mut self, body: Vec<Symbol>, name: impl FnOnce() -> String) -> Symbol {
        let grammar = &mut self.grammar;
        let head = self.helpers.entry(body).or_insert_with_key(|body| {
            let name = grammar.unused_name(name());
            let head = Nonterminal::new(grammar.nonterminals.intern(&name) as usize);
            grammar.rules_by_head.push(vec![RuleId::new(grammar.rules.len())]);
            grammar.rules.push(Rule { head, body: body.clone(), pinned: false, span: None });
            grammar.probabilities.push(1.0);
            head
        });
        Symbol::Nonterminal(*head)
    }
}
