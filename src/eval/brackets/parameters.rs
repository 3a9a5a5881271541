//! EVALB's parameter file: a keyword and its values on each line, and comment lines after `#`.

use crate::diagnostic::{Diagnostic, Reading, Span};
use crate::text::composed;

const KEYWORDS: &str = "LABELED, CUTOFF_LEN, MAX_ERROR, DEBUG, DELETE_LABEL, DELETE_LABEL_FOR_LENGTH, \
                        QUOTE_LABEL, EQ_LABEL and EQ_WORD";

#[derive(Debug)]
pub struct Parameters {
    pub cutoff_length: usize,
    pub max_errors: usize,
    pub lists_sentences: bool,
    pub(super) is_labelled: bool,
    pub(super) deleted: Vec<String>,
    pub(super) deleted_for_length: Vec<String>,
    pub(super) quote_tags: Vec<String>,
    pub(super) labels: Equivalence,
    pub(super) words: Equivalence,
}

/// Symmetric, but not transitive.
#[derive(Debug, Default)]
pub(super) struct Equivalence(Vec<[String; 2]>);

impl Equivalence {
    pub fn holds(&self, one: &str, other: &str) -> bool {
        one == other || self.0.iter().any(|pair| *pair == [one, other] || *pair == [other, one])
    }
}

/// What an empty file says.
impl Default for Parameters {
    fn default() -> Self {
        Self {
            cutoff_length: 40,
            max_errors: 10,
            lists_sentences: false,
            is_labelled: true,
            deleted: Vec::new(),
            deleted_for_length: Vec::new(),
            quote_tags: Vec::new(),
            labels: Equivalence::default(),
            words: Equivalence::default(),
        }
    }
}

impl Parameters {
    /// The settings under which results on the Penn Treebank are reported.
    pub fn collins() -> Self {
        Self {
            deleted: ["TOP", "-NONE-", ",", ":", "``", "''", "."].map(String::from).into(),
            deleted_for_length: vec!["-NONE-".into()],
            labels: Equivalence(vec![["ADVP".into(), "PRT".into()]]),
            ..Self::default()
        }
    }

    pub fn read(text: &str) -> Reading<Self> {
        let (mut parameters, mut diagnostics) = (Self::default(), Vec::new());
        for (line, number) in text.lines().zip(1..) {
            let mut fields = line.split_whitespace();
            if let Some(keyword) = fields.next().filter(|first| !first.starts_with('#')) {
                let values = fields.map(|value| composed(value).to_string()).collect();
                let problem = parameters.set(keyword, values).err();
                diagnostics.extend(problem.map(|problem| problem.at(Span::of(number, line, keyword))));
                // It may be another kind of file altogether, with a fault on every line.
                if !diagnostics.is_empty() {
                    break;
                }
            }
        }
        Reading { value: Some(parameters), diagnostics }
    }

    fn set(&mut self, keyword: &str, values: Vec<String>) -> Result<(), Diagnostic> {
        let takes = |what: &str| {
            Diagnostic::error("bad-parameter", format!("{keyword} takes {what}"))
                .cure("write one setting a line, and comments on lines of their own")
        };
        let one = || if let [value] = &values[..] { Some(value.clone()) } else { None };
        let label = || one().ok_or_else(|| takes("one label"));
        let number = || one().and_then(|it| it.parse::<usize>().ok()).ok_or_else(|| takes("a whole number"));
        let pair = || values.clone().try_into().map_err(|_| takes("two values"));
        match keyword {
            "LABELED" => self.is_labelled = number()? > 0,
            "CUTOFF_LEN" => self.cutoff_length = number()?,
            "MAX_ERROR" => self.max_errors = number()?,
            "DEBUG" => self.lists_sentences = number()? > 0,
            "DELETE_LABEL" => self.deleted.push(label()?),
            "DELETE_LABEL_FOR_LENGTH" => self.deleted_for_length.push(label()?),
            "QUOTE_LABEL" => self.quote_tags.push(label()?),
            "EQ_LABEL" => self.labels.0.push(pair()?),
            "EQ_WORD" => self.words.0.push(pair()?),
            _ => {
                let error = Diagnostic::error("unknown-parameter", "this is not a keyword of EVALB");
                return Err(error.cure(format!("the keywords are {KEYWORDS}")));
            }
        }
        Ok(())
    }

    /// EVALB lets one more pass than `MAX_ERROR` says, and whatever it scores must be scored here.
    pub fn tolerates(&self, errors: usize) -> bool {
        errors.saturating_sub(1) <= self.max_errors
    }

    /// Of a phrase. Unlike a tag, it also goes when it is equivalent to a deleted label.
    pub(super) fn deletes(&self, label: &str) -> bool {
        self.deleted.iter().any(|deleted| self.labels.holds(deleted, label))
    }
}
