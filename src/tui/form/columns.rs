//! Chooses columns from those that a table has.

use std::path::Path;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::data::Sheet;
use crate::input::beginning;
use crate::text::counted;
use crate::tui::dialogs::{key_code, list_motion};
use crate::tui::inherited::read_options;
use crate::tui::theme;
use crate::tui::widgets::{LineInput, Selection, caption_around, click, dialog_box, fit, placeholder};

const MOST_VALUES: usize = 12;

struct Column {
    name: String,
    /// What the command line calls it: its number, if its name would be misread.
    argument: String,
    /// The first that differ.
    values: String,
}

pub struct ColumnPicker {
    title: &'static str,
    columns: Vec<Column>,
    /// In the order of choosing, which is that of the channels. `None` if only one is asked for.
    ticked: Option<Vec<usize>>,
    filter: LineInput,
    selection: Selection,
}

impl ColumnPicker {
    /// `answer` is what the field holds so far.
    pub fn new(title: &'static str, table: &Path, answer: &str, several: bool) -> Result<Self, String> {
        let text = beginning(table, read_options().encoding)
            .map_err(|error| format!("cannot read {}: {error}", table.display()))?;
        let sheet = Sheet::new(&text);
        let values = sheet.first_values(MOST_VALUES);
        let columns =
            values.iter().enumerate().map(|(index, values)| describe(&sheet, index, values)).collect();
        let named = answer.split(',').filter_map(|name| sheet.find(name).ok());
        let mut selection = Selection::default();
        selection.index = named.clone().next().unwrap_or(0);
        let ticked = several.then(|| named.collect());
        Ok(Self { title, columns, ticked, filter: LineInput::default(), selection })
    }

    fn matches(&self) -> Vec<usize> {
        let filter = self.filter.text().to_lowercase();
        (0..self.columns.len())
            .filter(|&index| self.columns[index].name.to_lowercase().contains(&filter))
            .collect()
    }

    /// The field's new answer, once Enter or a click has given one.
    pub fn pick(&mut self, event: &Event) -> Option<String> {
        let matches = self.matches();
        let clicked = click(event).is_some_and(|position| self.selection.click(position, matches.len()));
        let (key, current) = (key_code(event), matches.get(self.selection.index).copied());
        match &mut self.ticked {
            _ if let Some(motion) = list_motion(event) => self.selection.go(motion, matches.len()),
            Some(ticked) if clicked || key == Some(KeyCode::Char(' ')) => {
                let current = current?;
                match ticked.iter().position(|&index| index == current) {
                    Some(place) => _ = ticked.remove(place),
                    None => ticked.push(current),
                }
                (self.filter, self.selection.index) = (LineInput::default(), current);
            }
            ticked if clicked || key == Some(KeyCode::Enter) => {
                let mut chosen = ticked.clone().unwrap_or_default();
                // A name that was typed and not yet ticked is meant as well.
                if chosen.is_empty() || !self.filter.text().is_empty() {
                    chosen.extend(current.filter(|current| !chosen.contains(current)));
                }
                let arguments: Vec<_> = chosen.iter().map(|&index| &*self.columns[index].argument).collect();
                return (!arguments.is_empty()).then(|| arguments.join(","));
            }
            _ if self.filter.handle(event) => self.selection.index = 0,
            _ => {}
        }
        None
    }

    pub fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let height = self.columns.len().clamp(4, 40) as u16 + 4;
        let inside = dialog_box(frame, area, self.title, area.width.min(110), height);
        let [filter, list] = Layout::vertical([Constraint::Length(2), Constraint::Fill(1)]).areas(inside);
        self.filter.draw_or(frame, filter, "type part of a name");
        let matches = self.matches();
        if matches.is_empty() {
            placeholder(frame, list, "No column has that name.");
        }
        let widest = self.columns.iter().map(|column| column.name.width()).max().unwrap_or(0);
        let width = (widest + 1).min(usize::from(list.width) * 3 / 5);
        for (place, row) in self.selection.window(list, matches.len()).zip(list.rows()) {
            let (index, is_current) = (matches[place], place == self.selection.index);
            let tick =
                self.ticked.as_ref().map_or("", |all| if all.contains(&index) { "[x] " } else { "[ ] " });
            let name = tick.to_owned() + &fit(&self.columns[index].name, width);
            let mut line =
                Line::from(Span::styled(name, if is_current { theme::SELECTED } else { theme::PLAIN }));
            let room = usize::from(row.width).saturating_sub(line.width());
            line.push_span(Span::styled(fit(&self.columns[index].values, room), theme::FAINT));
            frame.render_widget(line, row);
        }
        let chosen = self.ticked.as_ref().map_or(String::new(), |all| format!("{} of ", all.len()));
        caption_around(frame, inside, &(chosen + &counted(self.columns.len(), "column")));
    }

    pub fn hints(&self) -> Vec<(&'static str, &'static str)> {
        let tick = self.ticked.as_ref().map(|_| ("Space", "tick"));
        [("↑↓", "choose")].into_iter().chain(tick).chain([("Enter", "take"), ("Esc", "back")]).collect()
    }
}

fn describe(sheet: &Sheet, index: usize, values: &[String]) -> Column {
    let name = sheet.names()[index].clone();
    let is_plain = sheet.is_unambiguous(&name) && !name.is_empty() && !name.contains(',');
    let values = values.iter().map(|value| format!(" {value}")).collect();
    Column { argument: if is_plain { name.clone() } else { (index + 1).to_string() }, name, values }
}
