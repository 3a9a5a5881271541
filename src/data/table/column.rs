//! One column's numbers, and whether they are worth modelling.

use super::cell::{DecimalMark, is_missing};
use super::time::{is_moment, median};
use crate::diagnostic::{Diagnostic, Span};

/// Why a column is no channel by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfit {
    Constant,
    Counter,
    Date,
    Text,
    Empty,
}

#[derive(Default)]
pub struct Column {
    pub index: usize,
    /// NaN where there is no number.
    pub values: Vec<f64>,
    numbers: usize,
    words: usize,
    first_word: Option<(usize, String)>,
}

impl Column {
    pub fn new(index: usize) -> Self {
        Self { index, ..Self::default() }
    }

    pub fn push(&mut self, line: usize, cell: &str, mark: DecimalMark) {
        let value = mark.read(cell);
        self.values.push(value.unwrap_or(f64::NAN));
        if value.is_some() {
            self.numbers += 1;
        } else if !is_missing(cell) {
            self.words += 1;
            self.first_word.get_or_insert_with(|| (line, cell.into()));
        }
    }

    pub fn is_text(&self) -> bool {
        self.words > self.numbers
    }

    pub fn require_numbers(&self, name: &str) -> Result<(), Diagnostic> {
        let Some((line, cell)) = &self.first_word else { return Ok(()) };
        let more =
            if self.words > 1 { format!(", like {} more of its cells", self.words - 1) } else { "".into() };
        Err(Diagnostic::error(
            "not-a-number",
            format!("`{cell}` in the column {name} is not a finite number{more}"),
        )
        .at(Span::line(*line))
        .cure("write a number, or NA for a missing value; or choose other columns with --columns"))
    }

    pub fn unfit(&self, name: &str) -> Option<Unfit> {
        let known: Vec<_> = self.values.iter().copied().filter(|value| !value.is_nan()).collect();
        match &self.first_word {
            Some((_, cell)) if self.is_text() => {
                Some(if is_moment(cell) { Unfit::Date } else { Unfit::Text })
            }
            // A stray word is reported, whatever the numbers around it are.
            Some(_) => None,
            None if known.is_empty() => Some(Unfit::Empty),
            None if known.iter().all(|&value| value == known[0]) => Some(Unfit::Constant),
            None => counts(&known, name).then_some(Unfit::Counter),
        }
    }
}

/// Row numbers and clocks, which may start again, and the numbers of runs.
fn counts(values: &[f64], name: &str) -> bool {
    let name = name.to_lowercase();
    let is_called =
        |words: &[&str]| name.split(|it: char| !it.is_alphabetic()).any(|part| words.contains(&part));
    let mut steps: Vec<_> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (all, rising) = (steps.len(), steps.iter().filter(|&&step| step > 0.0).count());
    let is_run_number = is_called(&["id", "seq", "sequence", "run", "trip", "trial", "session", "subject"])
        && values.iter().all(|value| value.fract() == 0.0)
        && (steps.iter().all(|&step| step >= 0.0)
            || steps.iter().filter(|&&step| step != 0.0).count() * 20 < all);
    let is_clock = is_called(&["t", "time", "timestamp", "date", "year", "index"]) && rising * 10 >= all * 9;
    if is_run_number || is_clock || rising * 5 <= all * 3 {
        return is_run_number || is_clock;
    }
    let usual = median(&mut steps).unwrap_or(0.0);
    let is_regular =
        |pair: &&[f64]| (pair[1] - pair[0] - usual).abs() <= usual * 1e-3 || pair[1] == values[0];
    all > 1 && values.windows(2).filter(is_regular).count() * 10 >= all * 9
}
