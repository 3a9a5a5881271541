//! What a hidden Markov model is given: sequences of words or of rows of numbers, perhaps with gold labels.

use super::{Corpus, Sheet};

#[derive(Clone, Debug, PartialEq)]
pub enum Observations {
    Words(Corpus),
    Numbers(Table),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub channels: Vec<String>,
    /// Step after step, one for each channel. NaN is a missing value.
    pub values: Vec<f64>,
    /// The number of steps of each sequence.
    pub lengths: Vec<usize>,
}

/// Learners are handed the observations alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub observations: Observations,
    /// The label of each step, in sequences as the observations are.
    pub gold: Option<Corpus>,
    /// For each step, what the time column says.
    pub times: Option<Vec<String>>,
    /// The line of the file where each sequence starts, from 1.
    pub lines: Vec<usize>,
    /// The table that it was read from.
    pub sheet: Option<Sheet>,
}

impl From<Corpus> for Dataset {
    fn from(corpus: Corpus) -> Self {
        let lines = corpus.sequences().iter().map(|sequence| sequence.line).collect();
        Self { observations: Observations::Words(corpus), gold: None, times: None, lines, sheet: None }
    }
}

impl Observations {
    pub fn lengths(&self) -> Vec<usize> {
        match self {
            Self::Words(corpus) => corpus.sequences().iter().map(|sequence| sequence.words.len()).collect(),
            Self::Numbers(table) => table.lengths.clone(),
        }
    }
}

impl Table {
    /// Its value at each step.
    pub fn channel(&self, index: usize) -> impl Iterator<Item = f64> {
        self.values.chunks(self.channels.len()).map(move |row| row[index])
    }

    pub fn row(&self, step: usize) -> &[f64] {
        &self.values[step * self.channels.len()..][..self.channels.len()]
    }
}
