//! Word classes to start from, by the exchange of word types between classes.
//!
//! Each type in turn leaves its class and joins one by how well that predicts its neighbours' classes
//! ([`bigrams`]) and its spelling ([`traits`]), as in Clark, "Combining distributional and morphological
//! information for part of speech induction". The choice is random, and cools to the best.
//!
//! Likelihood gives a class to each frequent word, however alike they are. So there are some spare classes,
//! and at the end those with the most similar neighbours are merged.

mod bigrams;
#[cfg(test)]
mod tests;
mod traits;
mod types;

use std::cmp::Reverse;

use crate::data::Corpus;
use crate::learn::vhmm::history::State;
use crate::stats::{Random, pick};
use bigrams::Bigrams;
use traits::Traits;
use types::Types;

const WARM_PASSES: u32 = 12;
const COLD_PASSES: u32 = 2;
const TEMPERATURES: [f64; 2] = [1.5, 0.6];
const COLD: f64 = 0.02;
/// Spelling counts for little at first, or classes would form around letters and not around use.
const SPELLING_WEIGHTS: [f64; 2] = [0.3, 2.1];
const SPARE_SHARE: f64 = 0.2;
/// So many classes have room for all, and merging them would be slow.
const PLENTY: usize = 200;
/// At 0 merging would look at similarity alone; at 1 it would be close to likelihood.
const SIZE_POWER: f64 = 0.3;
/// A class whose log-weight is this far below the best is not considered.
const NEGLIGIBLE: f64 = 12.0;

/// A state below `classes` for each step.
pub fn word_classes(corpus: &Corpus, classes: usize, random: &mut Random) -> Vec<State> {
    let types = Types::new(corpus);
    let spare = if classes < PLENTY { (classes as f64 * SPARE_SHARE) as usize } else { 0 };
    let count = (classes + spare).min(types.spellings.len()).max(1);
    let mut bigrams = exchange(&types, count, random);
    merge(&types, &mut bigrams, classes);
    let used = bigrams.classes_in_use();
    let state = |&word: &usize| State::new(used.partition_point(|&class| class < bigrams.class(word)));
    types.of_step.iter().map(state).collect()
}

fn exchange<'a>(types: &'a Types, count: usize, random: &mut Random) -> Bigrams<'a> {
    let mut by_frequency: Vec<usize> = (0..types.spellings.len()).collect();
    by_frequency.sort_by_key(|&word| Reverse(types.frequencies[word]));
    // The commonest words start alone, and all others together.
    let mut classes = vec![count - 1; by_frequency.len()];
    by_frequency.iter().take(count).enumerate().for_each(|(class, &word)| classes[word] = class);
    let mut traits = Traits::new(&types.spellings);
    classes.iter().enumerate().for_each(|(word, &class)| traits.shift(word, class, 1));
    let mut bigrams = Bigrams::new(types, classes, count);
    let mut weights = vec![0.0; count];
    for pass in 0..WARM_PASSES + COLD_PASSES {
        let progress = f64::from(pass) / f64::from(WARM_PASSES - 1);
        let along = |[from, to]: [f64; 2], progress: f64| from + (to - from) * progress.min(1.0);
        let temperature = if pass < WARM_PASSES { along(TEMPERATURES, progress) } else { COLD };
        let spelling_weight = along(SPELLING_WEIGHTS, 1.3 * progress);
        for &word in &by_frequency {
            traits.shift(word, bigrams.class(word), -1);
            bigrams.take_out(word);
            traits.log_weights(word, &mut weights);
            weights.iter_mut().for_each(|weight| *weight *= spelling_weight);
            bigrams.add_log_weights(word, &mut weights);
            let best = weights.iter().copied().fold(f64::MIN, f64::max);
            for weight in &mut weights {
                let loss = (best - *weight) / temperature;
                *weight = if loss < NEGLIGIBLE { (-loss).exp() } else { 0.0 };
            }
            let class = pick(weights.iter().copied(), random);
            bigrams.put_back(word, class);
            traits.shift(word, class, 1);
        }
    }
    bigrams
}

/// Merges the closest classes, by the Hellinger distance of their neighbours and of their kinds of first letter.
fn merge(types: &Types, bigrams: &mut Bigrams, goal: usize) {
    loop {
        let used = bigrams.classes_in_use();
        if used.len() <= goal {
            return;
        }
        let profiles: Vec<Vec<f64>> = used.iter().map(|&class| bigrams.profile(class)).collect();
        let cost = |&(one, other): &(usize, usize)| {
            let distance: f64 =
                profiles[one].iter().zip(&profiles[other]).map(|(a, b)| (a - b).powi(2)).sum();
            distance / (1.0 / bigrams.size(used[one]) + 1.0 / bigrams.size(used[other])).powf(SIZE_POWER)
        };
        let pairs = (0..used.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
        let closest = pairs.map(|pair| (cost(&pair), pair)).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, (from, to))) = closest else { return };
        for word in 0..types.spellings.len() {
            if bigrams.class(word) == used[from] {
                bigrams.take_out(word);
                bigrams.put_back(word, used[to]);
            }
        }
    }
}
