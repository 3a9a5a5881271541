//! A grammar's graphs in Graphviz's DOT language.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::RuleGraph;
use super::hhmm::Hhmm;
use super::lag::LagCycle;
use crate::grammar::Grammar;
use crate::text::visible;

const MARKED: &str = ", color=red, penwidth=2";

#[derive(Debug, thiserror::Error)]
#[error("only a left-acyclic grammar equals a hierarchical HMM, and this one has the cycle {0}")]
pub struct NotLeftAcyclic(String);

/// Solid edges lead to left children and dashed ones to right children; a solid edge and any dashed ones
/// after it make an edge of Wakabayashi's graph. A cycle through a solid edge is red.
pub fn left_graph_dot(grammar: &Grammar) -> String {
    let graph = RuleGraph::of_positive_rules(grammar).reached_from_start();
    let cycle = LagCycle::find(&graph).map(|cycle| cycle.symbols(grammar)).unwrap_or_default();
    let steps: FxHashSet<_> = cycle.windows(2).map(|step| (step[0], step[1])).collect();
    let on_cycle: FxHashSet<_> = cycle.iter().collect();
    let mut goes_left = BTreeMap::new();
    for edge in graph.edges() {
        *goes_left.entry((edge.head, edge.child)).or_default() |= edge.goes_left(grammar);
    }

    let mut dot = String::from("digraph left_reachability {\n");
    let reached = graph.reachable([grammar.start()]);
    for symbol in grammar.nonterminals().filter(|symbol| reached[symbol.index()]) {
        let label = quoted([grammar.nonterminal_name(symbol)]);
        let start = if symbol == grammar.start() { ", peripheries=2" } else { "" };
        let mark = if on_cycle.contains(&symbol) { MARKED } else { "" };
        let _ = writeln!(dot, "  n{} [label={label}{start}{mark}];", symbol.index());
    }
    for ((head, child), is_left) in goes_left {
        let style = if is_left { "solid" } else { "dashed" };
        let mark = if steps.contains(&(head, child)) { MARKED } else { "" };
        let _ = writeln!(dot, "  n{} -> n{} [style={style}{mark}];", head.index(), child.index());
    }
    dot + "}\n"
}

/// Solid edges call a state one level down, and dashed ones move on within a level.
pub fn hhmm_dot(grammar: &Grammar) -> Result<String, NotLeftAcyclic> {
    /// A lexicon would not fit in a box.
    const MOST_WORDS: usize = 8;
    let graph = RuleGraph::of_positive_rules(grammar).reached_from_start();
    if let Some(cycle) = LagCycle::find(&graph) {
        return Err(NotLeftAcyclic(cycle.describe(grammar)));
    }
    let mut tables: Vec<_> = Hhmm::new(&graph).tables(grammar).collect();
    let numbers: FxHashMap<_, _> = tables.iter().map(|table| table.state.clone()).zip(0..).collect();
    let mut dot = String::from("digraph hhmm {\n  node [shape=box, style=rounded];\n");
    for (number, table) in tables.iter_mut().enumerate() {
        table.emits.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut lines = vec![table.state.clone()];
        for (word, probability) in table.emits.iter().take(MOST_WORDS) {
            lines.push(format!(
                "{} {}",
                if word.is_empty() { "(nothing)" } else { word },
                short(*probability)
            ));
        }
        if table.emits.len() > MOST_WORDS {
            lines.push(format!("and {} more", table.emits.len() - MOST_WORDS));
        }
        let start = if number == 0 { ", peripheries=2" } else { "" };
        let _ = writeln!(dot, "  s{number} [label={}{start}];", quoted(lines.iter().map(String::as_str)));
        for (edges, style) in [(&table.calls, "solid"), (&table.moves, "dashed")] {
            for (state, probability) in edges {
                let (to, label) = (numbers[state], short(*probability));
                let _ = writeln!(dot, "  s{number} -> s{to} [style={style}, label=\"{label}\"];");
            }
        }
    }
    Ok(dot + "}\n")
}

/// Three significant digits.
fn short(probability: f64) -> String {
    format!("{:?}", format!("{probability:.2e}").parse().unwrap_or(probability))
}

/// Graphviz gives a meaning to backslashes and to HTML entities, even between quotes.
fn quoted<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let escape = |line| visible(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
