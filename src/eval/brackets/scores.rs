//! recall = matched / gold, precision = matched / test and F1 = 2 matched / (gold + test), in percent,
//! with the brackets summed over the valid sentences. A ratio of nothing is `None`.

use serde::{Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Valid,
    /// The words differ.
    Error,
    /// There is no parse.
    Skipped,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Error => "error",
            Self::Skipped => "skipped",
        }
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Counts {
    pub matched: usize,
    pub gold_brackets: usize,
    pub test_brackets: usize,
    pub crossing: usize,
    pub words: usize,
    pub correct_tags: usize,
    /// The gold brackets of sentences that are not valid, which count for nothing else.
    #[serde(skip)]
    pub unscored_brackets: usize,
}

#[derive(Debug, Serialize)]
pub struct Row {
    /// From 1.
    pub sentence: usize,
    pub length: usize,
    pub status: Status,
    pub recall: Option<f64>,
    pub precision: Option<f64>,
    #[serde(flatten)]
    pub counts: Counts,
    /// Of an error, with its place in both files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Row {
    pub(super) fn new(
        sentence: usize,
        length: usize,
        status: Status,
        counts: Counts,
        reason: Option<String>,
    ) -> Self {
        let [recall, precision] =
            [counts.gold_brackets, counts.test_brackets].map(|all| percent(counts.matched, all));
        Self { sentence, length, status, recall, precision, counts, reason }
    }
}

#[derive(Debug, Serialize)]
pub struct Summary {
    pub precision: Option<f64>,
    pub recall: Option<f64>,
    pub f1: Option<f64>,
    pub valid: usize,
    pub errors: usize,
    pub skipped: usize,
    pub sentences: usize,
    /// With the gold brackets of errors and skipped sentences as missed.
    pub f1_all: Option<f64>,
    pub complete_match: Option<f64>,
    pub average_crossing: Option<f64>,
    pub no_crossing: Option<f64>,
    pub two_or_fewer_crossing: Option<f64>,
    pub tagging_accuracy: Option<f64>,
    #[serde(flatten)]
    counts: Counts,
}

impl Summary {
    pub fn of<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> Self {
        let sum = |count: fn(&Counts) -> usize| rows.clone().map(|row| count(&row.counts)).sum();
        let counts = Counts {
            matched: sum(|counts| counts.matched),
            gold_brackets: sum(|counts| counts.gold_brackets),
            test_brackets: sum(|counts| counts.test_brackets),
            crossing: sum(|counts| counts.crossing),
            words: sum(|counts| counts.words),
            correct_tags: sum(|counts| counts.correct_tags),
            unscored_brackets: sum(|counts| counts.unscored_brackets),
        };
        let with = |status| rows.clone().filter(move |row| row.status == status);
        let valid = with(Status::Valid).count();
        let share = |holds: fn(&Counts) -> bool| {
            percent(with(Status::Valid).filter(|row| holds(&row.counts)).count(), valid)
        };
        let brackets = counts.gold_brackets + counts.test_brackets;
        Self {
            precision: percent(counts.matched, counts.test_brackets),
            recall: percent(counts.matched, counts.gold_brackets),
            f1: percent(2 * counts.matched, brackets),
            valid,
            errors: with(Status::Error).count(),
            skipped: with(Status::Skipped).count(),
            sentences: rows.clone().count(),
            f1_all: percent(2 * counts.matched, brackets + counts.unscored_brackets),
            complete_match: share(|counts| 2 * counts.matched == counts.gold_brackets + counts.test_brackets),
            average_crossing: (valid > 0).then(|| counts.crossing as f64 / valid as f64),
            no_crossing: share(|counts| counts.crossing == 0),
            two_or_fewer_crossing: share(|counts| counts.crossing <= 2),
            tagging_accuracy: percent(counts.correct_tags, counts.words),
            counts,
        }
    }
}

fn percent(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| 100.0 * part as f64 / whole as f64)
}
