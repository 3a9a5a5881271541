//! The labels of a file, and whether two files label the same steps.

use serde::Deserialize;

use crate::data::{Corpus, Dataset, Observations, Sheet};
use crate::diagnostic::{Diagnostic, Span};
use crate::text::{counted, numbered_lines, visible};

pub struct Annotation {
    /// What messages call it.
    pub name: String,
    pub labels: Corpus,
    steps: Steps,
}

/// What is known of the steps besides their labels.
enum Steps {
    Words(Corpus),
    /// Each row is a sequence to itself. The name and the cells of the first column, unless it has the labels.
    Rows(Option<(String, Corpus)>),
    Unnamed,
}

#[derive(Clone, Copy)]
struct Step<'a> {
    line: usize,
    /// In its sequence, from 0.
    position: usize,
    key: Option<&'a str>,
}

impl Annotation {
    pub fn of_gold(name: &str, mut dataset: Dataset) -> Option<Self> {
        Some(Self::new(name, dataset.gold.take()?, dataset))
    }

    /// `states` has one entry for each step of the data.
    pub fn of_states(name: &str, dataset: Dataset, states: &[u32]) -> Self {
        let (mut labels, mut states) = (Corpus::default(), states.iter());
        for (&line, length) in dataset.lines.iter().zip(dataset.observations.lengths()) {
            labels.push(line, states.by_ref().take(length).map(u32::to_string));
        }
        Self::new(name, labels, dataset)
    }

    fn new(name: &str, labels: Corpus, dataset: Dataset) -> Self {
        let steps = match dataset.observations {
            Observations::Words(words) => Steps::Words(words),
            Observations::Numbers(_) => Steps::Unnamed,
        };
        Self { name: name.into(), labels, steps }
    }

    pub fn of_column(name: &str, sheet: &Sheet, column: usize) -> Result<Self, Diagnostic> {
        let first = (column > 0).then(|| sheet.column(0)).transpose()?;
        let steps = Steps::Rows(first.map(|cells| (sheet.names()[0].clone(), cells)));
        Ok(Self { name: name.into(), labels: sheet.column(column)?, steps })
    }

    /// What `tag --json` prints.
    pub fn of_json(name: &str, text: &str) -> Result<Self, Diagnostic> {
        #[derive(Deserialize)]
        struct Line {
            states: Vec<u64>,
        }
        let mut labels = Corpus::default();
        for (number, line) in numbered_lines(text).filter(|(_, line)| !line.trim().is_empty()) {
            let Line { states } = serde_json::from_str(line).map_err(|error| {
                Diagnostic::error("json", "this line is not the states of one sequence")
                    .at(Span { line: number, column: error.column().max(1), length: 1 })
                    .cure(r#"write one line a sequence, such as {"states": [0, 2]}"#)
            })?;
            labels.push(number, states.iter().map(u64::to_string));
        }
        Ok(Self { name: name.into(), labels, steps: Steps::Unnamed })
    }

    /// The labels as numbers, step after step.
    pub fn numbered(&self) -> Vec<u32> {
        self.labels.words().map(|label| label.index() as u32).collect()
    }

    fn steps<'a>(&'a self, keys: Option<&'a Corpus>) -> impl Iterator<Item = Step<'a>> {
        let mut keys = keys.into_iter().flat_map(|keys| keys.words().map(|key| keys.spelling(key)));
        let places =
            self.labels.sequences().iter().flat_map(|it| (0..it.words.len()).map(|at| (it.line, at)));
        places.map(move |(line, position)| Step { line, position, key: keys.next() })
    }

    fn has_rows(&self) -> bool {
        matches!(self.steps, Steps::Rows(_))
    }

    fn describe(&self, step: Option<Step>) -> String {
        let name = &self.name;
        let Some(Step { line, position, key }) = step else {
            return format!("{name} ends after {}", counted(self.labels.words().count(), "step"));
        };
        let key = key.map(|key| format!("`{key}` as ")).unwrap_or_default();
        if self.has_rows() {
            format!("{name}:{line} has {key}the start of a row")
        } else {
            format!("{name}:{line} starts a sequence that has {key}step {}", position + 1)
        }
    }

    /// What each has at the first place where their steps differ. Case does not count, because of `--lowercase`.
    pub fn first_difference(&self, other: &Self) -> Option<[String; 2]> {
        let keys = match (&self.steps, &other.steps) {
            (Steps::Words(one), Steps::Words(two)) => Some((one, two)),
            (Steps::Rows(Some(one)), Steps::Rows(Some(two))) if one.0 == two.0 => Some((&one.1, &two.1)),
            _ => None,
        };
        let ignores_sequences = self.has_rows() || other.has_rows();
        let fold = |key: Option<&str>| key.map(|key| visible(key).trim_start_matches('\'').to_lowercase());
        let (mut ours, mut theirs) = (self.steps(keys.map(|it| it.0)), other.steps(keys.map(|it| it.1)));
        loop {
            match (ours.next(), theirs.next()) {
                (None, None) => return None,
                (Some(one), Some(two))
                    if (ignores_sequences || one.position == two.position)
                        && (one.key == two.key || fold(one.key) == fold(two.key)) => {}
                (one, two) => return Some([self.describe(one), other.describe(two)]),
            }
        }
    }
}
