//! The expected counts that a latent grammar is estimated from. Splitting and merging work on these.

use std::ops::Range;

use anyhow::{Result, ensure};
use rand::RngExt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::row::{MOST_SUBSYMBOLS, Row};
use crate::learn::tig::TigProblem;
use crate::learn::tig::base::{Pcfg, Rule, Symbol, Terminal};
use crate::learn::tig::forest::{Below, Forest};
use crate::learn::tig::problem::OTHER_TREEBANK;
use crate::stats::Random;

const LEAST_COUNT: f32 = 1e-7;
/// Large, so that EM leaves the symmetry of a split in a few steps, and by another way each time.
const JITTER: f32 = 0.7;

/// The tags and terminals that stand together in the treebank.
#[derive(Default)]
pub struct Pairs {
    pub(super) all: Vec<(Symbol, Terminal)>,
    pub(super) numbers: FxHashMap<(Symbol, Terminal), usize>,
}

impl Pairs {
    pub fn new(trees: &[Forest]) -> Self {
        let mut pairs = Self::default();
        for (item, edge) in trees.iter().flat_map(|tree| tree.items.iter().zip(&tree.edges)) {
            if let Below::Word(leaf) = edge.below {
                pairs.numbers.entry((item.symbol, leaf.terminal)).or_insert_with(|| {
                    pairs.all.push((item.symbol, leaf.terminal));
                    pairs.all.len() - 1
                });
            }
        }
        pairs
    }
}

/// A number for each refined rule, or for each word, in rows over the subsymbols of the head.
#[derive(Clone)]
pub(super) struct Counts {
    /// How many subsymbols each symbol has.
    pub sizes: Vec<u8>,
    /// Where each rule's rows begin. EM drives most rows to nothing, and those are left out.
    pub firsts: Vec<u32>,
    /// Of each row: the subsymbols of the children, 0 where there is no child.
    pub children: Vec<[u8; 2]>,
    pub rules: Vec<Row>,
    /// By [`Pairs`].
    pub words: Vec<Row>,
    pub root: Row,
}

/// For each symbol, and each of its subsymbols: the new subsymbols that share its counts equally.
pub(super) type Heirs = Vec<Vec<Range<u8>>>;

impl Counts {
    /// One subsymbol each.
    pub fn unsplit(problem: &TigProblem) -> Self {
        let (base, mut one) = (&problem.base, Row::ZERO);
        one.0[0] = 1.0;
        let uses = |rule: Rule| base.pcfg[rule].probability * base.frequencies[base.pcfg[rule].head.index()];
        let mut words = vec![Row::ZERO; problem.pairs.all.len()];
        for (item, edge) in problem.trees.iter().flat_map(|tree| tree.items.iter().zip(&tree.edges)) {
            if let Below::Word(leaf) = edge.below {
                words[problem.pairs.numbers[&(item.symbol, leaf.terminal)]] += one;
            }
        }
        Self {
            sizes: vec![1; base.labels.len()],
            firsts: (0..=base.pcfg.rules().len() as u32).collect(),
            children: vec![[0; 2]; base.pcfg.rules().len()],
            rules: base.pcfg.rules().map(|rule| one * uses(rule) as f32).collect(),
            words,
            root: one,
        }
    }

    #[inline(always)]
    pub fn rows(&self, rule: Rule) -> Range<usize> {
        self.firsts[rule.index()] as usize..self.firsts[rule.index() + 1] as usize
    }

    /// Of each symbol.
    pub fn totals(&self, pcfg: &Pcfg) -> Vec<Row> {
        let mut totals = vec![Row::ZERO; self.sizes.len()];
        for rule in pcfg.rules() {
            self.rules[self.rows(rule)].iter().for_each(|&row| totals[pcfg[rule].head.index()] += row);
        }
        totals
    }

    pub fn drop_negligible_rows(&mut self) {
        let (mut kept, mut first) = (0, 0);

        for end in &mut self.firsts[1..] {
            for row in first..*end as usize {
                if self.rules[row].sum() >= LEAST_COUNT {
                    (self.rules[kept], self.children[kept]) = (self.rules[row], self.children[row]);
                    kept += 1;
                }
            }
            first = std::mem::replace(end, kept as u32) as usize;
        }
        self.rules.truncate(kept);
        self.children.truncate(kept);
    }

    /// Splits subsymbols, merges them, or both.
    pub fn inherited(&self, problem: &TigProblem, heirs: &Heirs) -> Self {
        let pcfg = &problem.base.pcfg;
        let passed_on = |row: Row, symbol: Symbol| {
            let mut new = Row::ZERO;
            for (count, heirs) in row.0.iter().zip(&heirs[symbol.index()]) {
                heirs.clone().for_each(|heir| new.0[usize::from(heir)] += count / heirs.len() as f32);
            }
            new
        };
        let (mut firsts, mut children, mut rules) = (vec![0], Vec::new(), Vec::new());
        for rule in pcfg.rules() {
            let mut table = [[None::<Row>; MOST_SUBSYMBOLS]; MOST_SUBSYMBOLS];
            for row in self.rows(rule) {
                let [lefts, rights] = [0, 1].map(|side| match pcfg[rule].body.symbols()[side] {
                    Some(child) => heirs[child.index()][usize::from(self.children[row][side])].clone(),
                    None => 0..1,
                });
                let share =
                    passed_on(self.rules[row], pcfg[rule].head) * (1.0 / (lefts.len() * rights.len()) as f32);
                for (left, right) in lefts.flat_map(|left| rights.clone().map(move |right| (left, right))) {
                    *table[usize::from(left)][usize::from(right)].get_or_insert(Row::ZERO) += share;
                }
            }
            for (left, line) in (0..).zip(&table) {
                for (right, row) in (0..).zip(line).filter_map(|(right, row)| Some((right, (*row)?))) {
                    children.push([left, right]);
                    rules.push(row);
                }
            }
            firsts.push(rules.len() as u32);
        }
        Self {
            sizes: heirs.iter().map(|own| own.last().map_or(1, |last| last.end)).collect(),
            firsts,
            children,
            rules,
            words: self
                .words
                .iter()
                .zip(&problem.pairs.all)
                .map(|(&row, &(tag, _))| passed_on(row, tag))
                .collect(),
            root: passed_on(self.root, pcfg.start),
        }
    }

    /// Tells the halves of a split apart.
    pub fn jitter(&mut self, random: &mut Random) {
        for count in self.rules.iter_mut().chain(&mut self.words).flat_map(|row| &mut row.0) {
            if *count > 0.0 {
                *count *= 1.0 + random.random_range(-JITTER..JITTER);
            }
        }
    }

    pub fn save(&self) -> SavedCounts {
        let mut values = Vec::new();
        for row in self.rules.iter().chain(&self.words).chain([&self.root]) {
            let present = row.0.iter().rev().fold(0_u16, |bits, &count| bits << 1 | u16::from(count > 0.0));
            values.extend(present.to_le_bytes());
            values.extend(row.0.iter().filter(|&&count| count > 0.0).flat_map(|count| count.to_le_bytes()));
        }
        let children = self.children.as_flattened().to_vec();
        SavedCounts { sizes: self.sizes.clone(), firsts: self.firsts.clone(), children, values }
    }

    pub fn restore(problem: &TigProblem, saved: &SavedCounts) -> Result<Self> {
        let (pcfg, SavedCounts { sizes, firsts, .. }) = (&problem.base.pcfg, saved.clone());
        let children = saved.children.as_chunks().0.to_vec();
        let mut values = &saved.values[..];
        let mut next = || {
            let (present, mut row) = (u16::from_le_bytes(values.split_off(..2)?.try_into().ok()?), Row::ZERO);
            for lane in (0..MOST_SUBSYMBOLS).filter(|lane| present >> lane & 1 == 1) {
                row.0[lane] = Some(f32::from_le_bytes(values.split_off(..4)?.try_into().ok()?))
                    .filter(|it| (0.0..1e12).contains(it))?;
            }
            Some(row)
        };
        let mut rules: Vec<Row> = std::iter::from_fn(&mut next).collect();
        ensure!(rules.len() == children.len() + problem.pairs.all.len() + 1, OTHER_TREEBANK);
        let mut words = rules.split_off(children.len());
        let counts = Self { root: words.pop().unwrap_or(Row::ZERO), sizes, firsts, children, rules, words };
        let size = |symbol: Option<Symbol>| symbol.map_or(1, |symbol| counts.sizes[symbol.index()]);
        let fits = |rule: Rule| {
            let [left, right] = pcfg[rule].body.symbols().map(size);
            counts.children[counts.rows(rule)].iter().all(|pair| pair[0] < left && pair[1] < right)
        };
        ensure!(
            counts.sizes.len() == pcfg.symbols().len()
                && counts.sizes.iter().all(|&size| (1..=MOST_SUBSYMBOLS).contains(&size.into()))
                && counts.firsts.len() == pcfg.rules().len() + 1
                && counts.firsts.is_sorted()
                && counts.firsts[0] == 0
                && counts.firsts.last() == Some(&(counts.rules.len() as u32))
                && pcfg.rules().all(fits),
            OTHER_TREEBANK
        );
        Ok(counts)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedCounts {
    #[serde(with = "serde_bytes")]
    sizes: Vec<u8>,
    firsts: Vec<u32>,
    #[serde(with = "serde_bytes")]
    children: Vec<u8>,
    /// The rows of rules, of words and of the root: 16 bits that say which counts are not 0, and those as `f32`.
    #[serde(with = "serde_bytes")]
    values: Vec<u8>,
}
