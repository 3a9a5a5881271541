//! Induced states against gold labels.
//!
//! With n(g, s) steps of label g in state s, and N in all:
//! many-to-one = Σ_s max_g n(g, s) / N; one-to-one is the same with no label taken twice;
//! V-measure = 2 I(G; S) / (H(G) + H(S)), which is Rosenberg and Hirschberg's harmonic mean of homogeneity and
//! completeness ("V-Measure: A Conditional Entropy-Based External Cluster Evaluation Measure").

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::assignment::heaviest_matching;
use crate::data::Corpus;

/// Shares from 0 to 1. The names are keys of `eval tags --json`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TagScores {
    pub many_to_one: f64,
    pub one_to_one: f64,
    pub v_measure: f64,
    /// How many occur at the steps that count.
    pub states: usize,
    pub labels: usize,
    pub steps: u64,
}

impl TagScores {
    /// `states` has one entry for each step of all sequences. A step whose label is empty does not count.
    pub fn new(gold: &Corpus, states: &[u32]) -> Self {
        let pairs = gold.words().zip(states).filter(|&(label, _)| !gold.spelling(label).is_empty());
        Self::of_pairs(pairs.map(|(label, &state)| (label.index(), state)))
    }

    fn of_pairs(pairs: impl Iterator<Item = (usize, u32)>) -> Self {
        let mut numbers = FxHashMap::default();
        let mut counts = FxHashMap::<_, u64>::default();
        for (label, state) in pairs {
            let next = numbers.len();
            *counts.entry((label, *numbers.entry(state).or_insert(next))).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable();
        let rows: Vec<Vec<_>> = (counts.chunk_by(|one, other| one.0.0 == other.0.0))
            .map(|row| row.iter().map(|&((_, state), count)| (state, count)).collect())
            .collect();

        let states = numbers.len();
        let (mut sizes, mut largest) = (vec![0; states], vec![0; states]);
        for &((_, state), count) in &counts {
            sizes[state] += count;
            largest[state] = count.max(largest[state]);
        }
        let steps = sizes.iter().sum();
        let share = |count: u64| count as f64 / steps as f64;
        let term = |count: u64| -share(count) * share(count).ln();
        let of_labels: f64 = rows.iter().map(|row| term(row.iter().map(|cell| cell.1).sum())).sum();
        let apart = of_labels + sizes.into_iter().map(term).sum::<f64>();
        let joint: f64 = counts.iter().map(|cell| term(cell.1)).sum();
        let is_same_partition = counts.len() == states && states == rows.len() && steps > 0;
        Self {
            many_to_one: share(largest.iter().sum()),
            one_to_one: share(heaviest_matching(&rows, states)),
            v_measure: if is_same_partition { 1.0 } else { (2.0 * (apart - joint) / apart).clamp(0.0, 1.0) },
            states,
            labels: rows.len(),
            steps,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::TagScores;

    /// From scikit-learn's `v_measure_score` and SciPy's `linear_sum_assignment`.
    #[test]
    fn the_scores_are_those_of_scikit_learn() {
        let label = |step: u32| step * step / 7 % 5;
        let state = |step: u32| (label(step) * 2 + u32::from(step.is_multiple_of(3)) * (step / 11)) % 8;
        let scores = TagScores::of_pairs((0..200).map(|step| (label(step) as usize, state(step))));
        assert_eq!((scores.many_to_one, scores.one_to_one, scores.states), (0.675, 0.625, 8));
        assert!((scores.v_measure - 0.4324335361192346).abs() < 1e-12);
    }

    #[test]
    fn one_state_is_perfect_for_one_label_and_worthless_for_two() {
        assert_eq!(TagScores::of_pairs([(0, 7), (0, 7)].into_iter()).v_measure, 1.0);
        assert_eq!(TagScores::of_pairs([(0, 7), (1, 7)].into_iter()).v_measure, 0.0);
    }
}
