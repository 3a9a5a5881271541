//! Finds a command by the words of its description.

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{key_code, list_motion};
use crate::tui::commands::{self, Command, Entry, TABLE, ViewId};
use crate::tui::theme;
use crate::tui::view::{Dialog, Request, Requests};
use crate::tui::widgets::{LineInput, Selection, click, dialog_box, fit, placeholder};

pub struct Palette {
    view: ViewId,
    query: LineInput,
    selection: Selection,
}

impl Palette {
    pub fn new(view: ViewId) -> Self {
        Self { view, query: LineInput::default(), selection: Selection::default() }
    }

    fn matches(&self) -> Vec<&'static Entry> {
        let query = self.query.text().to_lowercase();
        let here = || commands::entries_in(self.view);
        // Those of other views are found only by a search.
        let is_elsewhere = |entry: &&Entry| {
            entry.view.is_some() && !query.is_empty() && here().all(|own| own.command != entry.command)
        };
        let mut entries: Vec<_> = here()
            .chain(TABLE.iter().filter(is_elsewhere))
            .filter(|entry| !matches!(entry.command, Command::Move(_) | Command::Palette))
            .filter(|entry| {
                query.split_whitespace().all(|word| entry.description.to_lowercase().contains(word))
            })
            .collect();
        entries.sort_by_key(|entry| !entry.description.starts_with(&query));
        entries
    }
}

impl Dialog for Palette {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let inside = dialog_box(frame, area, "Commands", 68, 17);
        let [query, list] = Layout::vertical([Constraint::Length(2), Constraint::Fill(1)]).areas(inside);
        self.query.draw_or(frame, query, "type a word or two");
        let entries = self.matches();
        if entries.is_empty() {
            return placeholder(frame, list, "No command has these words.");
        }
        let rows = self.selection.window(list, entries.len()).map(|index| {
            let Entry { description, keys, view, .. } = entries[index];
            let elsewhere = view.filter(|&view| view != self.view).map(|view| format!("{}: ", view.title()));
            let description = fit(
                &(elsewhere.unwrap_or_default() + description),
                usize::from(list.width).saturating_sub(6),
            );
            match index == self.selection.index {
                true => Line::styled(description + &fit(keys[0], 6), theme::SELECTED),
                false => Line::from(vec![Span::raw(description), Span::styled(keys[0], theme::KEY)]),
            }
        });
        frame.render_widget(Paragraph::new(rows.collect::<Vec<_>>()), list);
    }

    fn handle(&mut self, event: &Event, requests: &mut Requests) {
        let entries = self.matches();
        let clicked = click(event).is_some_and(|position| self.selection.click(position, entries.len()));
        if let Some(motion) = list_motion(event) {
            self.selection.go(motion, entries.len());
        } else if clicked || key_code(event) == Some(KeyCode::Enter) {
            requests.push(Request::CloseDialog);
            if let Some(entry) = entries.get(self.selection.index) {
                let commands = entry.view.map(Command::Show).into_iter().chain([entry.command]);
                requests.extend(commands.map(Request::Perform));
            }
        } else if key_code(event) == Some(KeyCode::Esc) {
            requests.push(Request::CloseDialog);
        } else if self.query.handle(event) {
            self.selection.index = 0;
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![("type", "to search"), ("↑↓", "choose"), ("Enter", "do it"), ("Esc", "close")]
    }
}
