//! The rows around a table's data: Excel's `sep=` line, units under the header, and totals at the end.

use super::rows::{Row, Rows};

const UNITS: &str = "s ms us µs μs ns sec min h hr m mm cm km ft g kg mg l ml hz khz v mv volts a ma w kw kwh j n nm \
    pa hpa kpa bar mbar psi c f k degc degf deg rad rpm ppm ppb lux lx db bpm mph kph ts rn avg smp";

const TOTALS: [&str; 10] =
    ["total", "totals", "grand total", "sum", "mean", "average", "summe", "gesamt", "合計", "合计"];

/// The separator that the first line names, and the length of that line.
pub fn declared_separator(text: &str) -> Option<(u8, usize)> {
    let line = text.lines().next()?;
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[separator] => Some((separator, line.len())),
        _ => None,
    }
}

/// Whether most of its cells look like units and not like names.
pub fn holds_units(row: &Row) -> bool {
    let is_unit = |cell: &str| {
        let is_known = |part: &str| UNITS.split(' ').any(|unit| unit == part);
        cell.starts_with(['[', '(', '°', '%', '℃', '-'])
            || cell.to_lowercase().split(['/', ' ', '^', '²', '³']).take(2).any(is_known)
                && cell.chars().count() <= 6
    };
    row.cells().filter(|cell| is_unit(cell)).count() * 2 > row.filled()
}

/// The byte where the rows of totals begin that end the data, or else the end of the text.
pub fn start_of_totals(text: &str, data_start: usize, separator: u8) -> usize {
    let mut end = text.len();
    loop {
        let rest = text[..end].trim_end_matches(|it: char| it.is_whitespace() || it == char::from(separator));
        let Some(start) = rest.rfind('\n').map(|at| at + 1).filter(|&start| start > data_start) else {
            return end;
        };
        let mut rows = Rows::new(rest, start, separator);
        let label = rows.advance().and_then(|row| row.cells().find(|cell| !cell.is_empty()));
        let label = label.unwrap_or_default().trim_end_matches(':');
        // A word that other rows have too is a value of its column.
        if !TOTALS.contains(&&*label.to_lowercase()) || text[data_start..start].contains(label) {
            return end;
        }
        end = start;
    }
}
