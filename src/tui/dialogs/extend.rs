//! Takes a run past the limit that it has reached.

use std::path::Path;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::Paragraph;

use super::errand::dialog_width;
use super::{Errand, key_code, path_argument};
use crate::tui::inherited::inherited;
use crate::tui::shell::Waker;
use crate::tui::view::{Dialog, Request, Requests};
use crate::tui::widgets::{LineInput, dialog_box, format, shown_path};

pub struct Extend {
    session: String,
    limit: u64,
    total: LineInput,
    resuming: Errand,
}

impl Extend {
    pub fn new(session: &Path, limit: u64, waker: &Waker) -> Self {
        let total = LineInput::new(limit.saturating_mul(2).to_string());
        Self { session: path_argument(shown_path(session)), limit, total, resuming: Errand::new(waker) }
    }

    fn new_total(&self) -> Option<u64> {
        self.total.text().trim().replace(',', "").parse().ok().filter(|&total| total > self.limit)
    }

    fn arguments(&self) -> Vec<String> {
        let total = self.new_total().map_or("N".into(), |total| total.to_string());
        let own = ["resume", &self.session, "--iterations", &total, "--detach"].map(String::from);
        [&own[..], &inherited().resource_flags].concat()
    }
}

impl Dialog for Extend {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let width = dialog_width(area);
        let help = format!(
            "The run has reached its limit of {}, and goes on from there.",
            format::count(self.limit)
        );
        let remarks = self.resuming.remarks(&help, "Resuming…", &self.arguments(), width.saturating_sub(4));
        let inside = dialog_box(frame, area, "More iterations", width, remarks.len() as u16 + 3);
        let [total, rest] = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(inside);
        self.total.draw_after(frame, total, "New total: ");
        frame.render_widget(Paragraph::new(remarks), rest);
    }

    fn handle(&mut self, event: &Event, requests: &mut Requests) {
        match key_code(event) {
            Some(KeyCode::Esc) => requests.push(Request::CloseDialog),
            _ if self.resuming.is_busy() => {}
            Some(KeyCode::Enter) if self.new_total().is_some() => self.resuming.start(self.arguments()),
            Some(KeyCode::Enter) => {
                self.resuming.error = Some(format!("Give a number above {}.", format::count(self.limit)))
            }
            _ if self.total.handle(event) => self.resuming.error = None,
            _ => {}
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![("Enter", "go on"), ("Esc", "close")]
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        let Some(output) = self.resuming.take() else { return false };
        if let (Some(_), Some(total)) = (output, self.new_total()) {
            let words = format!("The run goes on to {} iterations.", format::count(total));
            requests.extend([Request::CloseDialog, Request::Say(words)]);
        }
        true
    }
}
