//! Draws the data and the bands under it, for one row of columns.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::axis::Column;
use super::labels::Labels;
use super::recording::{Channel, Recording, Tokens};
use crate::plot::Extent;
use crate::tui::theme;
use crate::tui::widgets::{fit, fit_ends, format, states};

/// None is full, so that rows do not run into each other.
const BARS: [&str; 7] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇"];
/// The bits of a Braille cell: the left dots from the top, then the right ones.
const DOTS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

pub struct Strip<'a> {
    pub buffer: &'a mut Buffer,
    /// What is left of it: each row that is drawn is taken off its top.
    pub area: Rect,
    /// The cells at the left, for the rows' names.
    pub gutter: u16,
    pub columns: &'a [Column],
    pub spelled: bool,
    pub cursor: usize,
    pub recording: &'a Recording,
    pub labels: Option<&'a Labels>,
}

impl Strip<'_> {
    fn put(&mut self, x: u16, row: u16, text: &str, room: u16, style: Style) {
        if row < self.area.height && x < self.area.width {
            let room = room.min(self.area.width - x);
            self.buffer.set_stringn(self.area.x + x, self.area.y + row, text, room.into(), style);
        }
    }

    /// Writes the name of the rows just drawn, and moves on below them.
    fn close(&mut self, name: &str, rows: u16) {
        let room = usize::from(self.gutter.saturating_sub(1));
        self.put(0, 0, &fit_ends(name, room), room as u16, theme::STRONG);
        let rows = rows.min(self.area.height);
        (self.area.y, self.area.height) = (self.area.y + rows, self.area.height - rows);
    }

    fn marked(&self, column: &Column, style: Style) -> Style {
        if column.steps.contains(&self.cursor) { theme::SELECTED.patch(theme::STRONG) } else { style }
    }

    fn row(&mut self, name: &str, cell: impl Fn(&Column) -> Option<(String, Style)>) {
        for column in self.columns {
            let Some((text, style)) = cell(column) else { continue };
            let is_word = self.spelled && self.recording.words.is_some();
            let width = column.width - u16::from(is_word && column.width > 1);
            let (text, style) = match BARS.contains(&text.as_str()) {
                true => (text.repeat(width.into()), style),
                false => (text, self.marked(column, style)),
            };
            self.put(self.gutter + column.x, 0, &fit(&text, width.into()), width, style);
        }
        self.borders(1);
        self.close(name, 1);
    }

    /// Spelled out, sequences have a gap between them.
    fn borders(&mut self, rows: u16) {
        for column in self.columns {
            if self.spelled && column.x >= 2 && self.recording.has_border(&column.steps) {
                (0..rows).for_each(|row| self.put(self.gutter + column.x - 2, row, "│", 1, theme::FAINT));
            }
        }
    }

    pub fn words(&mut self, words: &Tokens) {
        if self.spelled {
            return self.row("token", |column| Some((words.at(column.steps.start).into(), theme::PLAIN)));
        }
        // Each word that finds room stands where it occurs.
        let mut free = 0;
        for column in self.columns {
            let word = words.at(column.steps.start);
            if column.x >= free {
                let style = if column.steps.len() == 1 { theme::PLAIN } else { theme::FAINT };
                self.put(self.gutter + column.x, 0, word, u16::MAX, style);
                let width = word.width().min(100) as u16;
                free = column.x + width + u16::from(width > 1);
            }
        }
        self.close("token", 1);
    }

    /// Each column of dots reaches from the lowest to the highest value of its steps.
    pub fn channel(&mut self, channel: &Channel, rows: u16) {
        // With the step before, which the line starts from.
        let steps =
            self.columns[0].steps.start.saturating_sub(1)..self.columns[self.columns.len() - 1].steps.end;
        let Some((low, high)) = channel.scale(steps) else {
            return self.close(&channel.name, rows);
        };
        let lowest_dot = f64::from(rows * 4 - 1);
        let dot = |value: f64| {
            if high > low { ((high - value) / (high - low) * lowest_dot).round() } else { lowest_dot }
        };
        let has_few_borders = self.has_few_borders();
        for column in self.columns {
            let state = self.labels.map(|labels| labels.states.commonest(&column.steps));
            let style = state.map_or(theme::ACCENT, states::ink);
            for offset in 0..column.width {
                let mut cells = vec![0; rows.into()];
                for (side, bits) in DOTS.iter().enumerate() {
                    let Some((low, high)) = self.under_dot(channel, column, usize::from(offset) * 2 + side)
                    else {
                        continue;
                    };
                    (dot(high) as usize..=dot(low) as usize).for_each(|y| cells[y / 4] |= bits[y % 4]);
                }
                for (row, bits) in (0..).zip(cells) {
                    let (glyph, style) = match bits {
                        0 if offset == 0 && column.steps.contains(&self.cursor) => ('│', theme::STRONG),
                        0 if has_few_borders && !self.spelled && self.starts_sequence(column) => {
                            ('┊', theme::FAINT)
                        }
                        0 => continue,
                        _ => (char::from_u32(0x2800 + bits).unwrap_or(' '), style),
                    };
                    self.put(self.gutter + column.x + offset, row, glyph.encode_utf8(&mut [0; 4]), 1, style);
                }
            }
        }
        let shown = |value| format::to_resolution(value, if high > low { (high - low) / 100.0 } else { 1.0 });
        let figures = [
            (channel.curve.at(self.cursor).map_or("missing".into(), shown), theme::ACCENT),
            (format!("{} to {}", shown(low), shown(high)), theme::FAINT),
        ];
        for (row, (text, style)) in (1..rows).zip(figures) {
            let room = self.gutter.saturating_sub(1);
            if text.len() <= room.into() {
                self.put(1, row, &text, room, style);
            }
        }
        self.borders(rows);
        self.close(&channel.name, rows);
    }

    fn under_dot(&self, channel: &Channel, column: &Column, dot: usize) -> Option<Extent> {
        let edge =
            |dot: usize| column.steps.start + dot * column.steps.len() / (usize::from(column.width) * 2);
        let (start, end) = (edge(dot), edge(dot + 1).max(edge(dot) + 1));
        let own = channel.curve.extent(start..end)?;
        // The step before is taken in, so that the line has no breaks but its gaps.
        let joins = (dot == 0 || edge(dot - 1) < start) && self.recording.series.around(start).start < start;
        if joins { channel.curve.extent(start - 1..end) } else { Some(own) }
    }

    /// With a `chosen` state, one more row shows its share, however small.
    pub fn bands(&mut self, chosen: Option<u32>) {
        let (labels, spelled) = (self.labels, self.spelled);
        let bar = |share: f64| BARS[((share * 7.0) as usize).min(6)].to_owned();
        // The cursor's cell agrees with the pane below, which is of one step.
        let cursor = self.cursor;
        let told = |column: &Column| {
            if column.steps.contains(&cursor) { cursor..cursor + 1 } else { column.steps.clone() }
        };
        self.row("state", |column| {
            let state = labels?.states.commonest(&told(column));
            let name = Some(states::name(state))
                .filter(|name| name.len() == 1 || (spelled && name.len() < column.width.into()));
            Some((name.unwrap_or("*".into()), states::paint(state)))
        });
        if let Some(state) = chosen {
            self.row(&format!("in {}", states::name(state)), |column| {
                let count = labels?.states.count(state, &column.steps);
                (count > 0).then(|| (bar(count as f64 / column.steps.len() as f64), states::ink(state)))
            });
        }
        self.row("order", |column| {
            let order = labels?.orders.commonest(&told(column));
            let style = [theme::FAINT, theme::PLAIN].get(order as usize).copied().unwrap_or(theme::WARNING);
            Some((char::from_digit(order, 36).unwrap_or('*').into(), style))
        });
        self.row("sure", |column| {
            Some((bar(labels?.confidence.extent(column.steps.clone())?.0), theme::FAINT))
        });
    }

    pub fn gold(&mut self, gold: &Tokens) {
        if self.spelled && self.recording.words.is_some() {
            return self.row("gold", |column| Some((gold.at(column.steps.start).into(), theme::TERMINAL)));
        }
        let labelled: Vec<_> =
            self.columns.iter().map(|column| (gold.band.commonest(&column.steps), column)).collect();
        for run in labelled.chunk_by(|one, other| one.0 == other.0) {
            let ((label, first), (_, last)) = (run[0], run[run.len() - 1]);
            let (name, width) = (&gold.spellings[label as usize], last.x + last.width - first.x);
            if !name.is_empty() {
                let text = name.clone() + &"─".repeat(width.into());
                self.put(
                    self.gutter + first.x,
                    0,
                    &text,
                    width - u16::from(width > 2),
                    theme::series(label as usize),
                );
            }
        }
        self.close("gold", 1);
    }

    fn starts_sequence(&self, column: &Column) -> bool {
        column.steps.start > 0 && self.recording.has_border(&column.steps)
    }

    /// Borders that crowd each other tell nothing.
    fn has_few_borders(&self) -> bool {
        self.columns.iter().filter(|column| self.starts_sequence(column)).count() * 5 <= self.columns.len()
    }

    pub fn ruler(&mut self) {
        let has_few_borders = self.has_few_borders();
        let is_border = |column: &&Column| has_few_borders && !self.spelled && self.starts_sequence(column);
        let borders: Vec<u16> = self.columns.iter().filter(is_border).map(|column| column.x).collect();
        let mut free = 0;
        for column in self.columns.iter() {
            let (x, step) = (column.x, column.steps.start);
            if x < free {
                continue;
            }
            let label = format!("╵{}", self.recording.time(step).unwrap_or_else(|| format::count(step + 1)));
            let end = x + label.width().min(100) as u16;
            if self.gutter + end <= self.area.width
                && !borders.iter().any(|border| (x..=end).contains(border))
            {
                self.put(self.gutter + x, 0, &label, u16::MAX, theme::FAINT);
                free = (end + 3).max(x + 10);
            }
        }
        borders.into_iter().for_each(|x| self.put(self.gutter + x, 0, "│", 1, theme::STRONG));
        self.close(if self.recording.time(0).is_some() { "time" } else { "step" }, 1);
    }
}
