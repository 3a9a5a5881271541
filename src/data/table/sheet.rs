//! A table as it was written, to give it back with more columns and to read those again.

use std::borrow::Cow;
use std::io::{self, Write};

use super::cell::{DecimalMark, is_missing, is_number};
use super::layout::Layout;
use crate::data::Corpus;
use crate::diagnostic::Diagnostic;
use crate::text::{composed, visible};

const ADDED: [&str; 3] = ["state", "order", "confidence"];

#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    pub(super) text: String,
    pub(super) layout: Layout,
}

/// A spreadsheet would run text that starts like a formula.
fn as_text(cell: &str) -> Cow<'_, str> {
    let is_formula = cell.starts_with(['=', '+', '-', '@']) && !is_number(cell) && !is_missing(cell);
    if is_formula { format!("'{}", visible(cell)).into() } else { visible(cell) }
}

impl From<Diagnostic> for io::Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::other(diagnostic.message)
    }
}

/// Keeps the kind of the error, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

impl Sheet {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), layout: Layout::of(text) }
    }

    pub fn write(&self, out: &mut dyn Write, mut added: impl Iterator<Item = [String; 3]>) -> io::Result<()> {
        let layout = &self.layout;
        let has_commas = layout.separator != b',' && layout.marks.contains(&DecimalMark::Comma);
        let separator = if layout.width() == 1 && !has_commas { b',' } else { layout.separator };
        let mut writer = csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(out);
        let mut write = |cells: &mut dyn Iterator<Item = &str>, added: [&str; 3]| {
            cells.map(as_text).try_for_each(|cell| writer.write_field(cell.as_bytes())).map_err(io_error)?;
            writer.write_record(added).map_err(io_error)
        };
        if let Some(header) = &layout.header {
            write(&mut header.iter().map(String::as_str), ADDED)?;
        }
        layout.each_row(&self.text, |row| {
            let [state, order, confidence] = added.next().unwrap_or_default();
            let confidence = if has_commas { confidence.replace('.', ",") } else { confidence };
            write(&mut row.cells().take(layout.width()), [&state, &order, &confidence])
        })?;
        writer.flush()
    }

    pub fn names(&self) -> &[String] {
        &self.layout.names
    }

    pub fn find(&self, name: &str) -> Result<usize, Diagnostic> {
        self.layout.find(name)
    }

    /// Whether [`Self::find`] leads to the one column that has this name.
    pub fn is_unambiguous(&self, name: &str) -> bool {
        name.trim() == name && self.names().iter().filter(|other| *other == name).count() == 1
    }

    /// Where [`Self::write`] put the states, if it wrote this table from one of `width` columns.
    pub fn state_column(&self, width: usize) -> Option<usize> {
        let is_ours = match &self.layout.header {
            Some(header) => header.ends_with(&ADDED.map(String::from)),
            None => self.layout.width() == width + ADDED.len(),
        };
        is_ours.then(|| self.layout.width() - ADDED.len())
    }

    /// Of each column, the first `most` cells that differ, as far as the rows can be read.
    pub fn first_values(&self, most: usize) -> Vec<Vec<String>> {
        let mut columns = vec![Vec::<String>::new(); self.layout.width()];
        let _ = self.layout.each_row::<Diagnostic>(&self.text, |row| {
            for (values, cell) in columns.iter_mut().zip(row.cells()) {
                if values.len() < most && values.iter().all(|value| value != cell) {
                    values.push(cell.into());
                }
            }
            Ok(())
        });
        columns
    }

    /// Each cell as a sequence of its own, so that it keeps its line. Equal numbers are spelled alike.
    pub fn column(&self, column: usize) -> Result<Corpus, Diagnostic> {
        let mut cells = Corpus::default();
        self.layout.each_row::<Diagnostic>(&self.text, |row| {
            let cell = row.cell(column);
            let spelling = match self.layout.marks[column].read(cell) {
                Some(number) => number.to_string(),
                None if is_missing(cell) => String::new(),
                None => as_text(&composed(cell)).into_owned(),
            };
            cells.push(row.line, [spelling]);
            Ok(())
        })?;
        Ok(cells)
    }
}
