//! The rules through which an unsound grammar loses probability.
//!
//! A rule is to blame when it uses a symbol that can never end, or when it multiplies the symbols of a
//! component that grows. With u the mix of symbols that such a component settles into (the left
//! eigenvector of its expectation matrix, summing to 1) and k a rule's children in the component,
//!
//! ```text
//! radius - 1 = sum over its rules of u(head) * p(rule) * (k - 1)
//! ```
//!
//! so the rules with k above 1 share what the component loses in proportion to their terms.

use super::graph::RuleGraph;
use super::radius::RadiusBounds;
use super::repair::conditioned;
use super::resolvent::merged;
use super::soundness::{Soundness, Verdict};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::text::figure;

const MOST_BLAMED: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Blame {
    pub rule: RuleId,
    /// Its probability in the repaired grammar.
    pub repaired: f64,
    pub diagnostic: Diagnostic,
}

enum Fault {
    /// It has this many children that lead back to its head.
    Multiplies(usize),
    DeadEnd(Nonterminal),
}

/// The worst few, the worst first. None if no derivation ends, since then no weight is at fault.
pub fn blame(grammar: &Grammar, verdict: &Verdict) -> Vec<Blame> {
    let ends = |symbol: Nonterminal| verdict.termination[symbol.index()];
    if verdict.soundness != Soundness::Unsound || ends(grammar.start()) == 0.0 {
        return Vec::new();
    }
    let graph = RuleGraph::of_positive_rules(grammar).filter(|_, rule| ends(rule.head) > 0.0);
    let graph = graph.reached_from_start();
    let dead_end = |rule| {
        let child = grammar.rule(rule).children().find(|&child| ends(child) == 0.0)?;
        Some((grammar.probability(rule), rule, Fault::DeadEnd(child)))
    };
    let mut faults: Vec<_> = graph.rules().filter_map(dead_end).collect();
    let living = graph.filter(|rule, _| dead_end(rule).is_none());
    for members in &verdict.growing {
        faults.extend(multipliers(&living, members, &verdict.termination));
    }
    faults.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let repaired = conditioned(grammar, grammar.probabilities(), &verdict.termination);
    let explain = |(_, rule, fault): (f64, RuleId, Fault)| {
        let repaired = repaired[rule.index()];
        Blame { rule, repaired, diagnostic: diagnostic(grammar, rule, &fault, repaired) }
    };
    faults.into_iter().take(MOST_BLAMED).map(explain).collect()
}

/// Each with its part of what the component loses. `members` is sorted.
fn multipliers(graph: &RuleGraph, members: &[Nonterminal], termination: &[f64]) -> Vec<(f64, RuleId, Fault)> {
    let grammar = graph.grammar;
    let place = |symbol| members.binary_search(&symbol).ok();
    let mut transposed = vec![Vec::new(); members.len()];
    for (head, &member) in members.iter().enumerate() {
        for edge in graph.edges_from(member) {
            if let Some(child) = place(edge.child) {
                transposed[child].push((head, grammar.probability(edge.rule)));
            }
        }
    }
    let mix = RadiusBounds::new(&transposed.into_iter().map(merged).collect::<Vec<_>>()).vector;
    let mut terms = Vec::new();
    for (&member, share) in members.iter().zip(&mix) {
        for rule in graph.rules_of(member) {
            let children = grammar.rule(rule).children().filter_map(place).count();
            if children > 1 {
                let term = share * grammar.probability(rule) * (children - 1) as f64;
                terms.push((term, rule, Fault::Multiplies(children)));
            }
        }
    }
    let lost = members.iter().map(|member| 1.0 - termination[member.index()]).fold(0.0, f64::max);
    let total = terms.iter().map(|term| term.0).sum::<f64>().max(f64::MIN_POSITIVE);
    terms.into_iter().map(|(term, rule, fault)| (lost * term / total, rule, fault)).collect()
}

fn diagnostic(grammar: &Grammar, rule: RuleId, fault: &Fault, repaired: f64) -> Diagnostic {
    let (text, head) = (grammar.rule_text(rule), grammar.label(grammar.rule(rule).head));
    let (cause, cure) = match *fault {
        Fault::Multiplies(children) => {
            let (now, then) = (figure(grammar.probability(rule)), figure(repaired));
            let cure = if repaired < grammar.probability(rule) && now != then {
                format!("lower its probability; repair takes it from {now} to {then}")
            } else {
                "move weight from it to rules that end, or repair the grammar".into()
            };
            (format!("it has {children} children that lead back to {head}"), cure)
        }
        Fault::DeadEnd(child) => {
            let child = grammar.label(child);
            let cure = format!("give {child} a rule that ends; repair would give this rule the weight 0");
            (format!("no derivation from {child} ends"), cure)
        }
    };
    let message = format!("{text} leaks probability: {cause}");
    Diagnostic::warning("leaking-rule", message).at(grammar.rule(rule).span).cure(cure)
}
