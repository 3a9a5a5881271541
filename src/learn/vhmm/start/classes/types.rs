//! The word types that are classed, and their neighbours.

use std::collections::BTreeMap;

use crate::data::Corpus;
use crate::names::Names;

/// Within a sequence, capitals are taken for an accident if the word is this many times as common without.
const ACCIDENT: usize = 10;

/// The boundary of sequences is one more type, numbered after the words.
pub struct Types {
    pub spellings: Vec<String>,
    pub frequencies: Vec<usize>,
    pub of_step: Vec<usize>,
    /// For each type, the other types that come after it and those that come before it, and how often.
    pub neighbours: Vec<[Vec<(usize, i32)>; 2]>,
    /// How often each type follows itself.
    pub repeats: Vec<i32>,
}

impl Types {
    pub fn new(corpus: &Corpus) -> Self {
        let (spellings, of_step) = folded(corpus);
        let boundary = spellings.len();
        let mut frequencies = vec![0; boundary];
        of_step.iter().for_each(|&word| frequencies[word] += 1);
        let (mut pairs, mut steps) = (BTreeMap::<_, i32>::new(), of_step.iter().copied());
        for sequence in corpus.sequences() {
            let mut before = boundary;
            for word in steps.by_ref().take(sequence.words.len()).chain([boundary]) {
                *pairs.entry((std::mem::replace(&mut before, word), word)).or_default() += 1;
            }
        }
        let (mut neighbours, mut repeats) = (vec![[vec![], vec![]]; boundary + 1], vec![0; boundary + 1]);
        for ((first, second), times) in pairs {
            if first == second {
                repeats[first] = times;
            } else {
                neighbours[first][0].push((second, times));
                neighbours[second][1].push((first, times));
            }
        }
        Self { spellings, frequencies, of_step, neighbours, repeats }
    }
}

/// A token whose capitals come from its place or from emphasis is of the type without them.
fn folded(corpus: &Corpus) -> (Vec<String>, Vec<usize>) {
    let vocabulary = corpus.names();
    let mut inside = vec![0; vocabulary.len()];
    let later_words = corpus.sequences().iter().flat_map(|sequence| sequence.words.iter().skip(1));
    later_words.for_each(|word| inside[word.index()] += 1);
    let lowered: Vec<_> = vocabulary.iter().map(|word| vocabulary.find(&word.to_lowercase())).collect();
    let (mut types, mut of_step) = (Names::default(), Vec::new());
    for (place, &word) in corpus.sequences().iter().flat_map(|sequence| sequence.words.iter().enumerate()) {
        let spelling = corpus.spelling(word);
        let is_shouted = spelling.chars().nth(1).is_some() && !spelling.chars().any(char::is_lowercase);
        let needed = inside[word.index()] * if place == 0 || is_shouted { 1 } else { ACCIDENT };
        let lower = lowered[word.index()].filter(|&lower| inside[lower as usize] >= needed);
        of_step.push(types.intern(lower.map_or(spelling, |lower| vocabulary.name(lower))) as usize);
    }
    (types.iter().map(String::from).collect(), of_step)
}
