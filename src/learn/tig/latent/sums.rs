//! Inside and outside over the subsymbols of a forest's items.

use pulp::Arch;

use super::LatentGrammar;
use super::counts::Counts;
use super::row::{MOST_SUBSYMBOLS, Row};
use crate::learn::tig::TigProblem;
use crate::learn::tig::forest::{Below, Forest, Scales};

/// Numbers below this count as 0. Products of smaller ones would be subnormal, which is slow.
const NEGLIGIBLE: f32 = 1e-12;

/// Keeps its buffers from one forest to the next.
#[derive(Default)]
pub struct Sums {
    /// Of each item. Inside sums to 1, and its product with outside to the item's posterior.
    pub(super) inside: Vec<Row>,
    pub(super) outside: Vec<Row>,
    /// Of each edge: its part of the item's inside, and the factor that scaled that.
    parts: Vec<Row>,
    factors: Vec<f32>,
    scales: Scales,
}

impl Sums {
    /// Of each edge. None if the grammar gives none of the trees.
    pub fn posteriors(
        &mut self,
        problem: &TigProblem,
        grammar: &LatentGrammar,
        forest: &Forest,
    ) -> Option<Vec<f64>> {
        self.run(problem, grammar, forest, None).is_finite().then(|| {
            let edges = forest
                .items
                .iter()
                .zip(&self.outside)
                .flat_map(|(item, row)| item.edges().map(move |it| (it, row)));
            edges.map(|(edge, &outside)| f64::from((self.parts[edge] * outside).sum())).collect()
        })
    }

    /// Returns the log-probability of the forest. For a rule, `counts` gets the expected count over its weight.
    pub(super) fn run(
        &mut self,
        problem: &TigProblem,
        grammar: &LatentGrammar,
        forest: &Forest,
        counts: Option<&mut Counts>,
    ) -> f64 {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                let ln_scale = self.fill_inside(problem, grammar, forest);
                let total = (self.inside[forest.root().index()] * grammar.weights.root).sum();
                if total > 0.0 {
                    self.fill_outside(problem, grammar, forest, grammar.weights.root * total.recip(), counts);
                }
                ln_scale + f64::from(total).ln()
            },
        )
    }

    #[inline(always)]
    fn children(&self, below: Below) -> [&Row; 2] {
        match below {
            Below::Word(_) => [&Row::ONE; 2],
            Below::One(only) => [&self.inside[only.index()], &Row::ONE],
            Below::Two(left, right) => [&self.inside[left.index()], &self.inside[right.index()]],
        }
    }

    #[inline(always)]
    fn fill_inside(&mut self, problem: &TigProblem, grammar: &LatentGrammar, forest: &Forest) -> f64 {
        let weights = &grammar.weights;
        self.scales.clear();
        self.inside.clear();
        self.parts.clear();
        self.factors.clear();
        let mut size = 0.0;
        for item in &forest.items {
            let mut total = Row::ZERO;
            self.scales.begin(&forest.edges[item.edges()]);
            for edge in &forest.edges[item.edges()] {
                let ([left, right], rows) = (self.children(edge.below), weights.rows(edge.rule));
                let (mut part, mut other) = (Row::ZERO, Row::ZERO);
                for (&row, &children) in weights.rules[rows.clone()].iter().zip(&weights.children[rows]) {
                    // Two sums in turn, so that one addition need not wait for the other.
                    (part, other) =
                        (other, part + row * (left.0[lane(children[0])] * right.0[lane(children[1])]));
                }
                let factor = self.scales.rescaling(edge) as f32;
                part = (part + other) * factor;
                if let Below::Word(leaf) = edge.below {
                    part = part
                        * grammar.word(problem, item.symbol, leaf.terminal).1
                        * (leaf.probability * leaf.evidence);
                }
                total += part;
                self.parts.push(part);
                self.factors.push(factor);
            }
            size = if total.sum() > 1e-30 { total.sum() } else { 0.0 };
            let norm = if size > 0.0 { size.recip() } else { 0.0 };
            for edge in item.edges() {
                self.parts[edge] = self.parts[edge] * norm;
                self.factors[edge] *= norm;
            }
            self.inside.push(flushed(total * norm));
            self.scales.end(size.into());
        }
        self.scales.ln(size.into())
    }

    #[inline(always)]
    fn fill_outside(
        &mut self,
        problem: &TigProblem,
        grammar: &LatentGrammar,
        forest: &Forest,
        root: Row,
        mut counts: Option<&mut Counts>,
    ) {
        let weights = &grammar.weights;
        self.outside.clear();
        self.outside.resize(forest.items.len(), Row::ZERO);
        self.outside[forest.root().index()] = root;
        if let Some(counts) = &mut counts {
            counts.root += root * self.inside[forest.root().index()];
        }
        for (index, item) in forest.items.iter().enumerate().rev() {
            let above = flushed(self.outside[index]);
            for number in item.edges() {
                let (edge, rows) = (&forest.edges[number], weights.rows(forest.edges[number].rule));
                if let Below::Word(leaf) = edge.below {
                    if let (Some(counts), Some(pair)) =
                        (&mut counts, grammar.word(problem, item.symbol, leaf.terminal).0)
                    {
                        counts.words[pair] += above * self.parts[number];
                        for row in rows {
                            counts.rules[row] += (above * self.parts[number]).over(weights.rules[row]);
                        }
                    }
                    continue;
                }
                if (above * self.parts[number]).sum() < NEGLIGIBLE {
                    continue;
                }
                let (outside, [left, right]) = (above * self.factors[number], self.children(edge.below));
                let mut below = [Row::ZERO; 2];
                for (&row, &children) in
                    weights.rules[rows.clone()].iter().zip(&weights.children[rows.clone()])
                {
                    let (through, [b, c]) = ((row * outside).sum(), children.map(lane));
                    below[0].0[b] += through * right.0[c];
                    below[1].0[c] += through * left.0[b];
                }
                if let Some(counts) = &mut counts {
                    for (count, &children) in
                        counts.rules[rows.clone()].iter_mut().zip(&weights.children[rows])
                    {
                        *count += outside * (left.0[lane(children[0])] * right.0[lane(children[1])]);
                    }
                }
                for (child, row) in edge.below.items().zip(below) {
                    self.outside[child.index()] += row;
                }
            }
        }
    }
}

/// The remainder changes nothing, and spares a check of the bounds.
#[inline(always)]
fn lane(subsymbol: u8) -> usize {
    usize::from(subsymbol) % MOST_SUBSYMBOLS
}

#[inline(always)]
fn flushed(row: Row) -> Row {
    row.with(row, |value, _| if value < NEGLIGIBLE { 0.0 } else { value })
}
