//! What the first rows tell about a table: its separator, its header, and where the data start.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cell::{DecimalMark, is_missing, is_number};
use super::header::{describes_columns, is_measurement, names, preamble};
use super::margins::{declared_separator, start_of_totals};
use super::rows::{Row, Rows};
use crate::diagnostic::{Diagnostic, Span};
use crate::text::{composed, counted};

const SAMPLED_ROWS: usize = 300;

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub(super) separator: u8,
    /// As it is written. With R's row names it is a cell short.
    pub(super) header: Option<Vec<String>>,
    /// One for each column, and no two alike.
    pub(super) names: Vec<String>,
    pub(super) marks: Vec<DecimalMark>,
    /// The bytes between the title, header and units, and the totals.
    data: Range<usize>,
    /// The rows above the data as they are written. Joined files repeat them.
    heading: Vec<String>,
    pub(super) units_line: Option<usize>,
    pub(super) totals_line: Option<usize>,
    pub(super) title_lines: usize,
    /// A number such as `1,234`, and its line, if nothing tells what its comma means.
    pub(super) doubtful: Option<(usize, String)>,
    /// Whether each column has mostly numbers or times.
    measured: Vec<bool>,
    has_fractions: bool,
    /// Of the sampled rows, how many have the usual number of cells, and how many do not.
    agreement: (usize, usize),
}

/// The lines of the rows among the data that are no steps.
#[derive(Default)]
pub(super) struct Skipped {
    pub empty: Vec<usize>,
    pub repeated: Vec<usize>,
}

fn first_byte(text: &str) -> usize {
    declared_separator(text).map_or(0, |(_, length)| length)
}

fn sample(text: &str, separator: u8) -> Vec<Row> {
    let mut rows = Rows::new(text, first_byte(text), separator);
    std::iter::from_fn(|| rows.advance().cloned()).filter(|row| row.filled() > 0).take(SAMPLED_ROWS).collect()
}

fn usual_width(rows: &[Row]) -> usize {
    let mut counts = FxHashMap::<_, usize>::default();
    rows.iter().for_each(|row| *counts.entry(row.len()).or_default() += 1);
    rows.iter().map(Row::len).max_by_key(|width| counts[width]).unwrap_or(1)
}

/// The one that gives most numbers and rows of one length. A single column gets `;`, which splits no number.
fn separator(text: &str) -> u8 {
    let whole = sample(text, b';');
    let is_bare = |row: &Row| !row.cell(0).contains([',', '\t']);
    let body = whole.iter().skip_while(|row| !is_number(row.cell(0)));
    let is_one_column = usual_width(&whole) == 1
        && body.clone().all(|row| is_number(row.cell(0)) || is_missing(row.cell(0)))
        && whole.iter().take(whole.len() - body.clone().count()).next_back().map_or_else(
            || body.clone().any(is_bare),
            |header| is_bare(header) && body.clone().next().is_some(),
        );
    let share = |separator: u8| {
        let rows = sample(text, separator);
        let width = usual_width(&rows);
        let regular = rows.iter().filter(|row| row.len() == width).count();
        let cells = || rows.iter().flat_map(Row::cells).filter(|cell| !is_missing(cell));
        let numbers = cells().filter(|cell| is_measurement(cell)).count();
        (width > 1)
            .then(|| (separator, (numbers * regular) as f64 / (cells().count() * rows.len()).max(1) as f64))
    };
    let best = || b",;\t".iter().filter_map(|&it| share(it)).max_by(|one, other| one.1.total_cmp(&other.1));
    if is_one_column { b';' } else { best().map_or(b';', |best| best.0) }
}

impl Layout {
    pub fn of(text: &str) -> Self {
        let separator = declared_separator(text).map_or_else(|| separator(text), |declared| declared.0);
        let rows = sample(text, separator);
        let usual = usual_width(&rows);
        let full = || rows.iter().filter(|row| row.len() == usual);
        let is_measured = |column: usize| {
            let cells = || full().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
            cells().filter(|cell| is_measurement(cell)).count() * 2 >= cells().count().max(1)
        };
        // A separator at the end of every row starts no column.
        let used =
            (1..usual).rfind(|&column| rows.iter().any(|row| !row.cell(column).is_empty())).unwrap_or(0);
        let mut measured: Vec<_> = (0..=used).map(is_measured).collect();
        let (above, has_header) = preamble(&rows, &measured);
        let units =
            rows[above..].iter().take(2).take_while(|row| has_header && describes_columns(row, &measured));
        let (heading, body) = rows.split_at(above + units.count());
        let start = heading.last().map_or(first_byte(text), |row| row.place.end);
        let has_numbers = measured.contains(&true);
        let end = if has_numbers { start_of_totals(text, start, separator) } else { text.len() };
        let header = heading[..above].last().filter(|_| has_header).map(|row| {
            let named =
                (0..row.len()).rfind(|&column| !row.cell(column).is_empty()).map_or(0, |last| last + 1);
            row.cells().take(named.max(measured.len())).map(String::from).collect::<Vec<_>>()
        });
        measured.resize(measured.len().max(header.as_ref().map_or(0, Vec::len)), false);
        let width = measured.len();

        let cells = || body.iter().flat_map(Row::cells);
        let common = DecimalMark::shown_by(cells());
        let with_comma = body.iter().find_map(|row| {
            row.cells().find(|cell| cell.contains(',') && is_number(cell)).map(|cell| (row.line, cell.into()))
        });
        let guess =
            if with_comma.is_some() && separator != b',' { DecimalMark::Comma } else { DecimalMark::Point };
        let mark = |column| DecimalMark::shown_by(body.iter().map(|row| row.cell(column))).or(common);
        Self {
            separator,
            names: names(header.as_deref().unwrap_or_default(), width),
            header,
            marks: (0..width).map(|column| mark(column).unwrap_or(guess)).collect(),
            data: start..end,
            heading: heading
                .iter()
                .filter(|_| has_numbers)
                .map(|row| text[row.place.clone()].trim_end().into())
                .collect(),
            units_line: heading.get(above).map(|row| row.line),
            totals_line: (end < text.len()).then(|| text[..end].lines().count() + 1),
            title_lines: above - usize::from(has_header),
            doubtful: with_comma.filter(|_| common.is_none()),
            measured,
            has_fractions: cells().any(|cell| cell.contains(['.', ',']) && is_number(cell)),
            agreement: body.iter().fold((0, 0), |(usual_rows, odd), row| {
                if row.len() == usual { (usual_rows + 1, odd) } else { (usual_rows, odd + 1) }
            }),
        }
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    /// Whether this is a table of numbers, and not text that has commas or tabs.
    pub fn holds_measurements(&self, has_extension: bool, has_sentences: bool) -> bool {
        let measured = self.measured.iter().filter(|&&it| it).count();
        let (usual, odd) = self.agreement;
        if measured == 0 || (!has_extension && (usual < 2 || odd * 4 > usual || self.title_lines > usual)) {
            return false;
        }
        match self.separator {
            _ if self.width() == 1 => has_extension || self.has_fractions || self.title_lines == 0,
            _ if self.header.is_some() => true,
            // Words or tags may be numbers too.
            b'\t' if has_sentences => measured == self.width() && self.width() != 4 && self.has_fractions,
            b'\t' => self.has_fractions || measured > 1,
            _ => has_extension || measured * 2 >= self.width(),
        }
    }

    /// Hands over each row that is a step.
    pub(super) fn each_row<E: From<Diagnostic>>(
        &self,
        text: &str,
        mut visit: impl FnMut(&Row) -> Result<(), E>,
    ) -> Result<Skipped, E> {
        let mut rows = Rows::new(&text[..self.data.end], self.data.start, self.separator);
        let (mut skipped, mut within) = (Skipped::default(), 0);
        while let Some(row) = rows.advance() {
            let raw = text[row.place.clone()].trim_end();
            if row.cells().all(str::is_empty) && !(self.width() == 1 && raw == "\"\"") {
                skipped.empty.extend((row.len() > 1).then_some(row.line));
                continue;
            }
            if self.heading.iter().any(|above| above == raw) {
                skipped.repeated.push(row.line);
                continue;
            }
            self.check(row, raw)?;
            within = skipped.empty.len();
            visit(row)?;
        }
        skipped.empty.truncate(within);
        Ok(skipped)
    }

    fn check(&self, row: &Row, raw: &str) -> Result<(), Diagnostic> {
        let error = if raw.contains('\n') && raw.matches('"').count() % 2 == 1 {
            Diagnostic::error("open-quote", "a quotation mark in this row is never closed").cure("close it")
        } else if row.len() < self.width() || (self.width()..row.len()).any(|it| !row.cell(it).is_empty()) {
            let (cells, columns) = (counted(row.len(), "cell"), counted(self.width(), "column"));
            Diagnostic::error("row-length", format!("this row has {cells}, but the table has {columns}"))
                .cure("write NA for a missing value, and put quotes around a cell that holds the separator")
        } else {
            return Ok(());
        };
        Err(error.at(Span::line(row.line)))
    }

    /// By name, by name in another case, or by number from 1.
    pub(super) fn find(&self, wanted: &str) -> Result<usize, Diagnostic> {
        let wanted = composed(wanted.trim());
        let lowered = wanted.to_lowercase();
        let found = (self.names.iter().position(|name| *name == wanted))
            .or_else(|| self.names.iter().position(|name| name.to_lowercase() == lowered))
            .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < self.width()));
        found.ok_or_else(|| {
            let likeness = |name: &String| {
                let name = name.to_lowercase();
                strsim::normalized_damerau_levenshtein(&name, &lowered)
                    + f64::from(name.contains(&lowered)) / 2.0
            };
            let nearest = self.names.iter().max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
            let guess =
                nearest.filter(|name| likeness(name) >= 0.5).map(|name| format!("did you mean `{name}`? "));
            Diagnostic::error("unknown-column", format!("the table has no column `{wanted}`")).cure(format!(
                "{}The columns are {}",
                guess.unwrap_or_default(),
                self.names.join(", ")
            ))
        })
    }
}
