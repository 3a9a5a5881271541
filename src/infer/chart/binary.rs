//! A grammar whose rules have at most two symbols.
//!
//! `A -> B C D` becomes `A -> [B C] D`. Rules that begin alike share the helper `[B C]`, which has
//! weight 1, so derivations and their weights correspond one to one.

use rustc_hash::FxHashMap;

use crate::analysis::Structure;
use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
use crate::infer::circuit::{Circuit, Formula, Leaf};
use crate::infer::rows::Rows;
use crate::infer::trimmed::trim;
use crate::names::index_type;

index_type!(
    /// A nonterminal, with its own number, or a helper.
    Item
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    Token(Terminal),
    One(Item),
    Two(Item, Item),
}

#[derive(Clone, Copy, Debug)]
pub struct BinaryRule {
    pub head: Item,
    pub body: Body,
    pub weight: Formula,
}

#[derive(Clone, Debug)]
pub struct BinaryGrammar {
    pub start: Item,
    /// Without the empty rules, which `empty` accounts for.
    pub rules: Vec<BinaryRule>,
    /// For each item, the weight of its deriving the empty string, if it can.
    pub empty: Vec<Option<Formula>>,
    /// What each helper stands for. A helper comes after its parts.
    pub helpers: Vec<Body>,
}

impl BinaryGrammar {
    pub fn new(grammar: &Grammar, structure: &Structure, circuit: &mut Circuit) -> Self {
        let trimmed = trim(grammar, structure, circuit);
        let empty_weight =
            |symbol: Nonterminal| structure.nullable(symbol).then(|| circuit.leaf(Leaf::Empty(symbol)));
        let empty = grammar.nonterminals().map(empty_weight).collect();
        let binary =
            Self { start: Item::new(grammar.start().index()), rules: Vec::new(), empty, helpers: Vec::new() };
        let mut builder = Builder { binary, circuit, known: FxHashMap::default() };
        for head in 0..trimmed.len() {
            for rule in &trimmed[head] {
                if let Some(body) = builder.body(&rule.body) {
                    builder.binary.rules.push(BinaryRule {
                        head: Item::new(head),
                        body,
                        weight: rule.weight,
                    });
                }
            }
        }
        builder.binary
    }

    pub fn items(&self) -> usize {
        self.empty.len()
    }

    /// For each left child, its rules as (head, right child, weight).
    pub fn by_left_child(&self) -> Rows<(Item, Item, Formula)> {
        let pairs = self.rules.iter().filter_map(|rule| match rule.body {
            Body::Two(left, right) => Some((left.index(), (rule.head, right, rule.weight))),
            _ => None,
        });
        Rows::grouped(self.items(), pairs)
    }
}

struct Builder<'a> {
    binary: BinaryGrammar,
    circuit: &'a mut Circuit,
    known: FxHashMap<Body, Item>,
}

impl Builder<'_> {
    fn body(&mut self, symbols: &[Symbol]) -> Option<Body> {
        Some(match *symbols {
            [] => return None,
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
        })
    }

    fn item(&mut self, symbol: Symbol) -> Item {
        match symbol {
            Symbol::Nonterminal(nonterminal) => Item::new(nonterminal.index()),
            Symbol::Terminal(terminal) => self.helper(Body::Token(terminal)),
        }
    }

    fn helper(&mut self, body: Body) -> Item {
        *self.known.entry(body).or_insert_with(|| {
            let binary = &mut self.binary;
            let head = Item::new(binary.items());
            let empty = match body {
                Body::Two(left, right) => binary.empty[left.index()].zip(binary.empty[right.index()]),
                _ => None,
            };
            binary.empty.push(empty.map(|(left, right)| self.circuit.product(left, right)));
            binary.helpers.push(body);
            binary.rules.push(BinaryRule { head, body, weight: Formula::ONE });
            head
        })
    }
}
