//! Delimited tables: a row is a step, and a numeric column is a channel.

mod cell;
mod column;
mod header;
mod layout;
mod margins;
mod rows;
mod sheet;
#[cfg(test)]
mod tests;
mod time;

pub use layout::Layout;
pub use sheet::Sheet;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Corpus, DataOptions, Dataset, Observations, Table};
use crate::diagnostic::{Diagnostic, Span};
use crate::text::{composed, counted};
use cell::{DecimalMark, is_missing};
use column::{Column, Unfit};
use layout::Skipped;

/// A column that is kept as text.
struct Cells {
    index: usize,
    cells: Vec<String>,
}

pub(super) fn read(
    text: &str,
    options: &DataOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<Dataset, Diagnostic> {
    let no_rows = || Diagnostic::error("no-sequences", "the table has no rows of data");
    if text.trim().is_empty() {
        return Err(no_rows());
    }
    let sheet = Sheet::new(text);
    let layout = &sheet.layout;
    let find = |name: &Option<String>| {
        name.as_deref()
            .map(|name| layout.find(name).map(|index| Cells { index, cells: Vec::new() }))
            .transpose()
    };
    let mut kept =
        [find(&options.sequence_column)?, find(&options.time_column)?, find(&options.label_column)?];
    let mut columns = candidates(layout, options, &kept)?;
    let mut lines = Vec::new();
    let skipped = layout.each_row::<Diagnostic>(text, |row| {
        lines.push(row.line);
        for column in &mut columns {
            column.push(row.line, row.cell(column.index), layout.marks[column.index]);
        }
        kept.iter_mut().flatten().for_each(|kept| kept.cells.push(row.cell(kept.index).into()));
        Ok(())
    })?;
    if lines.is_empty() {
        return Err(no_rows());
    }
    notes.extend(remarks(layout, &skipped));

    let [runs, times, labels] = kept;
    let mut starts = vec![0];
    starts.extend(runs.iter().flat_map(|runs| changes(&runs.cells, &lines, notes)));
    if let Some(times) = &times {
        starts.extend(time::breaks(&times.cells, &lines, layout.marks[times.index], notes)?);
    }
    starts.sort_unstable();
    starts.dedup();
    let ends = starts[1..].iter().copied().chain([lines.len()]);
    let sequences: Vec<_> = starts.iter().zip(ends).map(|(&start, end)| start..end).collect();
    let corpus = |cells: &[String], spell: &dyn Fn(&str) -> Cow<str>| {
        let mut corpus = Corpus::default();
        for rows in &sequences {
            corpus.push(lines[rows.start], cells[rows.clone()].iter().map(|cell| spell(cell)));
        }
        corpus
    };

    let observations = match &columns[..] {
        [events] if !options.columns.is_empty() && events.is_text() => {
            let mut cells = Vec::new();
            layout.each_row::<Diagnostic>(text, |row| {
                cells.push(
                    Some(row.cell(events.index)).filter(|cell| !cell.is_empty()).unwrap_or("NA").into(),
                );
                Ok(())
            })?;
            Observations::Words(corpus(&cells, &|cell| options.text.normalised(cell)))
        }
        _ => {
            if options.columns.is_empty() {
                columns = choose(columns, layout, notes)?;
            }
            columns.iter().try_for_each(|column| column.require_numbers(&layout.names[column.index]))?;
            Observations::Numbers(Table {
                channels: columns.iter().map(|column| layout.names[column.index].clone()).collect(),
                values: (0..lines.len())
                    .flat_map(|row| columns.iter().map(move |it| it.values[row]))
                    .collect(),
                lengths: sequences.iter().map(ExactSizeIterator::len).collect(),
            })
        }
    };
    Ok(Dataset {
        observations,
        gold: labels
            .map(|labels| corpus(&labels.cells, &|it| if is_missing(it) { "".into() } else { composed(it) })),
        times: times.map(|times| times.cells),
        lines: starts.iter().map(|&row| lines[row]).collect(),
        sheet: Some(sheet),
    })
}

/// The columns that were asked for, or else all that have no other job.
fn candidates(
    layout: &Layout,
    options: &DataOptions,
    kept: &[Option<Cells>; 3],
) -> Result<Vec<Column>, Diagnostic> {
    if options.columns.is_empty() {
        let is_free = |index: &usize| kept.iter().flatten().all(|kept| kept.index != *index);
        return Ok((0..layout.width()).filter(is_free).map(Column::new).collect());
    }
    let mut columns: Vec<Column> = Vec::new();
    for name in &options.columns {
        let index = layout.find(name)?;
        let problem = if kept[2].as_ref().is_some_and(|labels| labels.index == index) {
            "holds the gold labels, which are never learned from"
        } else if columns.iter().any(|column| column.index == index) {
            "is named twice"
        } else {
            columns.push(Column::new(index));
            continue;
        };
        let error = Diagnostic::error("column-twice", format!("the column {name} {problem}"));
        return Err(error.cure("take it out of --columns"));
    }
    Ok(columns)
}

/// The default channels. Constants and counters serve if there is nothing else.
fn choose(
    columns: Vec<Column>,
    layout: &Layout,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Column>, Diagnostic> {
    let name = |column: &Column| layout.names[column.index].as_str();
    let mut judged: Vec<_> =
        columns.into_iter().map(|column| (column.unfit(name(&column)), column)).collect();
    if judged.iter().all(|(unfit, _)| unfit.is_some()) {
        for (unfit, _) in &mut judged {
            unfit.take_if(|unfit| matches!(unfit, Unfit::Constant | Unfit::Counter));
        }
    }
    let named = |kind| judged.iter().filter(|it| it.0 == kind).map(|it| name(&it.1)).collect::<Vec<_>>();
    let used = named(None);
    if used.is_empty() {
        return Err(Diagnostic::error("no-channels", "the table has no column of numbers").cure(format!(
            "to model a column of symbols, name it with --columns; there are {}",
            layout.names.join(", ")
        )));
    }
    let note =
        Diagnostic::note("columns", format!("using {}: {}", counted(used.len(), "column"), used.join(", ")));
    let is_bare = layout.width() == 1 && layout.header.is_none();
    notes.push(if is_bare { note.cure("--format text reads the numbers as symbols") } else { note });
    let kinds = [
        (Unfit::Counter, "counters"),
        (Unfit::Date, "dates"),
        (Unfit::Text, "text"),
        (Unfit::Empty, "empty"),
        (Unfit::Constant, "constant"),
    ];
    let left_out = kinds.iter().map(|&(kind, why)| (named(Some(kind)), why)).filter(|it| !it.0.is_empty());
    let left_out: Vec<_> = left_out.map(|(names, why)| format!("{} ({why})", names.join(", "))).collect();
    if !left_out.is_empty() {
        let note = Diagnostic::note("columns-left-out", format!("leaving out {}", left_out.join("; ")));
        notes.push(note.cure("--columns chooses others; --sequence-column and --time-column split the rows"));
    }
    Ok(judged.into_iter().filter(|it| it.0.is_none()).map(|it| it.1).collect())
}

/// The rows where the sequence column changes. An empty cell continues the one above.
fn changes(cells: &[String], lines: &[usize], notes: &mut Vec<Diagnostic>) -> Vec<usize> {
    let mut runs: Vec<_> = cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()).collect();
    runs.dedup_by_key(|run| run.1);
    let mut seen = FxHashSet::default();
    if let Some((row, name)) = runs.iter().find(|run| !seen.insert(run.1)) {
        let message = format!("`{name}` comes back in the sequence column, and starts another sequence");
        let warning = Diagnostic::warning("sequence-returns", message).at(Span::line(lines[*row]));
        notes.push(warning.cure("if its rows belong together, sort the table by that column"));
    }
    runs.into_iter().map(|run| run.0).collect()
}

/// What was passed over or guessed.
fn remarks(layout: &Layout, skipped: &Skipped) -> impl Iterator<Item = Diagnostic> {
    let title = (layout.title_lines > 0).then(|| {
        Diagnostic::note("title", format!("skipping {} above the table", counted(layout.title_lines, "line")))
    });
    let empty = skipped.empty.first().map(|&line| {
        Diagnostic::note("empty-rows", format!("skipping {}", counted(skipped.empty.len(), "empty row")))
            .at(Span::line(line))
            .cure("to keep a step that has no values, write NA")
    });
    let comma = layout.doubtful.as_ref().map(|(line, cell)| {
        let is_decimal = layout.marks.contains(&DecimalMark::Comma);
        let meaning = if is_decimal { "as a decimal comma" } else { "to separate thousands" };
        Diagnostic::warning("ambiguous-number", format!("the comma in `{cell}` is taken {meaning}"))
            .at(Span::line(*line))
            .cure("if it is not, save the numbers with decimal points and without separators of thousands")
    });
    let skipping =
        |code, what: &str, line| Diagnostic::note(code, format!("skipping {what}")).at(Span::line(line));
    let units = layout.units_line.map(|line| skipping("units", "the units under the header", line));
    let totals = layout.totals_line.map(|line| skipping("totals", "the totals at the end", line));
    let repeated = skipped.repeated.first().map(|&line| {
        skipping("repeated-header", "the header where it comes again", line)
            .cure("the sequence goes on there, unless --sequence-column or --time-column splits it")
    });
    [title, units, empty, repeated, totals, comma].into_iter().flatten()
}
