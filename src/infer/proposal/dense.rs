//! Exact draws under a dense grammar of binary and lexical rules.
//!
//! A sampler has only one sentence at a time, so here the lanes of a vector hold symbols, where the
//! chart's hold sentences. The matrix products are the same.

use pulp::{Arch, Simd, WithSimd};

use super::exact::draw_without_underflow;
use super::{Proposal, RuleWeights};
use crate::grammar::{RuleId, Symbol, Terminal};
use crate::infer::Engine;
use crate::infer::chart::matrix::{Matrix, Product, Shared, Write};
use crate::infer::number::{Plain, Real};
use crate::infer::rows::Rows;
use crate::stats::{Random, pick};

/// Rows of symbols are padded to whole vectors of every instruction set.
const PADDING: usize = 8;
const FEWEST_SYMBOLS: usize = 4;
/// The grammar must have one in this many of the binary rules that it could have.
const SPARSEST: usize = 8;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Block([f64; PADDING]);

#[derive(Default)]
struct Aligned(Vec<Block>);

impl Aligned {
    fn hold(&mut self, count: usize) {
        self.0.resize(self.0.len().max(count.div_ceil(PADDING)), Block([0.0; PADDING]));
    }

    fn get<T: bytemuck::Pod>(&self, from: usize) -> &[T] {
        bytemuck::cast_slice(&self.0[from / PADDING..])
    }

    fn get_mut<T: bytemuck::Pod>(&mut self, from: usize) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.0[from / PADDING..])
    }
}

pub struct Dense<'a> {
    engine: &'a Engine,
    symbols: usize,
    /// The length of a row of symbols.
    width: usize,
    /// By left child, right child and head.
    numerators: Aligned,
    rules: Vec<Option<RuleId>>,
    /// For each binary rule, its place in those two.
    places: Vec<Option<usize>>,
    /// For each head, the group of its binary rules.
    groups: Vec<Option<u32>>,
    lexicon: Rows<(usize, RuleId)>,
    /// By start, end and symbol.
    cells: Aligned,
    /// By span of one width, left child and right child.
    pairs: Aligned,
}

impl<'a> Dense<'a> {
    /// None if the grammar is of another kind.
    pub fn new(engine: &'a Engine, weights: &RuleWeights) -> Option<Self> {
        let grammar = &engine.grammar;
        let (symbols, width) =
            (grammar.nonterminal_count(), grammar.nonterminal_count().next_multiple_of(PADDING));
        let binary = grammar.rules().iter().filter(|rule| rule.body.len() == 2).count();
        if symbols < FEWEST_SYMBOLS || binary * SPARSEST < symbols.saturating_pow(3) || engine.is_linear() {
            return None;
        }
        let (mut rules, mut places, mut groups, mut lexicon) =
            (vec![None; symbols * width * width], Vec::new(), vec![None; symbols], Vec::new());
        for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
            let (head, group) = (rule.head.index(), weights.groups[id.index()]);
            places.push(match rule.body[..] {
                [Symbol::Terminal(token)] => {
                    lexicon.push((token.index(), (head, id)));
                    None
                }
                [Symbol::Nonterminal(left), Symbol::Nonterminal(right)] => {
                    let place = (left.index() * width + right.index()) * width + head;
                    if rules[place].replace(id).is_some() || *groups[head].get_or_insert(group) != group {
                        return None;
                    }
                    Some(place)
                }
                _ => return None,
            });
        }
        let (mut numerators, cells, pairs): (Aligned, _, _) = Default::default();
        numerators.hold(rules.len());
        let lexicon = Rows::grouped(grammar.terminal_count(), lexicon);
        Some(Self { engine, symbols, width, numerators, rules, places, groups, lexicon, cells, pairs })
    }

    fn cell(&self, length: usize, start: usize, end: usize) -> usize {
        (start * (length + 1) + end) * self.width
    }

    fn inside<S: Simd>(&mut self, simd: S, weights: &RuleWeights, tokens: &[Terminal]) {
        let (length, width, pairs) = (tokens.len(), self.width, self.symbols * self.width);
        self.cells.hold(self.cell(length, length, length));
        self.pairs.hold(length * pairs);
        for (start, token) in tokens.iter().enumerate() {
            let place = self.cell(length, start, start + 1);
            let cell = &mut self.cells.get_mut::<f64>(place)[..width];
            cell.fill(0.0);
            self.lexicon[token.index()].iter().for_each(|&(head, rule)| cell[head] += weights.of(rule));
        }
        let scales: Vec<f64> = self
            .groups
            .iter()
            .map(|group| group.map_or(0.0, |group| weights.scales[group as usize]))
            .collect();
        let vectors = width / S::F64_LANES;
        for size in 2..=length {
            let spans = length + 1 - size;
            (0..spans)
                .for_each(|start| self.sum_over_splits(simd, length, (start, start + size), start * pairs));
            let first = self.cell(length, 0, size);
            Product {
                left: Matrix::by_rows(Shared(self.pairs.get(0)), pairs),
                right: Matrix::by_rows(self.numerators.get(0), vectors),
                result: Matrix::by_rows(self.cells.get_mut(first), (length + 2) * vectors),
                write: Write::Replace,
            }
            .compute(Plain::<S, 1>(simd), [spans, pairs, vectors]);
            for cell in self.cells.get_mut::<f64>(first).chunks_mut((length + 2) * width).take(spans) {
                cell.iter_mut().zip(&scales).for_each(|(value, scale)| *value *= scale);
            }
        }
    }

    fn sum_over_splits<S: Simd>(
        &mut self,
        simd: S,
        length: usize,
        (start, end): (usize, usize),
        place: usize,
    ) {
        let vectors = self.width / S::F64_LANES;
        Product {
            left: Matrix::by_rows(Shared(self.cells.get(self.cell(length, start, start + 1))), self.width)
                .transposed(),
            right: Matrix::by_rows(self.cells.get(self.cell(length, start + 1, end)), (length + 1) * vectors),
            result: Matrix::by_rows(self.pairs.get_mut(place), vectors),
            write: Write::Replace,
        }
        .compute(Plain::<S, 1>(simd), [self.symbols, end - start - 1, vectors]);
    }
}

struct Draw<'a, 'b> {
    dense: &'a mut Dense<'b>,
    weights: &'a RuleWeights,
    tokens: &'a [Terminal],
    random: &'a mut Random,
}

impl WithSimd for Draw<'_, '_> {
    type Output = Option<Vec<RuleId>>;

    /// None if the probability may have underflowed.
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { dense, weights, tokens, random } = self;
        let (length, width, root) = (tokens.len(), dense.width, dense.engine.grammar.start().index());
        dense.inside(simd, weights, tokens);
        let inside = |dense: &Dense, symbol: usize, start, end| {
            dense.cells.get::<f64>(dense.cell(length, start, end))[symbol]
        };
        let mut open = inside(dense, root, 0, length).is_trusted().then(|| vec![(root, 0, length)])?;
        let mut rules = Vec::new();
        while let Some((head, start, end)) = open.pop() {
            if end == start + 1 {
                let readings = &dense.lexicon[tokens[start].index()];
                let weights = readings
                    .iter()
                    .map(|&(symbol, rule)| if symbol == head { weights.of(rule) } else { 0.0 });
                rules.push(readings[pick(weights, random)].1);
                continue;
            }
            dense.sum_over_splits(simd, length, (start, end), 0);
            let pairs = &mut dense.pairs.get_mut::<f64>(0)[..dense.symbols * width];
            pairs
                .iter_mut()
                .zip(dense.numerators.get::<f64>(0)[head..].iter().step_by(width))
                .for_each(|(pair, numerator)| *pair *= numerator);
            let pair = pick(pairs.iter().copied(), random);
            let (left, right) = (pair / width, pair % width);
            let splits = (start + 1..end)
                .map(|split| inside(dense, left, start, split) * inside(dense, right, split, end));
            let split = start + 1 + pick(splits, random);
            rules.push(dense.rules[pair * width + head]?);
            open.extend([(right, split, end), (left, start, split)]);
        }
        Some(rules)
    }
}

impl Proposal for Dense<'_> {
    fn reweigh(&mut self, weights: &RuleWeights) {
        self.update(weights, &self.engine.grammar.rule_ids().collect::<Vec<_>>());
    }

    fn update(&mut self, weights: &RuleWeights, changed: &[RuleId]) {
        for rule in changed {
            if let Some(place) = self.places[rule.index()] {
                self.numerators.get_mut(0)[place] = weights.numerators[rule.index()];
            }
        }
    }

    fn draw(
        &mut self,
        weights: &RuleWeights,
        tokens: &[Terminal],
        _: &[RuleId],
        random: &mut Random,
    ) -> Option<Vec<RuleId>> {
        tokens.first()?;
        let drawn = Arch::new().dispatch(Draw { dense: self, weights, tokens, random });
        drawn.or_else(|| draw_without_underflow(self.engine, weights, tokens, random))
    }
}
