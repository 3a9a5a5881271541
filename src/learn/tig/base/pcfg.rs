//! A binary grammar without its words.

use std::ops::Index;

use crate::names::index_type;

index_type!(Symbol);
index_type!(Rule);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Body {
    /// Any word: the lexicon says which.
    Word,
    One(Symbol),
    Two(Symbol, Symbol),
}

#[derive(Clone, Copy, Debug)]
pub struct Production {
    pub head: Symbol,
    pub body: Body,
    pub probability: f64,
}

#[derive(Clone, Debug)]
pub struct Pcfg {
    pub start: Symbol,
    names: Vec<String>,
    /// By head, and a head's rule for words first.
    productions: Vec<Production>,
    first_rules: Vec<usize>,
}

impl Body {
    pub fn symbols(self) -> [Option<Symbol>; 2] {
        match self {
            Self::Word => [None, None],
            Self::One(only) => [Some(only), None],
            Self::Two(left, right) => [Some(left), Some(right)],
        }
    }
}

impl Production {
    /// The children that could be the foot of an auxiliary tree.
    pub fn feet(&self) -> impl Iterator<Item = usize> + use<> {
        let fits = match self.body {
            Body::Two(left, right) => [left == self.head, right == self.head],
            _ => [false; 2],
        };
        (0..2).filter(move |&side| fits[side])
    }
}

impl Pcfg {
    pub fn new(start: Symbol) -> Self {
        Self { start, names: Vec::new(), productions: Vec::new(), first_rules: vec![0] }
    }

    /// The next symbol, with all its rules.
    pub fn add(&mut self, name: String, rules: impl IntoIterator<Item = (Body, f64)>) {
        let head = Symbol::new(self.names.len());
        self.names.push(name);
        self.productions.extend(rules.into_iter().map(|(body, probability)| Production {
            head,
            body,
            probability,
        }));
        self.first_rules.push(self.productions.len());
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()]
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.names.len()).map(Symbol::new)
    }

    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> + use<> {
        (0..self.productions.len()).map(Rule::new)
    }

    pub fn rules_of(&self, head: Symbol) -> impl Iterator<Item = Rule> + Clone + use<> {
        (self.first_rules[head.index()]..self.first_rules[head.index() + 1]).map(Rule::new)
    }

    pub fn first_rule(&self, head: Symbol) -> Rule {
        Rule::new(self.first_rules[head.index()])
    }

    pub fn is_tag(&self, symbol: Symbol) -> bool {
        self[self.first_rule(symbol)].body == Body::Word
    }
}

impl Index<Rule> for Pcfg {
    type Output = Production;

    fn index(&self, rule: Rule) -> &Production {
        &self.productions[rule.index()]
    }
}
