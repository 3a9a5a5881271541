//! Settles the weights and the start symbol of parsed rules.

use num_traits::ToPrimitive;

use super::pcfg::label_text;
use crate::diagnostic::{Diagnostic, Reading, Severity, Span};
use crate::grammar::weight::{TypedWeight, share_of_the_rest};
use crate::grammar::{Dialect, Grammar, GrammarBuilder, Nonterminal, Rule, RuleId, RuleLayout};
use crate::text::composed;

/// How far from 1 a head's weights may sum without a warning. Three times 0.33 passes.
const SUM_TOLERANCE: f64 = 0.01 + 1e-12;

pub struct Alternative {
    pub rule: Rule,
    pub layout: RuleLayout,
    pub weight: Option<TypedWeight>,
}

#[derive(Default)]
pub struct Parsed {
    /// Holds the names, and no rule yet.
    pub builder: GrammarBuilder,
    pub alternatives: Vec<Alternative>,
    pub start: Option<(String, Span)>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn assemble(parsed: Parsed, dialect: Dialect, start: Option<&str>) -> Reading<Grammar> {
    let Parsed { mut builder, alternatives, start: declared, mut diagnostics } = parsed;
    let broken = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    let Some(first_head) = alternatives.first().map(|first| first.rule.head) else {
        if !broken {
            let empty = Diagnostic::error("no-rules", "the grammar has no rules");
            diagnostics.push(empty.cure(match dialect {
                Dialect::Pcfg => "write one a line, as in S -> 'a' S [0.4] | 'a' [0.6]",
                Dialect::Lt => "write one a line, as in 0.4 S --> a S",
                Dialect::Gr => "write one a line: weight, tab, left-hand side, tab, symbols",
            }));
        }
        return Reading { value: None, diagnostics };
    };

    let weights = fill_in_weights(&alternatives);
    let (mut layouts, mut typed) = (Vec::new(), Vec::new());
    for (alternative, &weight) in alternatives.into_iter().zip(&weights) {
        builder.add(alternative.rule, weight);
        layouts.push(alternative.layout);
        typed.push(alternative.weight);
    }
    let mut grammar = builder.build(first_head);
    (grammar.layouts, grammar.typed_weights) = (Some(layouts.into()), Some(typed.into()));

    let asked = start.map(|name| (composed(name).into_owned(), None));
    if let Some((name, span)) = asked.or(declared.map(|(name, span)| (name, Some(span)))) {
        match grammar.find_nonterminal(&name).filter(|&start| !grammar.rules_of(start).is_empty()) {
            Some(start) => grammar.start = start,
            None if broken => {}
            None => diagnostics.push(unknown_start(&grammar, &name, span)),
        }
    }
    // With a line left out, sums would be off through no fault of the lines that remain.
    if !broken {
        diagnostics
            .extend(grammar.nonterminals().filter_map(|head| check_sum(&grammar, head, &weights, dialect)));
    }
    Reading { value: Some(grammar), diagnostics }
}

fn fill_in_weights(alternatives: &[Alternative]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..alternatives.len()).collect();
    order.sort_by_key(|&index| alternatives[index].rule.head);
    let mut weights = vec![0.0; alternatives.len()];
    for rules in order.chunk_by(|&a, &b| alternatives[a].rule.head == alternatives[b].rule.head) {
        let typed: Vec<_> = rules.iter().map(|&index| alternatives[index].weight.as_ref()).collect();
        let share = share_of_the_rest(&typed).to_f64().unwrap_or(0.0);
        for (&index, weight) in rules.iter().zip(typed) {
            weights[index] = weight.map_or(share, |weight| weight.value());
        }
    }
    weights
}

fn unknown_start(grammar: &Grammar, name: &str, span: Option<Span>) -> Diagnostic {
    let heads = grammar.nonterminals().filter(|&head| !grammar.rules_of(head).is_empty());
    let likeness =
        |head| strsim::levenshtein(&name.to_lowercase(), &grammar.nonterminal_name(head).to_lowercase());
    let nearest = heads.min_by_key(|&head| likeness(head)).unwrap_or(grammar.start());
    Diagnostic::error("unknown-start", format!("the start symbol {} has no rules", label_text(name)))
        .at(span)
        .cure(format!("start from the left-hand side of a rule, such as {}", grammar.label(nearest)))
}

fn check_sum(grammar: &Grammar, head: Nonterminal, weights: &[f64], dialect: Dialect) -> Option<Diagnostic> {
    let rules = grammar.rules_of(head);
    let weight_span = |rule: RuleId| grammar.layout(rule)?.weight;
    let first_weight = rules.iter().find_map(|&rule| weight_span(rule))?;
    let name = grammar.label(head);
    let total: f64 = rules.iter().map(|rule| weights[rule.index()]).sum();
    let starved = rules.iter().find(|&&rule| weight_span(rule).is_none() && weights[rule.index()] == 0.0);
    if let Some(&rule) = starved {
        let message = format!("the other rules of {name} leave no weight for {}", grammar.rule_text(rule));
        let warning = Diagnostic::warning("no-weight-left", message).at(grammar.rule(rule).span);
        return Some(warning.cure("give it a weight, or lower the others"));
    }
    // Counts are at home in the other dialects.
    if (total - 1.0).abs() <= SUM_TOLERANCE || (dialect != Dialect::Pcfg && total > 0.0) {
        return None;
    }
    let shown: f64 = format!("{total:.5e}").parse().unwrap_or(total);
    let cure = match total {
        0.0 => "give at least one of them a positive weight",
        _ => "each is divided by the sum; if they are meant as probabilities, make them sum to 1",
    };
    let warning = Diagnostic::warning("weight-sum", format!("the weights of {name} sum to {shown:?}, not 1"));
    Some(warning.at(first_weight).cure(cure))
}
