//! What a word's spelling says of its class.
//!
//! Each class has a model of the kinds of the first and last letter, of the first letter, of the length and of
//! the ending. It counts each type once, since rare words are like other types and not like common tokens.

use crate::learn::vhmm::choices::{Choice, Counts, ROOT, Tree};
use crate::learn::vhmm::letters::{STOP, kind};

const ENDING: usize = 3;
/// Of the kinds, the first letter, the length, and each letter of the ending.
const STRENGTHS: [f64; 3 + ENDING] = [1.0, 1000.0, 2.0, 100.0, 100.0, 100.0];
/// Longer words count as this long.
const LONG: usize = 5;
/// A class draws a type in proportion to this power of the types that it has. Above 1, rare words keep to a
/// few open classes.
const OPENNESS: f64 = 1.27;

pub struct Traits {
    paths: Vec<Vec<Choice>>,
    counts: Counts,
    /// For each number of types.
    attractions: Vec<f64>,
}

impl Traits {
    pub fn new(words: &[String]) -> Self {
        let mut tree = Tree::default();
        let mut paths: Vec<Vec<Choice>> = words.iter().map(|word| path(word, &mut tree)).collect();
        let mut all = Counts::new(&tree);
        paths.iter().for_each(|path| all.shift(path, 0, 1));
        for choice in paths.iter_mut().flatten() {
            choice.prior = all.get(choice.to, 0) / all.get(choice.from, 0);
        }
        let attractions = (0..=words.len()).map(|types| (types as f64 + 1.0).powf(OPENNESS)).collect();
        Self { paths, counts: Counts::new(&tree), attractions }
    }

    pub fn shift(&mut self, word: usize, class: usize, gain: i32) {
        self.counts.shift(&self.paths[word], class, gain);
    }

    /// For a word that is in no class.
    pub fn log_weights(&self, word: usize, weights: &mut [f64]) {
        self.counts.probabilities(&self.paths[word], &STRENGTHS, weights);
        for (class, weight) in weights.iter_mut().enumerate() {
            *weight = (*weight * self.attractions[self.counts.get(ROOT, class) as usize]).ln();
        }
    }
}

fn path(word: &str, tree: &mut Tree) -> Vec<Choice> {
    let mut path = Vec::new();
    let mut choose = |from, answer| {
        let level = path.len();
        let to = tree.grow(from, level, answer);
        path.push(Choice { from, to, level, prior: 0.0 });
        to
    };
    let [first, last] = [word.chars().next(), word.chars().next_back()].map(|end| end.map_or(0, kind));
    let lower = word.to_lowercase();
    choose(ROOT, first << 8 | last);
    choose(ROOT, lower.chars().next().map_or(STOP, u32::from));
    choose(ROOT, lower.chars().take(LONG).count() as u32);
    lower.chars().rev().map(u32::from).chain([STOP]).take(ENDING).fold(ROOT, choose);
    path
}
