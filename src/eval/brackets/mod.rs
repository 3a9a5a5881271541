//! Bracket scores as Sekine and Collins's EVALB gives them.
//!
//! Two [`Treebank`]s are paired sentence by sentence. Each tree becomes words and labelled spans under the
//! [`Parameters`], each pair a [`Row`], and any choice of rows a [`Summary`].

mod bracketing;
mod matching;
mod pairing;
mod parameters;
mod scores;

pub use pairing::Treebank;
pub use parameters::Parameters;
pub use scores::{Row, Status, Summary};

use anyhow::Result;

use bracketing::Bracketing;
use pairing::Sentence;
use scores::Counts;

/// Labels that treebanks and parsers put above every tree.
const WRAPPERS: [&str; 4] = ["TOP", "ROOT", "VROOT", "S1"];

pub struct Evaluation {
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
}

impl Evaluation {
    /// Fails if the two cannot be paired.
    pub fn new(gold: &Treebank, test: &Treebank, parameters: &Parameters) -> Result<Self> {
        let mut warnings = Vec::new();
        let pairs = pairing::pair(gold, test, parameters, &mut warnings)?;
        warnings.extend(pairs.iter().find_map(|&pair| counted_wrapper(pair, parameters)));
        let rows = pairs.iter().zip(1..).map(|(&pair, number)| score(number, pair, parameters)).collect();
        Ok(Self { rows, warnings })
    }
}

fn score(number: usize, pair: [&Sentence; 2], parameters: &Parameters) -> Row {
    let [mut gold, mut test] = pair.map(|sentence| Bracketing::new(&sentence.trees, parameters));
    let length = gold.length(parameters);
    let left_out = |status, gold: &Bracketing, reason| {
        let counts = Counts { unscored_brackets: gold.brackets(parameters).len(), ..Counts::default() };
        Row::new(number, length, status, counts, reason)
    };
    if pair[0].trees.is_empty() || test.scored().next().is_none() {
        return left_out(Status::Skipped, &gold, None);
    }
    if gold.scored().count() != test.scored().count() {
        bracketing::restore_quotes(&mut gold, &mut test, parameters);
    }
    match matching::difference(&gold, &test, parameters) {
        Some(cause) => {
            let reason = format!("sentence {number} ({}, {}): {cause}", pair[0].place, pair[1].place);
            left_out(Status::Error, &gold, Some(reason))
        }
        None => Row::new(number, length, Status::Valid, matching::count(&gold, &test, parameters), None),
    }
}

/// A root that says nothing about the sentence, and yet moves the score.
fn counted_wrapper(pair: [&Sentence; 2], parameters: &Parameters) -> Option<String> {
    let [gold, test] = pair.map(|sentence| sentence.trees.first()?.nodes().next().map(bracketing::label));
    let (gold, test) = (gold?, test?);
    let counted =
        [gold, test].into_iter().find(|root| WRAPPERS.contains(root) && !parameters.deletes(root))?;
    let roots = if gold == test {
        format!("the roots are {gold} in both {} and {}", pair[0].place, pair[1].place)
    } else {
        format!("the roots differ, {gold} in {} and {test} in {}", pair[0].place, pair[1].place)
    };
    Some(format!(
        "{roots}; {counted} counts as a bracket, as in EVALB. \
         To leave it out, give --params a file that also has `DELETE_LABEL {counted}`"
    ))
}
