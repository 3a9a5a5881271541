//! How a state produces words.

mod dirichlet;
mod lexicon;
mod spelling;
#[cfg(test)]
mod tests;

pub use dirichlet::DirichletEmission;

use anyhow::{Result, bail};

use super::{Portrait, Predictive};
use crate::data::{Corpus, Observations};

/// How many words a portrait lists.
const PORTRAYED: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Dirichlet,
    Spelling,
}

/// A model that holds no step yet. `phi` is where that of the Dirichlet model starts.
pub fn new(kind: Kind, corpus: &Corpus, phi: Option<f64>) -> Box<dyn Predictive> {
    match kind {
        Kind::Dirichlet => Box::new(DirichletEmission::of_corpus(corpus, phi)),
        Kind::Spelling => Box::new(spelling::SpellingEmission::new(corpus)),
    }
}

fn words_of(data: &Observations) -> Result<&Corpus> {
    match data {
        Observations::Words(corpus) => Ok(corpus),
        Observations::Numbers(_) => {
            bail!("the model was trained on words, and this is a table of numbers; give it text")
        }
    }
}

/// From how often each state holds each word.
pub fn portraits<'a>(held: impl Iterator<Item = (usize, &'a str, u32)>, count: usize) -> Vec<Portrait> {
    let mut states = vec![Vec::new(); count];
    held.filter(|held| held.0 < count).for_each(|(state, word, times)| states[state].push((word, times)));
    let portray = |mut words: Vec<(&str, u32)>| {
        let total: f64 = words.iter().map(|word| f64::from(word.1)).sum();
        words.sort_by_key(|word| std::cmp::Reverse(word.1));
        let shares =
            words.iter().take(PORTRAYED).map(|&(word, times)| (word.into(), f64::from(times) / total));
        Portrait::Words(shares.collect())
    };
    states.into_iter().map(portray).collect()
}
