//! Warnings about what is legal in a grammar but probably not meant.

use rustc_hash::FxHashMap;

use super::graph::RuleGraph;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Grammar, Nonterminal, Symbol, terminal_text};

/// Each suggestion looks at every name, so only the first undefined symbols get one.
const MOST_SUGGESTIONS: usize = 20;

/// In the order of the file.
pub fn lint(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut diagnostics = undefined(grammar);
    diagnostics.extend(unreachable(grammar));
    diagnostics.extend(unproductive(grammar));
    diagnostics.extend(duplicates(grammar));
    diagnostics.extend(spaced_terminals(grammar));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics
}

fn is_defined(grammar: &Grammar, symbol: Nonterminal) -> bool {
    !grammar.rules_of(symbol).is_empty()
}

pub fn definition_span(grammar: &Grammar, symbol: Nonterminal) -> Option<Span> {
    Some(grammar.layout(*grammar.rules_of(symbol).first()?)?.head)
}

/// The first use of each wanted symbol in a body.
fn first_uses(grammar: &Grammar, wanted: impl Fn(Symbol) -> bool) -> Vec<(Symbol, Option<Span>)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut uses = Vec::new();
    for rule in grammar.rule_ids() {
        for (position, &symbol) in grammar.rule(rule).body.iter().enumerate() {
            if wanted(symbol) && seen.insert(symbol) {
                uses.push((symbol, grammar.layout(rule).map(|layout| layout.body[position])));
            }
        }
    }
    uses
}

fn undefined(grammar: &Grammar) -> Vec<Diagnostic> {
    let uses = first_uses(grammar, |symbol| symbol.nonterminal().is_some_and(|s| !is_defined(grammar, s)));
    let uses = uses.into_iter().filter_map(|(symbol, span)| Some((symbol.nonterminal()?, span)));
    let warn = |(index, (symbol, span))| {
        let name = grammar.nonterminal_name(symbol);
        let quoted = terminal_text(name.trim_matches(['‘', '’', '“', '”']));
        let similar = (index < MOST_SUGGESTIONS).then(|| similar_head(grammar, name)).flatten();
        let cure = if ["ε", "ϵ", "λ", "eps", "epsilon"].contains(&name) {
            "for the empty string write only the weight, as in A -> 'a' [0.7] | [0.3]".into()
        } else if name.starts_with(['‘', '’', '“', '”']) {
            format!("use straight quotes: {quoted}")
        } else if let Some(similar) = similar {
            format!("did you mean {}? If it is a terminal, write {quoted}", grammar.label(similar))
        } else {
            format!("if it is a terminal, put it in quotes: {quoted}; if not, give it a rule")
        };
        let message = format!("{} has no rules", grammar.label(symbol));
        Diagnostic::warning("undefined-symbol", message).at(span).cure(cure)
    };
    uses.enumerate().map(warn).collect()
}

/// A defined name that differs by case or by a slip of the finger.
fn similar_head(grammar: &Grammar, name: &str) -> Option<Nonterminal> {
    let lowered = name.to_lowercase();
    let slips = match name.chars().count() {
        0..=1 => 0,
        2..=5 => 1,
        6..=60 => 2,
        _ => return None,
    };
    let distances = grammar.nonterminals().filter(|&head| is_defined(grammar, head)).filter_map(|head| {
        let other = grammar.nonterminal_name(head).to_lowercase();
        let comparable = other.chars().count().abs_diff(lowered.chars().count()) <= slips;
        comparable.then(|| (strsim::osa_distance(&lowered, &other), head))
    });
    distances.min().filter(|&(distance, _)| distance <= slips).map(|(_, head)| head)
}

fn unreachable(grammar: &Grammar) -> Vec<Diagnostic> {
    let graph = RuleGraph::new(grammar, |_, _| true);
    let reached = graph.reachable([grammar.start()]);
    let components = graph.components();
    // What lies above the start symbol may be what the user meant to start from.
    let mut above_start = vec![false; components.members.len()];
    above_start[components.of(grammar.start())] = true;
    for (component, members) in components.members.iter().enumerate() {
        let mut edges = members.iter().flat_map(|&member| graph.edges_from(member));
        above_start[component] |= edges.any(|edge| above_start[components.of(edge.child)]);
    }
    let start = grammar.label(grammar.start());
    let warn = |symbol: Nonterminal| {
        let name = grammar.label(symbol);
        let cure = if above_start[components.of(symbol)] {
            format!("to start from {name}, put its rules first or add the line %start {name}")
        } else if grammar.find_terminal(grammar.nonterminal_name(symbol)).is_some() {
            format!("a rule has '{name}' in quotes, which is a terminal; drop them if you mean these rules")
        } else {
            format!("use {name} in a rule that {start} reaches, or remove its rules")
        };
        Diagnostic::warning(
            "unreachable-symbol",
            format!("the start symbol is {start}, and {name} is unreachable"),
        )
        .at(definition_span(grammar, symbol))
        .cure(cure)
    };
    grammar.nonterminals().filter(|&s| is_defined(grammar, s) && !reached[s.index()]).map(warn).collect()
}

/// Names only the causes: a symbol that fails because one below it does is not reported again.
fn unproductive(grammar: &Grammar) -> Vec<Diagnostic> {
    let graph = RuleGraph::of_positive_rules(grammar);
    let productive = graph.productive();
    let stuck = graph.filter(|_, rule| !productive[rule.head.index()]);
    let components = stuck.components();
    let is_cause = |members: &&Vec<Nonterminal>| {
        let mut edges = members.iter().flat_map(|&member| stuck.edges_from(member));
        !productive[members[0].index()]
            && is_defined(grammar, members[0])
            && edges.all(|edge| components.on_cycle(edge) || productive[edge.child.index()])
    };
    let warn = |&symbol: &Nonterminal| {
        let name = grammar.label(symbol);
        Diagnostic::warning("unproductive-symbol", format!("no derivation from {name} ever ends"))
            .at(definition_span(grammar, symbol))
            .cure(format!("give {name} a rule of positive weight that does not lead back to it"))
    };
    components.members.iter().filter(is_cause).flatten().map(warn).collect()
}

fn duplicates(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut firsts = FxHashMap::default();
    let warn = |id| {
        let rule = grammar.rule(id);
        let first = *firsts.entry((rule.head, &rule.body)).or_insert(id);
        (first != id).then(|| {
            Diagnostic::warning("duplicate-rule", format!("this repeats {}", grammar.cite(first)))
                .at(rule.span)
                .cure("both count, and their weights add up; merge them if you mean one rule")
        })
    };
    grammar.rule_ids().filter_map(warn).collect()
}

fn spaced_terminals(grammar: &Grammar) -> Vec<Diagnostic> {
    let spaced = |symbol| matches!(symbol, Symbol::Terminal(t) if grammar.terminal_name(t).contains(char::is_whitespace));
    let warn = |(symbol, span)| {
        let message =
            format!("{} holds a space, so it matches no token of plain text", grammar.symbol_text(symbol));
        Diagnostic::warning("space-in-terminal", message)
            .at(span)
            .cure("quote each token by itself, and check that no quote is missing")
    };
    first_uses(grammar, spaced).into_iter().map(warn).collect()
}
