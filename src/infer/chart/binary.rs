//! A grammar whose rules have at most two symbols.
//!
//! `A -> B C D` becomes `A -> [B C] D`. Rules that begin alike share the helper `[B C]`, which has
//! weight 1, so derivations and their weights correspond one to one.

use rustc_hash::FxHashMap;

use crate::analysis::Structure;
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::infer::circuit::{Circuit, Formula, Leaf};
use crate::infer::rows::Rows;

use crate::names::index_type;

index_type!(
    /// A nonterminal, with its own number, or a helper.
    Item
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    Nothing,
    Token(Terminal),
    One(Item),
    Two(Item, Item),
}

#[derive(Clone, Copy, Debug)]
pub struct BinaryRule {
    pub head: Item,
    pub body: Body,
    pub weight: Formula,
    /// None for the rule of a helper.
    pub source: Option<RuleId>,
}

#[derive(Clone, Debug)]
pub struct BinaryGrammar {
    pub start: Item,
    /// By head.
    pub rules: Rows<BinaryRule>,
    /// For each item, the weight of its deriving the empty string, if it can.
    pub empty: Vec<Option<Formula>>,
    /// The items from this number on are helpers.
    pub nonterminals: usize,
}

impl BinaryGrammar {
    pub fn new(grammar: &Grammar, structure: &Structure, circuit: &mut Circuit) -> Self {
        let empty_weight =
            |symbol: Nonterminal| structure.nullable(symbol).then(|| circuit.leaf(Leaf::Empty(symbol)));
        let empty = grammar.nonterminals().map(empty_weight).collect();
        let mut builder = Builder { rules: Vec::new(), empty, circuit, known: FxHashMap::default() };
        for id in grammar.rule_ids().filter(|&id| structure.usable(id)) {
            let head = Item::new(grammar.rule(id).head.index());
            let body = builder.body(&grammar.rule(id).body);
            let weight = builder.circuit.leaf(Leaf::Rule(id));
            builder.rules.push(BinaryRule { head, body, weight, source: Some(id) });
        }
        let Builder { rules, empty, .. } = builder;
        let rules = Rows::grouped(empty.len(), rules.into_iter().map(|rule| (rule.head.index(), rule)));
        Self {
            start: Item::new(grammar.start().index()),
            rules,
            empty,
            nonterminals: grammar.nonterminal_count(),
        }
    }

    pub fn items(&self) -> usize {
        self.empty.len()
    }

    /// For each left child, its rules as (head, right child, weight).
    pub fn by_left_child(&self) -> Rows<(Item, Item, Formula)> {
        let pairs = self.rules.entries().iter().filter_map(|rule| match rule.body {
            Body::Two(left, right) => Some((left.index(), (rule.head, right, rule.weight))),
            _ => None,
        });
        Rows::grouped(self.items(), pairs)
    }
}

struct Builder<'a> {
    rules: Vec<BinaryRule>,
    empty: Vec<Option<Formula>>,
    circuit: &'a mut Circuit,
    known: FxHashMap<Body, Item>,
}

impl Builder<'_> {
    fn body(&mut self, symbols: &[Symbol]) -> Body {
        match *symbols {
            [] => Body::Nothing,
            [Symbol::Terminal(terminal)] => Body::Token(terminal),
            [only] => Body::One(self.item(only)),
            [first, ref middle @ .., last] => {
                let mut left = self.item(first);
                for &symbol in middle {
                    let right = self.item(symbol);
                    left = self.helper(Body::Two(left, right));
                }
                Body::Two(left, self.item(last))
            }
        }
    }

    fn item(&mut self, symbol: Symbol) -> Item {
        match symbol {
            Symbol::Nonterminal(nonterminal) => Item::new(nonterminal.index()),
            Symbol::Terminal(terminal) => self.helper(Body::Token(terminal)),
        }
    }

    fn helper(&mut self, body: Body) -> Item {
        *self.known.entry(body).or_insert_with(|| {
            let head = Item::new(self.empty.len());
            let empty = match body {
                Body::Two(left, right) => self.empty[left.index()].zip(self.empty[right.index()]),
                _ => None,
            };
            self.empty.push(empty.map(|(left, right)| self.circuit.product(left, right)));
            self.rules.push(BinaryRule { head, body, weight: Formula::ONE, source: None });
            head
        })
    }
}
