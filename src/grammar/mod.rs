//! Probabilistic context-free grammars, with their readers and writers.

mod assemble;
mod bare;
mod binarize;
mod builder;
mod derivation;
mod dialect;
mod generator;
mod pcfg;
mod weight;

use std::sync::Arc;

pub use builder::GrammarBuilder;
pub use dialect::{Dialect, Unwritable, Written, read, write};
pub use generator::Generator;
pub use pcfg::{read_pcfg, terminal_text, weight_text, write_pcfg};
use weight::TypedWeight;
pub use weight::sums_to_one;

use crate::diagnostic::Span;
use crate::names::{Names, index_type};

index_type!(Nonterminal);
index_type!(Terminal);
index_type!(
    /// A rule's place in file order.
    RuleId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Nonterminal(Nonterminal),
    Terminal(Terminal),
}

impl Symbol {
    pub fn nonterminal(self) -> Option<Nonterminal> {
        match self {
            Self::Nonterminal(nonterminal) => Some(nonterminal),
            Self::Terminal(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub head: Nonterminal,
    pub body: Vec<Symbol>,
    /// Training leaves a pinned rule's probability alone.
    pub pinned: bool,
    /// Where the alternative stands in its file.
    pub span: Option<Span>,
}

impl Rule {
    pub fn children(&self) -> impl Iterator<Item = Nonterminal> {
        self.body.iter().filter_map(|symbol| symbol.nonterminal())
    }
}

/// Where the parts of a rule stand in its file.
#[derive(Clone, Debug, PartialEq)]
pub struct RuleLayout {
    pub head: Span,
    /// One per symbol of the body.
    pub body: Vec<Span>,
    /// The number, without its brackets.
    pub weight: Option<Span>,
}

/// Rules in file order, with probabilities that sum to 1 for each head that has any weight.
#[derive(Clone, Debug)]
pub struct Grammar {
    nonterminals: Names,
    terminals: Names,
    start: Nonterminal,
    rules: Vec<Rule>,
    rules_by_head: Vec<Vec<RuleId>>,
    probabilities: Vec<f64>,
    /// One per rule, for a grammar that was read from text.
    layouts: Option<Arc<[RuleLayout]>>,
    /// One per rule, for as long as the probabilities are those of the text.
    typed_weights: Option<Arc<[Option<TypedWeight>]>>,
}

impl Grammar {
    pub fn start(&self) -> Nonterminal {
        self.start
    }

    pub fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    pub fn terminal_count(&self) -> usize {
        self.terminals.len()
    }

    pub fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> + use<> {
        (0..self.nonterminal_count()).map(Nonterminal::new)
    }

    pub fn nonterminal_name(&self, nonterminal: Nonterminal) -> &str {
        self.nonterminals.name(nonterminal.index() as u32)
    }

    pub fn terminal_name(&self, terminal: Terminal) -> &str {
        self.terminals.name(terminal.index() as u32)
    }

    pub fn find_nonterminal(&self, name: &str) -> Option<Nonterminal> {
        self.nonterminals.find(name).map(|number| Nonterminal::new(number as usize))
    }

    pub fn find_terminal(&self, name: &str) -> Option<Terminal> {
        self.terminals.find(name).map(|number| Terminal::new(number as usize))
    }

    /// `name`, with as many underscores after it as it takes to be no symbol's.
    fn unused_name(&self, mut name: String) -> String {
        while self.find_nonterminal(&name).is_some() || self.find_terminal(&name).is_some() {
            name.push('_');
        }
        name
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    pub fn rules_of(&self, head: Nonterminal) -> &[RuleId] {
        &self.rules_by_head[head.index()]
    }

    /// One per rule, in file order.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    pub fn probability(&self, rule: RuleId) -> f64 {
        self.probabilities[rule.index()]
    }

    /// The same rules with other probabilities, taken as they are.
    pub fn with_probabilities(&self, probabilities: Vec<f64>) -> Self {
        assert_eq!(probabilities.len(), self.rules.len());
        Self { probabilities, typed_weights: None, ..self.clone() }
    }

    pub fn layout(&self, rule: RuleId) -> Option<&RuleLayout> {
        self.layouts.as_ref().map(|layouts| &layouts[rule.index()])
    }
}
