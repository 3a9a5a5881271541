//! The class-bigram model (Brown and others, "Class-based n-gram models of natural language"), with its
//! parameters integrated out. Up to a constant, with K classes and n counting tokens, its log-probability is
//!
//! Σ ln Γ(n(class, next) + a) - Σ ln Γ(n(class) + K · a) - Σ ln Γ(n(class) + 1).

use super::types::Types;
use crate::learn::vhmm::letters::{KINDS, kind};
use crate::stats::ln_gamma;

/// The a of the formula.
const PSEUDO_COUNT: f64 = 1.0;

pub struct Bigrams<'a> {
    types: &'a Types,
    /// Of each type. The boundary has the last class to itself.
    classes: Vec<usize>,
    /// With the boundary's.
    width: usize,
    /// For each class, how often each comes after it; and how often each comes before it.
    pairs: [Vec<i32>; 2],
    sizes: Vec<i32>,
    /// For each class, its tokens by the kind of their first letter.
    kinds: Vec<[i32; KINDS as usize]>,
    /// The same as a row of `pairs`, for the word that was taken out.
    around: [Vec<i32>; 2],
    /// The terms of the formula, for each count.
    pair_terms: Vec<f64>,
    size_terms: Vec<f64>,
}

impl<'a> Bigrams<'a> {
    pub fn new(types: &'a Types, mut classes: Vec<usize>, count: usize) -> Self {
        let (width, counts) = (count + 1, (0..=types.of_step.len()).map(|count| count as f64));
        classes.push(count);
        let mut pairs = [vec![0; width * width], vec![0; width * width]];
        for (word, sides) in types.neighbours.iter().enumerate() {
            for (pairs, neighbours) in pairs.iter_mut().zip(sides) {
                for &(other, times) in neighbours.iter().chain(&[(word, types.repeats[word])]) {
                    pairs[classes[word] * width + classes[other]] += times;
                }
            }
        }
        let size_term = |size| ln_gamma(size + PSEUDO_COUNT * count as f64) + ln_gamma(size + 1.0);
        let mut bigrams = Self {
            types,
            classes,
            width,
            pairs,
            sizes: vec![0; count],
            kinds: vec![[0; KINDS as usize]; count],
            around: [vec![0; width], vec![0; width]],
            pair_terms: counts.clone().map(|times| ln_gamma(times + PSEUDO_COUNT)).collect(),
            size_terms: counts.map(size_term).collect(),
        };
        (0..types.spellings.len()).for_each(|word| bigrams.count_tokens(word, 1));
        bigrams
    }

    pub fn class(&self, word: usize) -> usize {
        self.classes[word]
    }

    pub fn size(&self, class: usize) -> f64 {
        self.sizes[class].into()
    }

    pub fn classes_in_use(&self) -> Vec<usize> {
        (0..self.sizes.len()).filter(|&class| self.sizes[class] > 0).collect()
    }

    /// The square roots of the shares of a class's neighbours, and of its kinds of first letter.
    pub fn profile(&self, class: usize) -> Vec<f64> {
        let neighbours = self.pairs.iter().flat_map(|pairs| &pairs[class * self.width..][..self.width]);
        neighbours
            .chain(&self.kinds[class])
            .map(|&times| (f64::from(times) / self.size(class)).sqrt())
            .collect()
    }

    /// One word at a time is out.
    pub fn take_out(&mut self, word: usize) {
        for (around, neighbours) in self.around.iter_mut().zip(&self.types.neighbours[word]) {
            around.fill(0);
            neighbours.iter().for_each(|&(other, times)| around[self.classes[other]] += times);
        }
        self.shift(word, -1);
    }

    pub fn put_back(&mut self, word: usize, class: usize) {
        self.classes[word] = class;
        self.shift(word, 1);
    }

    /// Adds what the log-probability gains if the word that is out joins each class.
    pub fn add_log_weights(&self, word: usize, weights: &mut [f64]) {
        let gain =
            |terms: &[f64], count: i32, more: i32| terms[(count + more) as usize] - terms[count as usize];
        for side in 0..2 {
            for (other, &times) in self.around[side].iter().enumerate().filter(|(_, times)| **times > 0) {
                for (weight, &count) in weights.iter_mut().zip(&self.pairs[1 - side][other * self.width..]) {
                    *weight += gain(&self.pair_terms, count, times);
                }
            }
        }
        for (class, weight) in weights.iter_mut().enumerate() {
            // The pair of a class with itself gains from both sides at once, and from repeats.
            let (own, after) = (self.pairs[0][class * self.width + class], self.around[0][class]);
            let before = self.around[1][class];
            *weight += gain(&self.pair_terms, own + after, before + self.types.repeats[word])
                - gain(&self.pair_terms, own, before)
                - gain(&self.size_terms, self.sizes[class], self.types.frequencies[word] as i32);
        }
    }

    fn shift(&mut self, word: usize, sign: i32) {
        let (class, width) = (self.classes[word], self.width);
        for side in 0..2 {
            for (other, &times) in self.around[side].iter().enumerate().filter(|(_, times)| **times > 0) {
                self.pairs[side][class * width + other] += sign * times;
                self.pairs[1 - side][other * width + class] += sign * times;
            }
            self.pairs[side][class * width + class] += sign * self.types.repeats[word];
        }
        self.count_tokens(word, sign);
    }

    fn count_tokens(&mut self, word: usize, sign: i32) {
        let (class, tokens) = (self.classes[word], sign * self.types.frequencies[word] as i32);
        self.sizes[class] += tokens;
        self.kinds[class][self.types.spellings[word].chars().next().map_or(0, kind) as usize] += tokens;
    }
}
