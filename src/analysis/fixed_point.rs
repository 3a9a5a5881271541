//! The least non-negative solution of W = F(W), where F sums each head's rules as
//! p(rule) * (product of W over its children), and a terminal is worth 1 or 0.
//!
//! Newton's method from 0, one strongly connected component at a time, bottom-up (Etessami and
//! Yannakakis, "Recursive Markov chains, stochastic grammars, and monotone systems of nonlinear equations").
//! Near criticality F(W) - W cancels to nothing while W is still wrong in its eighth digit, so
//! 1 - W is carried beside W, and each equation is evaluated in whichever is smaller.

use super::graph::{Components, RuleGraph};
use super::resolvent::{Resolvent, SparseRow, merged};
use crate::grammar::{Grammar, Nonterminal, sums_to_one};

/// At criticality a step gains one bit; elsewhere far more.
const MOST_STEPS: usize = 120;
/// Steps whose linear system was only partly solved are slow, so there are few of them.
const MOST_UNSETTLED_STEPS: usize = 8;
/// A relative step this small leaves an error of about its square.
const LAST_STEP: f64 = 1e-13;
/// A component that loses no mass and comes this near to 1 is at 1.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// For each nonterminal, the probability that a derivation from it ends.
pub fn termination_probabilities(grammar: &Grammar, probabilities: &[f64]) -> Vec<f64> {
    least_fixed_point(&RuleGraph::new(grammar, |id, _| probabilities[id.index()] > 0.0), probabilities)
}

/// For each nonterminal, the probability that it derives the empty string.
pub fn empty_probabilities(grammar: &Grammar, probabilities: &[f64]) -> Vec<f64> {
    if grammar.rules().iter().all(|rule| !rule.body.is_empty()) {
        return vec![0.0; grammar.nonterminal_count()];
    }
    let silent = RuleGraph::new(grammar, |id, rule| {
        probabilities[id.index()] > 0.0 && rule.children().count() == rule.body.len()
    });
    least_fixed_point(&silent, probabilities)
}

/// A probability and its complement, each to full relative precision.
#[derive(Clone, Copy, PartialEq)]
struct Chance {
    yes: f64,
    no: f64,
}

impl Chance {
    const NEVER: Self = Self { yes: 0.0, no: 1.0 };
    const CERTAIN: Self = Self { yes: 1.0, no: 0.0 };

    /// Trusts the smaller of the two.
    fn new(yes: f64, no: f64) -> Self {
        let (yes, no) = (yes.max(0.0), no.max(0.0));
        if yes < no { Self { yes, no: 1.0 - yes } } else { Self { yes: 1.0 - no, no } }
    }

    fn and(self, other: Self) -> Self {
        Self { yes: self.yes * other.yes, no: self.no + self.yes * other.no }
    }
}

fn least_fixed_point(graph: &RuleGraph, probabilities: &[f64]) -> Vec<f64> {
    let graph = graph.trimmed();
    let components = graph.components();
    let values = vec![Chance::NEVER; graph.grammar.nonterminal_count()];
    let mut system = System { graph: &graph, components: &components, probabilities, values };
    (0..components.members.len()).for_each(|component| system.solve(component));
    system.values.iter().map(|value| value.yes).collect()
}

struct System<'a> {
    graph: &'a RuleGraph<'a>,
    components: &'a Components,
    probabilities: &'a [f64],
    values: Vec<Chance>,
}

impl System<'_> {
    fn solve(&mut self, component: usize) {
        let members = &self.components.members[component];
        if !self.graph.edges_from(members[0]).any(|edge| self.components.on_cycle(edge)) {
            let image = self.image(members[0]);
            self.values[members[0].index()] = Chance::new(image.yes, image.no);
            return;
        }
        self.set_all(members, Chance::CERTAIN);
        let leaks = members.iter().any(|&member| self.image(member).no > 0.0);
        if !leaks && self.dies_out(component) {
            return;
        }
        self.set_all(members, Chance::NEVER);
        self.newton(component);
        if !leaks && members.iter().all(|member| self.values[member.index()].no <= ROUNDING) {
            self.set_all(members, Chance::CERTAIN);
        }
    }

    fn set_all(&mut self, members: &[Nonterminal], value: Chance) {
        members.iter().for_each(|member| self.values[member.index()] = value);
    }

    /// Whether the component is plainly not supercritical. Its values must be 1.
    fn dies_out(&self, component: usize) -> bool {
        let expectation = self.jacobian(component);
        expectation.iter().all(|row| row.iter().map(|entry| entry.1).sum::<f64>() <= 1.0)
            || Resolvent::new(&expectation).is_some_and(|resolvent| resolvent.is_direct())
    }

    fn newton(&mut self, component: usize) {
        let members = &self.components.members[component];
        let mut unsettled = 0;
        let mut last_change = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let Some(resolvent) = Resolvent::new(&self.jacobian(component)) else { return };
            let step = resolvent.solve(members.iter().map(|&member| self.residual(member)).collect());
            if step.values.iter().any(|value| !value.is_finite()) {
                return;
            }
            let mut change: f64 = 0.0;
            for (member, step) in members.iter().zip(step.values) {
                let value = &mut self.values[member.index()];
                *value = Chance::new(value.yes + step, value.no - step);
                change = change.max(step.abs() / value.yes.min(value.no).max(f64::MIN_POSITIVE));
            }
            unsettled += usize::from(!step.settled);
            let only_noise = change < 1e-9 && change >= last_change;
            if change <= LAST_STEP || only_noise || unsettled == MOST_UNSETTLED_STEPS {
                return;
            }
            last_change = change;
        }
    }

    /// F(W) at one head.
    fn image(&self, head: Nonterminal) -> Chance {
        let grammar = self.graph.grammar;
        let (mut yes, mut no, mut total) = (0.0, 0.0, 0.0);
        for &rule in grammar.rules_of(head) {
            let children = grammar.rule(rule).children().map(|child| self.values[child.index()]);
            let body = if self.graph.has(rule) {
                children.fold(Chance::CERTAIN, Chance::and)
            } else {
                Chance::NEVER
            };
            let probability = self.probabilities[rule.index()];
            yes += probability * body.yes;
            no += probability * body.no;
            total += probability;
        }
        let missing = if sums_to_one(total, grammar.rules_of(head).len()) { 0.0 } else { 1.0 - total };
        Chance { yes, no: no + missing }
    }

    fn residual(&self, head: Nonterminal) -> f64 {
        let (value, image) = (self.values[head.index()], self.image(head));
        if value.yes < value.no { image.yes - value.yes } else { value.no - image.no }
    }

    /// F'(W) within the component.
    fn jacobian(&self, component: usize) -> Vec<SparseRow> {
        let mut children = Vec::new();
        let row = |&head: &Nonterminal| {
            let mut row = Vec::new();
            for rule in self.graph.rules_of(head) {
                let mut before = self.probabilities[rule.index()];
                for child in self.graph.grammar.rule(rule).children() {
                    children.push((child, before));
                    before *= self.values[child.index()].yes;
                }
                let mut after = 1.0;
                while let Some((child, before)) = children.pop() {
                    row.extend(
                        self.components.place_in(component, child).map(|place| (place, before * after)),
                    );
                    after *= self.values[child.index()].yes;
                }
            }
            merged(row)
        };
        self.components.members[component].iter().map(row).collect()
    }
}
