//! The probability of each sentence length.
//!
//! With z for every terminal, the generating functions of length solve L = F(L). The coefficients of z^0
//! are the probabilities e of the empty string. For n above 0,
//!
//! ```text
//! L[n] = F'(e) L[n] + (the coefficient of z^n in F, with L[n] taken as 0)
//! ```
//!
//! so one factorisation settles the empty rules and unary cycles of every length.

use rustc_hash::FxHashMap;

use super::empty_probabilities;
use super::graph::RuleGraph;
use super::resolvent::{Resolvent, SparseRow, dot, merged};
use crate::grammar::{Grammar, Nonterminal};

/// For the lengths 0 to `longest`. Over all lengths they sum to the probability that a derivation ends.
/// Not a number where a cycle that emits nothing is within rounding of certain.
pub fn length_distribution(grammar: &Grammar, longest: usize) -> Vec<f64> {
    let graph = RuleGraph::of_positive_rules(grammar).trimmed().reached_from_start();
    let empty = empty_probabilities(grammar, grammar.probabilities());
    let resolvent = Resolvent::new(&silent_steps(&graph, &empty));
    let mut series = Series::new(&graph, &empty, longest);
    let mut lengths = vec![empty[grammar.start().index()]];
    for length in 1..=longest {
        let solution = resolvent.as_ref().map(|resolvent| resolvent.solve(series.heads(length)));
        let Some(solution) = solution.filter(|solution| solution.settled) else { break };
        lengths.push(solution.values[grammar.start().index()]);
        series.settle(length, &solution.values);
    }
    lengths.resize(longest + 1, f64::NAN);
    lengths
}

/// F'(e): the chance that one child yields all of its head's words. Symbols that never yield a word are
/// left out, since their part of the matrix may be critical.
fn silent_steps(graph: &RuleGraph, empty: &[f64]) -> Vec<SparseRow> {
    let grammar = graph.grammar;
    let is_silent = |rule| grammar.rule(rule).children().count() == grammar.rule(rule).body.len();
    let components = graph.components();
    let mut emits = vec![false; components.members.len()];
    for (component, members) in components.members.iter().enumerate() {
        emits[component] = members.iter().flat_map(|&member| graph.rules_of(member)).any(|rule| {
            !is_silent(rule) || grammar.rule(rule).children().any(|child| emits[components.of(child)])
        });
    }
    let row = |head| {
        let mut row = Vec::new();
        for rule in graph.rules_of(head).filter(|&rule| is_silent(rule)) {
            let mut entries = Vec::new();
            let mut before = grammar.probability(rule);
            for child in grammar.rule(rule).children() {
                entries.push((child, before));
                before *= empty[child.index()];
            }
            let mut after = 1.0;
            for (child, before) in entries.into_iter().rev() {
                if before * after > 0.0 && emits[components.of(child)] {
                    row.push((child.index(), before * after));
                }
                after *= empty[child.index()];
            }
        }
        merged(row)
    };
    grammar.nonterminals().map(row).collect()
}

/// Coefficients by length, for the symbols and for the beginnings of bodies, which rules share.
struct Series {
    /// The nonterminals, and last the one symbol that stands for every terminal.
    symbols: Vec<Vec<f64>>,
    /// The first is the empty beginning.
    prefixes: Vec<Vec<f64>>,
    /// For each later beginning, the one before it and its last symbol.
    links: Vec<(usize, usize)>,
    /// For each head, the probability of each whole body.
    bodies: Vec<SparseRow>,
}

impl Series {
    fn new(graph: &RuleGraph, empty: &[f64], longest: usize) -> Self {
        let (grammar, terminal) = (graph.grammar, empty.len());
        let mut links = Vec::new();
        let mut known = FxHashMap::default();
        let mut body = |rule| {
            let whole = grammar.rule(rule).body.iter().fold(0, |prefix, symbol| {
                let link = (prefix, symbol.nonterminal().map_or(terminal, Nonterminal::index));
                *known.entry(link).or_insert_with(|| {
                    links.push(link);
                    links.len()
                })
            });
            (whole, grammar.probability(rule))
        };
        let bodies = grammar
            .nonterminals()
            .map(|head| merged(graph.rules_of(head).map(&mut body).collect()))
            .collect();
        let zeros = |count| vec![vec![0.0; longest + 2]; count];
        let mut series =
            Self { symbols: zeros(terminal + 1), prefixes: zeros(links.len() + 1), links, bodies };
        (series.symbols[terminal][1], series.prefixes[0][0]) = (1.0, 1.0);
        series.settle(0, empty);
        series
    }

    /// What each head gets at this length from children that are all shorter.
    fn heads(&mut self, length: usize) -> Vec<f64> {
        self.multiply(length);
        let column: Vec<_> = self.prefixes.iter().map(|prefix| prefix[length]).collect();
        self.bodies.iter().map(|bodies| dot(bodies, &column)).collect()
    }

    fn settle(&mut self, length: usize, nonterminals: &[f64]) {
        self.symbols.iter_mut().zip(nonterminals).for_each(|(symbol, &value)| symbol[length] = value);
        self.multiply(length);
    }

    fn multiply(&mut self, length: usize) {
        for (index, &(prefix, symbol)) in self.links.iter().enumerate() {
            let pairs = self.prefixes[prefix].iter().zip(self.symbols[symbol][..=length].iter().rev());
            self.prefixes[index + 1][length] = pairs.map(|(left, right)| left * right).sum();
        }
    }
}
