//! Learns one latent grammar after another, a step at a time, so that a run can stop and resume at any sweep.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::counts::{Counts, Heirs, SavedCounts};
use super::row::{MOST_SUBSYMBOLS, Row};
use super::{LatentGrammar, Sums};
use crate::learn::tig::TigProblem;
use crate::stats::Random;

const STEPS_OF_A_CYCLE: u32 = 40;
const STEPS_BEFORE_MERGING: u32 = 30;
/// Smaller ones would lead to subnormal numbers, which are slow.
const TINY_COUNT: f32 = 1e-10;

#[derive(Default)]
pub struct Training {
    finished: Vec<SavedCounts>,
    current: Option<Counts>,
    /// How many steps the current grammar has had.
    steps: u32,
    /// Of each symbol: the first subsymbol of each pair that the last split made.
    twins: Vec<Vec<u8>>,
}

#[derive(Serialize, Deserialize)]
pub struct SavedTraining {
    pub finished: Vec<SavedCounts>,
    pub current: Option<SavedCounts>,
    steps: u32,
    twins: Vec<Vec<u8>>,
}

/// How often the symbols are split. A small treebank cannot fill many subsymbols.
fn cycles(problem: &TigProblem) -> u32 {
    ((problem.nodes() / 100).max(4).ilog2() / 2).min(6)
}

impl Training {
    pub fn finished(&self) -> usize {
        self.finished.len()
    }

    /// One step of EM, after a split or a merge if one is due.
    pub fn step(&mut self, problem: &TigProblem, random: &mut Random) {
        let mut counts = self.current.take().unwrap_or_else(|| Counts::unsplit(problem));
        let phase = self.steps % STEPS_OF_A_CYCLE;
        if phase == 0 {
            counts = self.split(problem, &counts);
            counts.jitter(random);
        } else if phase == STEPS_BEFORE_MERGING {
            counts = self.merge(problem, &counts);
        }
        counts = expected_counts(problem, counts);
        self.steps += 1;
        if self.steps >= cycles(problem) * STEPS_OF_A_CYCLE {
            self.finished.push(counts.save());
            (self.steps, self.twins) = (0, Vec::new());
        } else {
            self.current = Some(counts);
        }
    }

    /// Each subsymbol in two. Where there is no room for that, the commonest ones.
    fn split(&mut self, problem: &TigProblem, counts: &Counts) -> Counts {
        let mut heirs = Heirs::new();
        for (total, &size) in counts.totals(&problem.base.pcfg).iter().zip(&counts.sizes) {
            let size = usize::from(size);
            let mut commonest: Vec<usize> = (0..size).collect();
            commonest.sort_by(|&a, &b| total.0[b].total_cmp(&total.0[a]));
            commonest.truncate(MOST_SUBSYMBOLS - size);
            let mut next = 0;
            let heirs_of = |old| {
                let first = next;
                next += 1 + u8::from(commonest.contains(&old));
                first..next
            };
            heirs.push((0..size).map(heirs_of).collect());
        }
        let firsts = |own: &Vec<std::ops::Range<u8>>| {
            own.iter().filter(|it| it.len() == 2).map(|it| it.start).collect()
        };
        self.twins = heirs.iter().map(firsts).collect();
        counts.inherited(problem, &heirs)
    }

    /// Undoes the half of the splits that gained least.
    fn merge(&self, problem: &TigProblem, counts: &Counts) -> Counts {
        let losses = self.losses(problem, counts);
        let mut ranked: Vec<f64> = losses.iter().flatten().copied().collect();
        ranked.sort_unstable_by(f64::total_cmp);
        let kept_from = ranked.get(ranked.len() / 2).copied().unwrap_or(0.0);
        let mut heirs = Heirs::new();
        for ((twins, losses), &size) in self.twins.iter().zip(&losses).zip(&counts.sizes) {
            let is_merged = |old: u8| {
                twins.iter().zip(losses).any(|(&first, &loss)| first + 1 == old && loss < kept_from)
            };
            let mut next = 0;
            let heir = |old| {
                next += u8::from(!is_merged(old));
                next - 1..next
            };
            heirs.push((0..size).map(heir).collect());
        }
        counts.inherited(problem, &heirs)
    }

    /// The log-likelihood lost by merging each pair of twins, as if at one node at a time.
    fn losses(&self, problem: &TigProblem, counts: &Counts) -> Vec<Vec<f64>> {
        let (totals, grammar) =
            (counts.totals(&problem.base.pcfg), LatentGrammar::new(problem, counts.clone()));
        let mut losses: Vec<Vec<f64>> = self.twins.iter().map(|twins| vec![0.0; twins.len()]).collect();
        let mut sums = Sums::default();
        for tree in &problem.trees {
            if !sums.run(problem, &grammar, tree, None).is_finite() {
                continue;
            }
            for ((item, inside), outside) in tree.items.iter().zip(&sums.inside).zip(&sums.outside) {
                let symbol = item.symbol.index();
                for (&first, loss) in self.twins[symbol].iter().zip(&mut losses[symbol]) {
                    let pair = |row: &Row| [0, 1].map(|twin| f64::from(row.0[usize::from(first) + twin]));
                    let ([n0, n1], [i0, i1], [o0, o1]) = (pair(&totals[symbol]), pair(inside), pair(outside));
                    let merged = (n0 * i0 + n1 * i1) / (n0 + n1).max(f64::MIN_POSITIVE) * (o0 + o1);
                    *loss -= (1.0 + merged - i0 * o0 - i1 * o1).max(1e-9).ln();
                }
            }
        }
        losses
    }

    pub fn save(&self) -> SavedTraining {
        let (finished, twins) = (self.finished.clone(), self.twins.clone());
        SavedTraining { finished, current: self.current.as_ref().map(Counts::save), steps: self.steps, twins }
    }

    pub fn restore(problem: &TigProblem, saved: SavedTraining) -> Result<Self> {
        let current = saved.current.map(|counts| Counts::restore(problem, &counts)).transpose()?;
        let fit = saved.twins.iter().flatten().all(|&first| usize::from(first) + 1 < MOST_SUBSYMBOLS);
        anyhow::ensure!(
            fit && (saved.steps == 0 || saved.twins.len() == problem.base.labels.len())
                && saved.steps < u32::MAX,
            crate::learn::tig::problem::OTHER_TREEBANK
        );
        Ok(Self { finished: saved.finished, current, steps: saved.steps, twins: saved.twins })
    }
}

fn expected_counts(problem: &TigProblem, mut counts: Counts) -> Counts {
    let grammar = LatentGrammar::new(problem, counts.clone());
    counts.rules.fill(Row::ZERO);
    counts.words.fill(Row::ZERO);
    counts.root = Row::ZERO;
    let mut sums = Sums::default();
    for tree in &problem.trees {
        sums.run(problem, &grammar, tree, Some(&mut counts));
    }

    let significant = |count: f32| if count < TINY_COUNT { 0.0 } else { count };
    for (row, &weights) in counts.rules.iter_mut().zip(&grammar.weights.rules) {
        *row = row.with(weights, |count, weight| significant(count * weight));
    }
    counts.words.iter_mut().for_each(|row| row.0 = row.0.map(significant));
    counts.drop_negligible_rows();
    counts
}
