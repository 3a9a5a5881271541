//! The HHMM as an ordinary grammar with one rule for each of its parameters.
//!
//! The nonterminal of a state i derives the rest of its level, from i on:
//!
//! ```text
//! i -> i.down i.next     i.down -> j  [π_i(j)]     i.next -> j  [A_i(j)]     for i = (X, Z)
//! i -> j  [π_i(j)]       or                        i -> 'v'  [B_i(v)]        for i = (X, End)
//! ```
//!
//! So a state has the same parameters wherever in the hierarchy it stands, and shares them with no other.

use anyhow::{Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::{Hhmm, Node, Output, State};
use crate::analysis::graph::RuleGraph;
use crate::analysis::lag::LagCycle;
use crate::grammar::{Grammar, GrammarBuilder, Nonterminal, Rule, Symbol};
use crate::memory::Bytes;

/// With its share of an engine.
const BYTES_OF_A_PARAMETER: u64 = 500;

/// Gives every sequence the probability that `grammar` does. Only rules with positive `support` take part.
pub fn untie(grammar: &Grammar, support: &[f64], limit: Bytes) -> Result<Grammar> {
    let graph = RuleGraph::new(grammar, |rule, _| support[rule.index()] > 0.0).reached_from_start();
    if let Some(cycle) = LagCycle::find(&graph) {
        bail!(
            "--untied needs a left-acyclic grammar, and this one has the cycle {}; \
             make it recurse through last children only, or leave out --untied",
            cycle.describe(grammar)
        );
    }
    let hhmm = Hhmm::without_levels(&graph);
    let entered = hhmm.states.iter().flatten().flat_map(|state| state.callees().chain(state.next));
    let parameters: u64 = entered.map(|node| hhmm.states[node].len() as u64).sum();
    let needed = Bytes(parameters.saturating_mul(BYTES_OF_A_PARAMETER));
    ensure!(
        needed <= limit,
        "the untied HHMM has {parameters} parameters and needs about {needed}, over the limit of {limit}; \
         leave out --untied, or raise --max-memory"
    );
    let mut writer = Writer {
        hhmm: &hhmm,
        grammar,
        builder: GrammarBuilder::default(),
        taken: FxHashSet::default(),
        symbols: Vec::new(),
        dead_end: None,
    };
    for (node, states) in hhmm.states.iter().enumerate() {
        let symbols = states.iter().map(|state| writer.fresh(writer.name(node, state))).collect();
        writer.symbols.push(symbols);
    }
    for node in hhmm.nodes_from_root() {
        let pins = pins(&hhmm, &graph, node)?;
        (0..hhmm.states[node].len()).for_each(|place| writer.write_state(node, place, &pins));
    }
    if let Some(dead_end) = writer.dead_end {
        writer.add(dead_end, &[dead_end], 1.0);
    }
    Ok(writer.builder.build(writer.symbols[hhmm.root][0]))
}

/// Which emissions of the node are pinned. No other rule's probability is a parameter of the HHMM.
fn pins(hhmm: &Hhmm, graph: &RuleGraph, node: usize) -> Result<Vec<bool>> {
    let Node::Symbol(Symbol::Nonterminal(head)) = hhmm.nodes[node] else { return Ok(Vec::new()) };
    let (grammar, rules) = (graph.grammar, graph.rules_of(head).collect::<Vec<_>>());
    if hhmm.states[node].iter().all(|state| state.callees().next().is_none()) {
        return Ok(rules.iter().map(|&rule| grammar.rule(rule).pinned).collect());
    }
    match rules.iter().find(|&&rule| grammar.rule(rule).pinned && rules.len() > 1) {
        Some(&rule) => bail!(
            "--untied cannot keep the pin on {}, which is no single parameter of the HHMM; \
             pin only rules of symbols that rewrite to single words, or leave out --untied",
            grammar.cite(rule)
        ),
        None => Ok(Vec::new()),
    }
}

struct Writer<'a> {
    hhmm: &'a Hhmm,
    grammar: &'a Grammar,
    builder: GrammarBuilder,
    taken: FxHashSet<String>,
    /// For each state of each node.
    symbols: Vec<Vec<Nonterminal>>,
    /// Takes the probability that goes to symbols with no weight, which normalising would hand to others.
    dead_end: Option<Nonterminal>,
}

impl Writer<'_> {
    fn write_state(&mut self, node: usize, place: usize, pins: &[bool]) {
        let (state, own) = (&self.hhmm.states[node][place], self.symbols[node][place]);
        let mut head = own;
        if let Some(next) = state.next {
            let [down, onward] =
                ["down", "next"].map(|part| self.fresh(format!("{}.{part}", self.name(node, state))));
            self.add(own, &[down, onward], 1.0);
            self.enter(onward, next, 1.0);
            head = down;
        }
        let total = state.probability();
        for (index, &(output, probability)) in state.outputs.iter().enumerate() {
            let share = if total > 0.0 { probability / total } else { 1.0 / state.outputs.len() as f64 };
            match output {
                Output::Call(callee) => self.enter(head, callee, share),
                Output::Emit(word) => {
                    let word = word.map(|word| self.builder.terminal(self.grammar.terminal_name(word)));
                    let body = word.into_iter().map(Symbol::Terminal).collect();
                    let pinned = pins.get(index) == Some(&true);
                    self.builder.add(Rule { head, body, pinned, span: None }, share);
                }
            }
        }
    }

    fn enter(&mut self, head: Nonterminal, node: usize, share: f64) {
        let states = &self.hhmm.states[node];
        for (place, state) in states.iter().enumerate() {
            self.add(head, &[self.symbols[node][place]], share * state.probability());
        }
        if states.iter().all(|state| state.probability() == 0.0) {
            let dead_end = self.dead_end.unwrap_or_else(|| self.fresh("<dead-end>".into()));
            self.dead_end = Some(dead_end);
            self.add(head, &[dead_end], share);
        }
    }

    fn add(&mut self, head: Nonterminal, children: &[Nonterminal], weight: f64) {
        let body = children.iter().copied().map(Symbol::Nonterminal).collect();
        self.builder.add(Rule { head, body, pinned: false, span: None }, weight);
    }

    /// `X/Z`: the paper's `(X,Z)` would be taken for brackets in a parse.
    fn name(&self, node: usize, state: &State) -> String {
        let symbol_name = |symbol| match symbol {
            Symbol::Nonterminal(nonterminal) => self.grammar.nonterminal_name(nonterminal).to_owned(),
            Symbol::Terminal(word) => format!("<{}>", self.grammar.terminal_name(word)),
        };
        self.hhmm.name_parts(self.grammar, node, state, symbol_name, "+").join("/")
    }

    fn fresh(&mut self, mut name: String) -> Nonterminal {
        while !self.taken.insert(name.clone()) {
            name.push('\'');
        }
        self.builder.nonterminal(&name)
    }
}
