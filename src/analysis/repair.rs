//! The sound grammar that ranks all finite trees as an unsound one does:
//!
//! ```text
//! q(X -> rhs) = p(X -> rhs) * (product of W over the nonterminals of rhs) / W(X)
//! ```
//!
//! where W is the probability of ending. Rounding can leave a barely unsound grammar on the wrong side of
//! critical, so the result is judged as it would be read back. If that fails, every rule is first charged
//! a small toll, which favours small trees just enough.

use num_rational::BigRational;
use num_traits::Zero;

use super::graph::RuleGraph;
use super::soundness::{Soundness, Verdict, judge};
use super::termination_probabilities;
use crate::grammar::{Grammar, Nonterminal, RuleId, read_pcfg, write_pcfg};

const TOLLS: [f64; 5] = [0.0, 1e-15, 1e-13, 1e-10, 1e-7];
/// How far a weight may move, relative to its size, to become a short decimal or a simple fraction.
const ROUNDING: f64 = 4e-15;
const MOST_SHORT_DIGITS: usize = 12;
const LARGEST_DENOMINATOR: u32 = 200;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RepairError {
    #[error("no derivation from {0} ends, so no weights can make it sound; add a rule that ends")]
    NothingEnds(String),
    #[error("the grammar is too close to critical to repair; lower the weight of a recursive rule")]
    TooClose,
}

/// The same rules in the same order. Heads that lose nothing, or are never reached, keep their weights.
pub fn repair(grammar: &Grammar) -> Result<Grammar, RepairError> {
    let verdict = judge(grammar);
    if verdict.termination[grammar.start().index()] == 0.0 {
        return Err(RepairError::NothingEnds(grammar.label(grammar.start())));
    }
    if verdict.soundness <= Soundness::Critical && reads_back_sound(grammar) {
        return Ok(grammar.clone());
    }
    let leaking = leaking_heads(grammar, &verdict);
    // A critical head that stays as it is would be tipped over by decimals.
    let critical = verdict.on_the_edge.iter().filter(|(head, _)| !leaking[head.index()]);
    let kept: Vec<_> = critical.flat_map(|&(head, _)| exact_texts(grammar, head)).collect();
    let candidate = |toll: f64| {
        let leaks = |rule: RuleId| leaking[grammar.rule(rule).head.index()];
        let charge = |rule| grammar.probability(rule) * if leaks(rule) { 1.0 - toll } else { 1.0 };
        let charged: Vec<_> = grammar.rule_ids().map(charge).collect();
        let repaired = conditioned(grammar, &charged, &termination_probabilities(grammar, &charged));
        let changed = grammar.rule_ids().filter(|&rule| leaks(rule));
        let texts = changed.map(|rule| (rule, simplest_text(repaired[rule.index()])));
        grammar.with_weight_texts(texts.chain(kept.iter().cloned()))
    };
    TOLLS.into_iter().filter_map(candidate).find(reads_back_sound).ok_or(RepairError::TooClose)
}

/// The probability of each rule among derivations that end.
pub fn conditioned(grammar: &Grammar, probabilities: &[f64], termination: &[f64]) -> Vec<f64> {
    let mut repaired = probabilities.to_vec();
    for (rule, probability) in grammar.rules().iter().zip(&mut repaired) {
        let ends: f64 = rule.children().map(|child| termination[child.index()]).product();
        let head = termination[rule.head.index()];
        *probability = if head > 0.0 { *probability * ends / head } else { 0.0 };
    }
    repaired
}

fn leaking_heads(grammar: &Grammar, verdict: &Verdict) -> Vec<bool> {
    let mut leaking: Vec<_> = verdict.termination.iter().map(|&ends| ends < 1.0).collect();
    for &(head, soundness) in &verdict.on_the_edge {
        leaking[head.index()] |= soundness == Soundness::Undecided;
    }
    let reached = RuleGraph::of_positive_rules(grammar).reachable([grammar.start()]);
    leaking.into_iter().zip(reached).map(|(leaks, reached)| leaks && reached).collect()
}

fn reads_back_sound(grammar: &Grammar) -> bool {
    let is_sound = |grammar: &Grammar| judge(grammar).soundness <= Soundness::Critical;
    is_sound(grammar) && read_pcfg(&write_pcfg(grammar), None).value.is_some_and(|read| is_sound(&read))
}

fn exact_texts(grammar: &Grammar, head: Nonterminal) -> Vec<(RuleId, String)> {
    let weights = grammar.exact_weights(head);
    let total: BigRational = weights.iter().sum();
    let text = |weight: BigRational| if total.is_zero() { weight } else { weight / &total }.to_string();
    grammar.rules_of(head).iter().copied().zip(weights.into_iter().map(text)).collect()
}

/// `0.4` for 0.39999999999999997, and `1/3` for 0.3333333333333333.
fn simplest_text(value: f64) -> String {
    let is_near = |other: f64| (other - value).abs() <= ROUNDING * value;
    let short = format!("{value:.*e}", MOST_SHORT_DIGITS - 1);
    if short.parse().is_ok_and(is_near) {
        return short;
    }
    let fractions = (3..=LARGEST_DENOMINATOR).map(f64::from).map(|below| ((value * below).round(), below));
    let mut near = fractions.filter(|(above, below)| is_near(above / below));
    near.next().map_or_else(|| format!("{value:e}"), |(above, below)| format!("{above}/{below}"))
}
