//! Prefix probabilities: the total probability of the sentences that begin with some tokens
//! (Jelinek and Lafferty, "Computation of the probability of initial substring generation by
//! stochastic context-free grammars").
//!
//! expected[k][X] is the weight of the derivations that have produced k tokens, go on with X, and end.
//! It gains expected[i][A] · weight(A -> B X) · inside(B, i..k), and flows down to left corners.

use super::binary::{Body, Item};
use super::cells::Span;
use super::tables::Chart;
use crate::grammar::{Nonterminal, Terminal};
use crate::infer::circuit::{Circuit, Formula, Leaf};
use crate::infer::number::{Arithmetic, Ranged, Scratch, Semiring, Wide};
use crate::infer::rows::Rows;
use crate::infer::silent::{Closure, SilentGraph, TooTangled};

pub struct Prefixes<'a> {
    chart: &'a Chart,
    left_corners: Closure,
    by_left_child: Rows<(Item, Item, Formula)>,
    by_token: Rows<(Item, Formula)>,
    items: Vec<Option<Item>>,
    weights: Vec<Wide>,
}

impl<'a> Prefixes<'a> {
    pub fn new(
        chart: &'a Chart,
        mut circuit: Circuit,
        value_of: impl Fn(Leaf) -> Wide,
    ) -> Result<Self, TooTangled> {
        let binary = &chart.binary;

        let mut graph = SilentGraph::with_vertices(binary.items());
        let mut tokens = Vec::new();
        for rule in binary.rules.entries() {
            let head = rule.head.index();
            match rule.body {
                Body::Nothing => {}
                Body::Token(terminal) => tokens.push((terminal.index(), (rule.head, rule.weight))),
                Body::One(child) => graph.add_arc(&mut circuit, head, child.index(), rule.weight),
                Body::Two(left, right) => {
                    // The only helpers on the right stand for a token, and those always end.
                    let is_helper = right.index() >= binary.nonterminals;
                    let ends = if is_helper {
                        Formula::ONE
                    } else {
                        circuit.leaf(Leaf::Ends(Nonterminal::new(right.index())))
                    };
                    for (corner, sibling) in [(left, Some(ends)), (right, binary.empty[left.index()])] {
                        if let Some(sibling) = sibling {
                            let weight = circuit.product(rule.weight, sibling);
                            graph.add_arc(&mut circuit, head, corner.index(), weight);
                        }
                    }
                }
            }
        }

        Ok(Self {
            chart,
            left_corners: Closure::new(graph, &mut circuit)?,
            by_left_child: binary.by_left_child(),
            by_token: Rows::grouped(chart.lexicon.len(), tokens),
            items: chart.items_by_slot(),
            weights: circuit.evaluate(value_of),
        })
    }

    /// The probability of each non-empty prefix.
    pub fn probabilities(&self, tokens: &[Terminal]) -> Vec<Wide> {
        let Self { chart, weights, .. } = self;
        let arithmetic = Ranged::<_, 1>(pulp::Scalar);
        let mut scratch = Scratch::of_this_thread();
        let cells = chart.inside(
            arithmetic,
            weights,
            &[tokens],
            scratch.slices(chart.inside_sizes(tokens.len())),
            None,
        );
        let mut expected: Vec<Vec<Wide>> = Vec::new();
        let mut prefixes = Vec::new();
        for (end, token) in tokens.iter().enumerate() {
            let mut next = vec![Wide::ZERO; chart.binary.items()];
            if end == 0 {
                next[chart.binary.start.index()] = Wide::ONE;
            }
            for (start, before) in expected.iter().enumerate() {
                let (slots, values) = cells.live(Span { start, end });
                for (&slot, inside) in slots.iter().zip(values) {
                    let Some(left) = self.items[slot as usize] else { continue };
                    let inside = arithmetic.get(inside, 0);
                    for &(head, right, weight) in &self.by_left_child[left.index()] {
                        if !before[head.index()].is_zero() {
                            let gain = before[head.index()].times(weights[weight.index()]).times(inside);
                            next[right.index()] = next[right.index()].plus(gain);
                        }
                    }
                }
            }
            let next = self.left_corners.solve(weights, next);
            let readings = self.by_token[token.index()]
                .iter()
                .map(|&(head, weight)| next[head.index()].times(weights[weight.index()]));
            prefixes.push(readings.fold(Wide::ZERO, Wide::plus));
            expected.push(next);
        }
        prefixes
    }
}
