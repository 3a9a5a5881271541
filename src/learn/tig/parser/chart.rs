//! The first pass. The chart engine gives the base grammar's inside values, and a pass from the top down keeps a
//! forest of the plausible parses.

use anyhow::Result;

use crate::grammar::{self, GrammarBuilder, Nonterminal};
use crate::infer::LatticeChart;
use crate::learn::tig::base::{Base, Body, Rule, Symbol};
use crate::learn::tig::forest::{Below, Edge, Forest, ItemId, Leaf};

/// The base grammar, arranged for the chart.
pub struct ChartGrammar {
    engine: LatticeChart,
    /// Children of unary rules before their heads. Rules against this order would make cycles, and are left out.
    order: Vec<Symbol>,
    ranks: Vec<usize>,
}

pub struct Chart<'a> {
    base: &'a Base,
    grammar: &'a ChartGrammar,
    leaves: Vec<Vec<(Symbol, Leaf)>>,
    /// Of each word: what brings its inside values near 1.
    scales: Vec<f64>,
    inside: Vec<f64>,
}

/// A symbol over the words from `start` up to `end`.
#[derive(Clone, Copy)]
pub struct Span {
    pub symbol: Symbol,
    pub start: usize,
    pub end: usize,
}

impl ChartGrammar {
    pub fn new(base: &Base) -> Result<Self> {
        let order = unary_order(base);
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, symbol)| ranks[symbol.index()] = rank);
        Ok(Self { engine: compile(base, &ranks)?, order, ranks })
    }

    /// The rules of a head that span no more than it does.
    fn unary(&self, base: &Base, head: Symbol) -> impl Iterator<Item = (Rule, Symbol)> {
        let rules = base.pcfg.rules_of(head).skip(usize::from(base.pcfg.is_tag(head)));
        let unary = rules.map_while(|rule| {
            if let Body::One(only) = base.pcfg[rule].body { Some((rule, only)) } else { None }
        });
        unary.filter(move |(_, only)| self.ranks[only.index()] < self.ranks[head.index()])
    }
}

/// Each symbol keeps its number. A root above them all keeps each in the chart, even if only a rule that is left
/// out leads to it.
fn compile(base: &Base, ranks: &[usize]) -> Result<LatticeChart> {
    let (pcfg, mut builder, mut weights) = (&base.pcfg, GrammarBuilder::default(), Vec::new());
    let heads: Vec<_> =
        pcfg.symbols().map(|symbol| builder.nonterminal(&symbol.index().to_string())).collect();
    let (root, word) = (builder.nonterminal("root"), grammar::Symbol::Terminal(builder.terminal("word")));
    let child = |symbol: Symbol| grammar::Symbol::Nonterminal(heads[symbol.index()]);
    let mut add = |head, body, weight| {
        builder.add(grammar::Rule { head, body, pinned: false, span: None }, 1.0);
        weights.push(weight);
    };
    for production in pcfg.rules().map(|rule| pcfg[rule]) {
        let body = match production.body {
            Body::Word => vec![word],
            Body::One(only) if ranks[only.index()] >= ranks[production.head.index()] => continue,
            body => body.symbols().into_iter().flatten().map(child).collect(),
        };
        add(heads[production.head.index()], body, production.probability);
    }
    pcfg.symbols().for_each(|symbol| add(root, vec![child(symbol)], 0.0));
    Ok(LatticeChart::new(&builder.build(root), &weights)?)
}

/// Takes the unary rules from the commonest down, and skips each that would close a cycle.
fn unary_order(base: &Base) -> Vec<Symbol> {
    use petgraph::algo::{has_path_connecting, toposort};
    let mut rules: Vec<_> = base.pcfg.rules().map(|rule| base.pcfg[rule]).collect();
    rules.sort_by_key(|it| -(it.probability * base.frequencies[it.head.index()]).round() as i64);
    let mut graph = petgraph::Graph::<Symbol, ()>::new();
    let nodes: Vec<_> = base.pcfg.symbols().map(|symbol| graph.add_node(symbol)).collect();
    for production in rules {
        if let Body::One(only) = production.body
            && !has_path_connecting(&graph, nodes[production.head.index()], nodes[only.index()], None)
        {
            graph.add_edge(nodes[only.index()], nodes[production.head.index()], ());
        }
    }
    toposort(&graph, None).unwrap_or(nodes).into_iter().map(|node| graph[node]).collect()
}

impl<'a> Chart<'a> {
    pub fn new(base: &'a Base, grammar: &'a ChartGrammar, leaves: Vec<Vec<(Symbol, Leaf)>>) -> Self {
        let (length, symbols) = (leaves.len(), base.labels.len());
        let words: f64 = base
            .pcfg
            .symbols()
            .filter(|&it| base.pcfg.is_tag(it))
            .map(|it| base.frequencies[it.index()])
            .sum();
        let uses = |&(tag, leaf): &(Symbol, Leaf)| {
            base.weight(&word_edge(base, tag, leaf)) * base.frequencies[tag.index()]
        };
        let scales: Vec<f64> = leaves.iter().map(|own| words / own.iter().map(uses).sum::<f64>()).collect();
        let mut inside = vec![0.0; length * (length + 1) / 2 * symbols];
        let readings = |position: usize| {
            let scale = scales[position];
            leaves[position].iter().map(move |&(tag, leaf)| {
                (Nonterminal::new(tag.index()), base.weight(&word_edge(base, tag, leaf)) * scale)
            })
        };
        grammar.engine.inside(length, readings, |symbol, [start, end], value| {
            inside[cell_number(start, end) * symbols + symbol.index()] = value;
        });
        Self { base, grammar, leaves, scales, inside }
    }

    fn place(&self, start: usize, end: usize) -> usize {
        cell_number(start, end) * self.base.labels.len()
    }

    fn cell(&self, start: usize, end: usize) -> &[f64] {
        &self.inside[self.place(start, end)..][..self.base.labels.len()]
    }

    /// The edges under `root` with a posterior of at least `threshold`, and the best edge of each of their items.
    pub fn forest(&self, root: Span, threshold: f64) -> Option<Forest> {
        let top = self.place(root.start, root.end) + root.symbol.index();
        if !self.inside[top].is_normal() {
            return None;
        }
        let (mut posteriors, mut wanted) = (vec![0.0; self.inside.len()], vec![false; self.inside.len()]);
        (posteriors[top], wanted[top]) = (1.0, true);
        // Until the items are numbered, an edge names its children by their places in the chart.
        let (mut items, mut edges) = (Vec::new(), Vec::new());
        for (start, end) in
            (root.start + 1..=root.end).rev().flat_map(|end| (root.start..end).map(move |start| (start, end)))
        {
            for &symbol in self.grammar.order.iter().rev() {
                let place = self.place(start, end) + symbol.index();
                if !wanted[place] {
                    continue;
                }
                let (first, mut best, reached) = (edges.len(), None::<(f64, Edge)>, posteriors[place]);
                self.visit_edges(Span { symbol, start, end }, |edge, amount| {
                    let posterior = reached * (amount / self.inside[place]);
                    edge.below.items().for_each(|child| posteriors[child.index()] += posterior);
                    if posterior >= threshold {
                        edges.push(edge);
                    } else if best.is_none_or(|(best, _)| amount > best) {
                        best = Some((amount, edge));
                    }
                });
                if edges.len() == first {
                    edges.push(best?.1);
                }
                edges[first..]
                    .iter()
                    .flat_map(|edge| edge.below.items())
                    .for_each(|it| wanted[it.index()] = true);
                items.push((place, symbol, first..edges.len()));
            }
        }
        let (mut forest, mut numbers) = (Forest::default(), rustc_hash::FxHashMap::default());
        for (place, symbol, own) in items.into_iter().rev() {
            let named =
                |edge: &Edge| Edge { below: edge.below.map(|_, child| numbers[&child.index()]), ..*edge };
            let item = forest.add(symbol, edges[own].iter().map(named));
            numbers.insert(place, item);
        }
        Some(forest)
    }

    /// Tells each edge of an item with its part of the inside value.
    fn visit_edges(&self, Span { symbol, start, end }: Span, mut visit: impl FnMut(Edge, f64)) {
        let (base, here) = (self.base, self.place(start, end));
        for &(tag, leaf) in self.leaves[start].iter().filter(|(tag, _)| *tag == symbol && end - start == 1) {
            let edge = word_edge(base, tag, leaf);
            visit(edge, base.weight(&edge) * self.scales[start]);
        }
        for (rule, only) in
            self.grammar.unary(base, symbol).filter(|(_, it)| self.inside[here + it.index()] > 0.0)
        {
            let edge = Edge { rule, below: Below::One(ItemId::new(here + only.index())) };
            visit(edge, base.pcfg[rule].probability * self.inside[here + only.index()]);
        }
        for middle in start + 1..end {
            let (lefts, rights) = (self.place(start, middle), self.place(middle, end));
            for rule in base.pcfg.rules_of(symbol) {
                let Body::Two(left, right) = base.pcfg[rule].body else { continue };
                let (left, right) = (lefts + left.index(), rights + right.index());
                let amount = self.inside[left] * self.inside[right] * base.pcfg[rule].probability;
                if amount > 0.0 {
                    visit(Edge { rule, below: Below::Two(ItemId::new(left), ItemId::new(right)) }, amount);
                }
            }
        }
    }

    /// The fewest constituents that cover the words, for when the start symbol does not.
    pub fn cover(&self) -> Vec<Span> {
        let mut best: Vec<(usize, Option<Span>)> = vec![(0, None)];
        for end in 1..=self.leaves.len() {
            let ending = (0..end).filter_map(|start| {
                let (cell, base) = (self.cell(start, end), self.base);
                let worth = |it: &Symbol| cell[it.index()] * base.frequencies[it.index()];
                let found = base.pcfg.symbols().filter(|it| cell[it.index()].is_normal());
                let symbol = found.max_by(|a, b| worth(a).total_cmp(&worth(b)))?;
                Some((best[start].0 + 1, Some(Span { symbol, start, end })))
            });
            best.push(ending.min_by_key(|&(count, _)| count).unwrap_or_default());
        }
        let mut spans: Vec<Span> =
            std::iter::successors(best[self.leaves.len()].1, |it| best[it.start].1).collect();
        spans.reverse();
        spans
    }
}

fn cell_number(start: usize, end: usize) -> usize {
    end * (end - 1) / 2 + end - 1 - start
}

fn word_edge(base: &Base, tag: Symbol, leaf: Leaf) -> Edge {
    Edge { rule: base.pcfg.first_rule(tag), below: Below::Word(leaf) }
}
