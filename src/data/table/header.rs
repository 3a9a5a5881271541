//! Which of the first rows names the columns.

use super::cell::{is_missing, is_number};
use super::margins::holds_units;
use super::rows::Row;
use super::time::is_moment;
use crate::text::composed;

pub fn is_measurement(cell: &str) -> bool {
    is_number(cell) || is_moment(cell)
}

/// How many of the rows are title and header, and whether the last of those is a header.
pub fn preamble(rows: &[Row], measured: &[bool]) -> (usize, bool) {
    let width = measured.len();
    let is_data = |row: &Row| {
        let cells = || row.cells().zip(measured).filter(|pair| *pair.1).map(|pair| pair.0);
        let numbers = cells().filter(|cell| is_measurement(cell)).count();
        let words = cells().filter(|cell| !is_missing(cell)).count() - numbers;
        let is_title = numbers == 0 && row.filled() == 1 && !row.cells().all(is_missing);
        row.cells().all(is_number) || (row.len() >= width && numbers >= words && !is_title)
    };
    // pandas numbers the columns that have no names.
    let numbers_columns = rows.first().is_some_and(|row| {
        width > 2 && row.cell(0).is_empty() && row.cells().skip(1).eq((0..width - 1).map(|it| it.to_string()))
    });
    if numbers_columns {
        return (1, true);
    }
    if !measured.contains(&true) {
        return rows
            .iter()
            .position(|row| row.filled() >= width.min(2))
            .map_or((0, false), |at| (at + 1, true));
    }
    let above = &rows[..rows.iter().position(is_data).unwrap_or(0)];
    let mut fullest = above.iter().enumerate().max_by_key(|(_, row)| row.filled().min(width));
    if let Some((at, units)) = fullest.filter(|(_, row)| holds_units(row)) {
        let names = above[..at].iter().enumerate().rfind(|(_, row)| !holds_units(row));
        let is_full = |row: &Row| {
            row.len() >= width
                && row.filled() + usize::from(row.cell(0).is_empty()) >= units.filled().max(width.min(2))
        };
        fullest = names.filter(|(_, row)| is_full(row)).or(fullest);
    }
    match fullest {
        Some((at, row))
            if row.len() + 1 >= width && row.filled() * 2 >= width && (row.len() > 1 || width == 1) =>
        {
            (at + 1, true)
        }
        // One name above row names and values.
        Some((at, row)) if width == 2 && !row.cell(0).contains(' ') => (at + 1, true),
        _ => (above.len(), false),
    }
}

/// Whether a row under the header has words, and no number, where the others have numbers.
pub fn describes_columns(row: &Row, measured: &[bool]) -> bool {
    let cells = || row.cells().zip(measured).filter(|pair| *pair.1).map(|pair| pair.0);
    !cells().any(is_measurement) && !cells().all(is_missing)
}

pub fn names(header: &[String], width: usize) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    let name = |column: usize| {
        let name = (column + header.len()).checked_sub(width).map_or("", |at| &header[at]);
        let name = composed(name.strip_prefix("# ").unwrap_or(name));
        match name {
            _ if name.is_empty() => format!("column {}", column + 1),
            _ if !seen.insert(name.to_string()) => format!("{name} ({})", column + 1),
            _ => name.into_owned(),
        }
    };
    (0..width).map(name).collect()
}
