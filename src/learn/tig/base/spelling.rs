//! The tags that a word's spelling suggests: a multinomial logistic regression, fitted to the rare words.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classes::ending;

const PASSES: usize = 4;
const FIRST_RATE: f32 = 0.07;
const FEWEST_USES_OF_A_FEATURE: u32 = 2;

pub struct Spelling {
    tags: usize,
    /// Where a feature's weights begin, one to a tag.
    places: FxHashMap<u64, usize>,
    weights: Vec<f32>,
}

/// `usual_tag` is the commonest tag of a word in the treebank. It is asked about related words only.
pub fn features(word: &str, is_first: bool, usual_tag: impl Fn(&str) -> Option<usize>) -> Vec<u64> {
    fn feature(key: impl Hash) -> u64 {
        FxBuildHasher.hash_one(key)
    }
    let lower = word.to_lowercase();
    let is_capital = word.starts_with(char::is_uppercase);
    let case = (is_capital, is_capital && is_first);
    let mut shape: Vec<char> = word.chars().map(kind_of).collect();
    shape.dedup();
    shape.truncate(6);
    let mut found = vec![feature("always"), feature(("case", case)), feature(("shape", shape, case))];
    found.push(feature(("length", word.chars().count().min(8), is_capital)));
    found.push(feature(("hyphen", word.contains('-'), word.chars().any(char::is_numeric))));
    for length in 1..=5 {
        let Some(ending) = ending(&lower, length) else { break };
        found.extend([feature(("ending", ending)), feature(("ending", ending, case))]);
        let stem = &lower[..lower.len() - ending.len()];
        if let Some(tag) = usual_tag(stem).filter(|_| length <= 3) {
            found.push(feature(("stem", ending, tag, is_capital)));
        }
    }
    found.extend(lower.char_indices().skip(1).take(3).map(|(at, _)| feature(("beginning", &lower[..at]))));
    if lower != word {
        found.push(feature(("lowercase", usual_tag(&lower), case)));
    }
    if let Some((_, last)) = lower.rsplit_once('-') {
        found.push(feature(("last part", usual_tag(last), is_capital)));
    }

    for ending in ["s", "d", "ed", "ing", "ly"] {
        found.extend(
            usual_tag(&format!("{lower}{ending}")).map(|tag| feature(("longer", ending, tag, is_capital))),
        );
    }
    found
}

fn kind_of(character: char) -> char {
    match character {
        _ if character.is_uppercase() => 'A',
        _ if character.is_alphabetic() => 'a',
        _ if character.is_numeric() => '0',
        _ => character,
    }
}

impl Spelling {
    /// Stochastic gradient descent with a falling rate. Stopping early is what keeps the weights small.
    pub fn fit(examples: &[(Vec<u64>, usize)], tags: usize) -> Self {
        let (mut uses, mut places) = (FxHashMap::<u64, u32>::default(), FxHashMap::default());
        for &feature in examples.iter().flat_map(|(features, _)| features) {
            let used = uses.entry(feature).or_default();
            *used += 1;
            if *used == FEWEST_USES_OF_A_FEATURE {
                places.insert(feature, places.len() * tags);
            }
        }
        let mut model = Self { tags, weights: vec![0.0; places.len() * tags], places };
        // Words of one text stand together, so they are taken in a scrambled order.
        let mut order: Vec<usize> = (0..examples.len()).collect();
        order.sort_unstable_by_key(|&index| (index as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        for pass in 0..PASSES {
            let rate = FIRST_RATE / (1.0 + pass as f32);
            for (features, tag) in order.iter().map(|&index| &examples[index]) {
                let mut errors = model.predict(features);
                errors[*tag] -= 1.0;
                for place in features.iter().filter_map(|feature| model.places.get(feature)) {
                    let weights = model.weights[*place..].iter_mut();
                    weights.zip(&errors).for_each(|(weight, error)| *weight -= rate * error);
                }
            }
        }
        model
    }

    /// The probability of each tag.
    pub fn predict(&self, features: &[u64]) -> Vec<f32> {
        let mut scores = vec![0.0; self.tags];
        for place in features.iter().filter_map(|feature| self.places.get(feature)) {
            scores.iter_mut().zip(&self.weights[*place..]).for_each(|(score, weight)| *score += weight);
        }
        let largest = scores.iter().copied().fold(f32::MIN, f32::max);
        scores.iter_mut().for_each(|score| *score = (*score - largest).exp());
        let total: f32 = scores.iter().sum();
        scores.iter_mut().for_each(|score| *score /= total);
        scores
    }
}
