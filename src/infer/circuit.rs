//! The weights of a compiled grammar, as formulas over the probabilities of its rules.
//!
//! Compiling merges arcs and closes cycles, so one arc stands for a regular set of rule sequences.
//! Its [`Formula`] records that set. Evaluating the circuit upwards gives the arcs' weights; handing
//! the arcs' expected uses downwards gives the rules' expected counts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::number::{Real, Semiring, Wide};
use crate::grammar::{Nonterminal, RuleId};
use crate::names::index_type;

index_type!(Formula);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    Rule(RuleId),
    /// The probability of deriving the empty string.
    Empty(Nonterminal),
    /// The probability of deriving any string.
    Ends(Nonterminal),
    /// These two weigh 1. They mark where a left-recursive symbol begins and ends on a path.
    Descent,
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    One,
    Leaf(Leaf),
    Sum(Formula, Formula),
    Product(Formula, Formula),
    Star(Formula),
}

impl Gate {
    #[inline]
    fn value<T: Semiring>(self, values: &[T], value_of: impl Fn(Leaf) -> T) -> T {
        match self {
            Self::One => T::ONE,
            Self::Leaf(leaf) => value_of(leaf),
            Self::Sum(left, right) => values[left.index()].plus(values[right.index()]),
            Self::Product(first, then) => values[first.index()].times(values[then.index()]),
            Self::Star(cycle) => values[cycle.index()].star(),
        }
    }
}

/// Gates in evaluation order. Equal formulas are one gate.
#[derive(Clone, Debug)]
pub struct Circuit {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Formula>,
}

impl Formula {
    pub const ONE: Self = Self::new(0);
}

impl Circuit {
    pub fn new() -> Self {
        Self { gates: vec![Gate::One], known: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn gate_of(&self, formula: Formula) -> Gate {
        self.gates[formula.index()]
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Formula {
        self.gate(Gate::Leaf(leaf))
    }

    pub fn sum(&mut self, left: Formula, right: Formula) -> Formula {
        self.gate(Gate::Sum(left, right))
    }

    pub fn product(&mut self, first: Formula, then: Formula) -> Formula {
        match (first, then) {
            (Formula::ONE, other) | (other, Formula::ONE) => other,
            _ => self.gate(Gate::Product(first, then)),
        }
    }

    pub fn star(&mut self, cycle: Formula) -> Formula {
        self.gate(Gate::Star(cycle))
    }

    fn gate(&mut self, gate: Gate) -> Formula {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Formula::new(self.gates.len() - 1)
        })
    }

    /// The value of every formula.
    pub fn evaluate<T: Semiring>(&self, value_of: impl Fn(Leaf) -> T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(gate.value(&values, &value_of));
        }
        values
    }

    /// Brings some values up to date. A formula must come after those of its parts that have changed.
    #[inline]
    pub fn evaluate_again<T: Semiring>(
        &self,
        formulas: &[Formula],
        values: &mut [T],
        value_of: impl Fn(Leaf) -> T,
    ) {
        for formula in formulas {
            values[formula.index()] = self.gates[formula.index()].value(values, &value_of);
        }
    }

    /// These formulas and all that they are made of, in the order of evaluation.
    pub fn with_parts(&self, formulas: impl Iterator<Item = Formula>) -> Vec<Formula> {
        let (mut open, mut found): (Vec<Formula>, BTreeSet<Formula>) = (formulas.collect(), BTreeSet::new());
        while let Some(formula) = open.pop() {
            match self.gate_of(formula) {
                _ if !found.insert(formula) => {}
                Gate::One | Gate::Leaf(_) => {}
                Gate::Sum(first, second) | Gate::Product(first, second) => open.extend([first, second]),
                Gate::Star(cycle) => open.push(cycle),
            }
        }
        found.into_iter().collect()
    }

    /// Hands the expected uses of each formula down to the leaves.
    pub fn distribute(&self, values: &[Wide], mut uses: Vec<f64>, mut receive: impl FnMut(Leaf, f64)) {
        for (index, gate) in self.gates.iter().enumerate().rev() {
            let count = uses[index];
            match *gate {
                _ if count == 0.0 => {}
                Gate::One => {}
                Gate::Leaf(leaf) => receive(leaf, count),
                Gate::Sum(left, right) => {
                    for term in [left, right] {
                        uses[term.index()] += count * values[term.index()].over(values[index]).to_f64();
                    }
                }
                Gate::Product(first, then) => {
                    uses[first.index()] += count;
                    uses[then.index()] += count;
                }
                Gate::Star(cycle) => {
                    let rounds = values[cycle.index()].times(values[index]).to_f64();
                    uses[cycle.index()] += count * rounds;
                }
            }
        }
    }
}
