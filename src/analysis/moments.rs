//! Means and variances of sums over the rules of a derivation, among derivations that end.
//!
//! Ending is conditioned on by the repair q(X -> rhs) = p(X -> rhs) W(rhs) / W(X). With M the expectation
//! matrix under q, the expected visits n solve n = M' n + e(start). For a reward per rule, the expected
//! totals m solve m = M m + (expected reward of each head). Each node's choice of rule adds an
//! uncorrelated term to the total, so
//!
//! ```text
//! variance = sum over X of n(X) * Var over the rules s of X [ reward(s) + sum of m over the children of s ]
//! ```
//!
//! For the count of one rule, m is q(rule) times a column of (I - M)^-1 that all rules of its head share.

use super::graph::RuleGraph;
use super::repair::conditioned;
use super::resolvent::{Resolvent, SparseRow, dot, merged};
use super::soundness::{Soundness, Verdict};
use crate::grammar::{Grammar, Nonterminal, RuleId};

/// In multiplications. The variances of all rules cost a pass over the grammar for each nonterminal.
const VARIANCE_BUDGET: usize = 600_000_000;

/// Infinite at criticality; not a number where undefined or too costly to find.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Moment {
    pub mean: f64,
    pub variance: f64,
}

impl Moment {
    const fn both(value: f64) -> Self {
        Self { mean: value, variance: value }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Moments {
    pub length: Moment,
    /// Of the derivation, which is more than that of the sentence if the grammar is ambiguous.
    pub entropy_bits: f64,
    /// How often each rule is used in one derivation.
    pub rules: Vec<Moment>,
}

pub fn moments(grammar: &Grammar, verdict: &Verdict) -> Moments {
    let Some(process) = Process::new(grammar, verdict) else {
        let unknown = Moment::both(f64::NAN);
        return Moments {
            length: unknown,
            entropy_bits: f64::NAN,
            rules: vec![unknown; grammar.rules().len()],
        };
    };
    let terminals = |rule| (grammar.rule(rule).body.len() - grammar.rule(rule).children().count()) as f64;
    Moments {
        length: process.total(terminals),
        entropy_bits: process.total(|rule| process.repaired[rule.index()].log2().abs()).mean,
        rules: process.rule_counts(),
    }
}

/// The branching process of the repaired grammar.
struct Process<'a> {
    grammar: &'a Grammar,
    repaired: Vec<f64>,
    /// The rules in use whose heads are visited finitely often on average. The matrix has only these.
    finite: RuleGraph<'a>,
    /// The other rules in use: those in or below a critical component.
    unbounded_rules: Vec<RuleId>,
    unbounded: Moment,
    expectation: Vec<SparseRow>,
    resolvent: Resolvent,
    visits: Vec<f64>,
}

impl<'a> Process<'a> {
    fn new(grammar: &'a Grammar, verdict: &Verdict) -> Option<Self> {
        if verdict.termination[grammar.start().index()] == 0.0 {
            return None;
        }
        let repaired = conditioned(grammar, grammar.probabilities(), &verdict.termination);
        let used = RuleGraph::new(grammar, |rule, _| repaired[rule.index()] > 0.0).reached_from_start();
        let edge = verdict.on_the_edge.iter().filter(|(symbol, _)| used.rules_of(*symbol).next().is_some());
        let undecided = edge.clone().any(|&(_, soundness)| soundness == Soundness::Undecided);
        let endless = used.reachable(edge.map(|&(symbol, _)| symbol));
        let finite = used.filter(|_, rule| !endless[rule.head.index()]);

        let row = |head| {
            merged(
                finite
                    .edges_from(head)
                    .map(|edge| (edge.child.index(), repaired[edge.rule.index()]))
                    .collect(),
            )
        };
        let expectation: Vec<_> = grammar.nonterminals().map(row).collect();
        let mut transposed = vec![Vec::new(); expectation.len()];
        for (head, row) in expectation.iter().enumerate() {
            row.iter().for_each(|&(child, value)| transposed[child].push((head, value)));
        }
        let visits = solve(&Resolvent::new(&transposed)?, unit(grammar, grammar.start()))?;
        Some(Self {
            grammar,
            unbounded_rules: used.rules().filter(|&rule| !finite.has(rule)).collect(),
            unbounded: Moment::both(if undecided { f64::NAN } else { f64::INFINITY }),
            resolvent: Resolvent::new(&expectation)?,
            repaired,
            finite,
            expectation,
            visits,
        })
    }

    fn total(&self, reward: impl Fn(RuleId) -> f64) -> Moment {
        if self.unbounded_rules.iter().any(|&rule| reward(rule) > 0.0) {
            return self.unbounded;
        }
        let mut expected = vec![0.0; self.visits.len()];
        for rule in self.finite.rules() {
            expected[self.grammar.rule(rule).head.index()] += self.repaired[rule.index()] * reward(rule);
        }
        let Some(totals) = solve(&self.resolvent, expected) else { return Moment::both(f64::NAN) };
        let spread = |rule: RuleId| {
            let head = self.grammar.rule(rule).head.index();
            let deviation = reward(rule) + self.over_children(rule, &totals) - totals[head];
            self.visits[head] * self.repaired[rule.index()] * deviation * deviation
        };
        let variance = self.finite.rules().map(spread).fold(0.0, |sum, term| sum + term);
        Moment { mean: totals[self.grammar.start().index()], variance }
    }

    fn rule_counts(&self) -> Vec<Moment> {
        let mut counts = vec![Moment::both(0.0); self.repaired.len()];
        self.unbounded_rules.iter().for_each(|rule| counts[rule.index()] = self.unbounded);
        let heads: Vec<_> = self.grammar.nonterminals().filter_map(|head| self.choices(head)).collect();
        let pass = self.resolvent.cost() + 3 * self.finite.edges().count();
        let affordable = heads.len().saturating_mul(pass) <= VARIANCE_BUDGET;
        for &Choices { head, .. } in &heads {
            let column = affordable.then(|| solve(&self.resolvent, unit(self.grammar, head))).flatten();
            let shared = column.map(|column| {
                let variance: f64 = heads.iter().map(|choices| self.spread(choices, &column)).sum();
                (variance, dot(&self.expectation[head.index()], &column), column)
            });
            let visits = self.visits[head.index()];
            for rule in self.finite.rules_of(head) {
                let q = self.repaired[rule.index()];
                let variance = shared.as_ref().map_or(f64::NAN, |(of_visits, average, column)| {
                    let deviation = self.over_children(rule, column) - average;
                    q * q * of_visits + visits * q * (1.0 - q + 2.0 * q * deviation)
                });
                counts[rule.index()] =
                    Moment { mean: visits * q, variance: variance.clamp(0.0, f64::INFINITY) };
            }
        }
        counts
    }

    fn choices(&self, head: Nonterminal) -> Option<Choices> {
        let mut choices = Choices { head, childless: 0.0, branching: Vec::new(), children: Vec::new() };
        self.finite.rules_of(head).next()?;
        for rule in self.finite.rules_of(head) {
            let before = choices.children.len();
            choices.children.extend(self.grammar.rule(rule).children());
            match choices.children.len() - before {
                0 => choices.childless += self.repaired[rule.index()],
                count => choices.branching.push((self.repaired[rule.index()], count)),
            }
        }
        Some(choices)
    }

    /// One head's term of the variance, for no reward but that of the children.
    fn spread(&self, choices: &Choices, totals: &[f64]) -> f64 {
        let head = choices.head.index();
        if totals[head] == 0.0 {
            return 0.0;
        }
        let average = dot(&self.expectation[head], totals);
        let mut children = choices.children.iter();
        let mut variance = choices.childless * average * average;
        for &(probability, count) in &choices.branching {
            let total: f64 = children.by_ref().take(count).map(|child| totals[child.index()]).sum();
            variance += probability * (total - average) * (total - average);
        }
        self.visits[head] * variance
    }

    fn over_children(&self, rule: RuleId, totals: &[f64]) -> f64 {
        self.grammar.rule(rule).children().map(|child| totals[child.index()]).sum()
    }
}

/// One head's rules, packed for the pass that is made once per nonterminal.
struct Choices {
    head: Nonterminal,
    /// The probability of all rules without children, which a lexicon is full of.
    childless: f64,
    /// The probability of each other rule, and how many of `children` are its own.
    branching: Vec<(f64, usize)>,
    children: Vec<Nonterminal>,
}

fn unit(grammar: &Grammar, symbol: Nonterminal) -> Vec<f64> {
    let mut vector = vec![0.0; grammar.nonterminal_count()];
    vector[symbol.index()] = 1.0;
    vector
}

fn solve(resolvent: &Resolvent, constants: Vec<f64>) -> Option<Vec<f64>> {
    let solution = resolvent.solve(constants);
    solution.settled.then_some(solution.values)
}
