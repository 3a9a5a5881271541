//! The engines against published values, against each other and against enumeration.

mod binary_form;
mod oracle;
mod parses;
mod random;
mod reference;

use super::model::Expectation;
use super::{Engine, EngineChoice, Sentences};
use crate::data::Corpus;
use crate::grammar::{Grammar, read_pcfg};
use crate::memory::Bytes;

fn grammar(text: &str) -> Grammar {
    let reading = read_pcfg(text, None);
    assert!(!reading.has_errors(), "{text}\n{:?}", reading.diagnostics);
    reading.value.unwrap()
}

fn corpus(lines: &[impl AsRef<str>]) -> Corpus {
    let mut corpus = Corpus::default();
    for (index, line) in lines.iter().enumerate() {
        corpus.push(index + 1, line.as_ref().split_whitespace());
    }
    corpus
}

/// The chart, and the linear engine if it takes the grammar.
fn engines(grammar: &Grammar) -> Vec<Engine> {
    let compile = |choice| Engine::new(grammar, choice, &[], Bytes::UNLIMITED).ok();
    [EngineChoice::Chart, EngineChoice::Linear].into_iter().filter_map(compile).collect()
}

fn expectations(grammar: &Grammar, corpus: &Corpus) -> Vec<Expectation> {
    let sentences = Sentences::new(grammar, corpus);
    engines(grammar)
        .iter()
        .map(|engine| engine.weigh(grammar.probabilities()).expectation(&sentences))
        .collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, context: &str) {
    assert_eq!(found.len(), expected.len());
    for (index, (a, b)) in found.iter().zip(expected).enumerate() {
        let is_close = a == b || (b.is_finite() && (a - b).abs() <= tolerance * b.abs().max(1.0));
        assert!(is_close, "entry {index} is {a}, not {b}\n{context}");
    }
}
