//! View 1: a grammar's text, to be edited, beside what the analysis makes of it.
//!
//! `editor` is the text, `document` ties it to a file, and `desk` puts the panes around it.

mod answers;
mod check;
mod desk;
mod document;
mod editor;
mod insight;
mod problems;
mod prompt;
mod repair;
mod report;
mod saving;
mod verdict;

pub use document::recovery_folder;
pub use editor::SourcePane;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;

use super::commands::{Command, ViewId};
use super::saved::Saved;
use super::shell::Waker;
use super::view::{Intervals, News, Requests, Step, Target, View};
use super::widgets::{pane, placeholder};
use desk::Desk;
use document::Document;

const TYPING_HINTS: [(&str, &str); 6] = [
    ("Esc", "done"),
    ("Ctrl-S", "save"),
    ("Ctrl-Z", "undo"),
    ("Ctrl-F", "find"),
    ("Ctrl-X", "cut"),
    ("F1", "help"),
];

const TRYING_HINTS: [(&str, &str); 3] = [("Enter", "trees"), ("Tab", "pane"), ("Esc", "done")];

pub struct GrammarView {
    desk: Option<Desk>,
    /// What to say after quitting, of the grammars that were closed.
    last_copy: Option<String>,
    /// For the next grammar that is opened.
    intervals: Option<Arc<Intervals>>,
    learned_by: Option<PathBuf>,
    recovery_folder: PathBuf,
    waker: Waker,
}

impl GrammarView {
    pub fn new(recovery_folder: &Path, waker: &Waker) -> Self {
        Self {
            desk: None,
            last_copy: None,
            intervals: None,
            learned_by: None,
            recovery_folder: recovery_folder.into(),
            waker: waker.clone(),
        }
    }

    fn close_desk(&mut self) -> Option<SourcePane> {
        let desk = self.desk.take()?;
        self.last_copy = desk.last_copy.or(self.last_copy.take());
        Some(desk.document.close())
    }
}

impl View for GrammarView {
    fn id(&self) -> ViewId {
        ViewId::Grammar
    }

    fn subject(&self) -> String {
        self.desk.as_ref().map(|desk| desk.document.name.clone()).unwrap_or_default()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        match &mut self.desk {
            Some(desk) => desk.draw(frame, area),
            None => {
                let inside = pane(frame, area, "Grammar", false);
                placeholder(
                    frame,
                    inside,
                    "No grammar is open.\n\nPress o to open a file, or 0 for the examples.",
                );
            }
        }
    }

    fn hints(&self) -> Option<Vec<(&'static str, &'static str)>> {
        let desk = self.desk.as_ref()?;
        let asked = desk.prompt.as_ref().map(|prompt| prompt.answers(desk.waiting.as_ref()));
        let trying = desk.insight.is_typing().then(|| TRYING_HINTS.into());
        asked.or(desk.document.source.typing.then(|| TYPING_HINTS.into())).or(trying)
    }

    fn perform(&mut self, command: Command, _: &mut Requests) {
        if let Some(desk) = &mut self.desk {
            desk.perform(command);
        }
    }

    fn intercept(&mut self, event: &Event) -> bool {
        self.desk.as_mut().is_some_and(|desk| desk.intercept(event))
    }

    fn has_selection(&self) -> bool {
        self.desk
            .as_ref()
            .is_some_and(|desk| desk.prompt.is_none() && desk.document.source.selection().is_some())
    }

    fn holds_up(&mut self, step: &Step) -> bool {
        let concerns_it = match step {
            Step::Open(target) => {
                matches!(target, Target::Grammar(_) | Target::GrammarText { .. } | Target::Example(_))
            }
            _ => true,
        };
        concerns_it && self.desk.as_mut().is_some_and(|desk| desk.holds_up(step))
    }

    fn open(&mut self, target: &Target) {
        let (folder, waker) = (&self.recovery_folder, &self.waker);
        let mut document = match target {
            Target::Grammar(path) => Document::open(path, folder, waker),
            Target::GrammarText { name, text } => Document::without_file(name, text, folder, waker),
            _ => return,
        };
        if let Some(previous) = self.close_desk() {
            document.source.inherit_clipboard(previous);
        }
        let desk = self.desk.insert(Desk::new(document, &self.waker));
        desk.learned_by = self.learned_by.take();
        desk.insight.set_intervals(self.intervals.take());
    }

    fn hear(&mut self, news: &News) {
        match news {
            News::Intervals(intervals) => self.intervals = Some(intervals.clone()),
            News::Learned(run) => self.learned_by = Some(run.clone()),
            _ => {}
        }
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        self.desk.as_mut().is_some_and(|desk| desk.refresh(requests))
    }

    fn save(&self, saved: &mut Saved) {
        saved.grammar = self.saved();
    }

    fn reopen(&mut self, saved: &Saved, requests: &mut Requests) {
        requests.extend(self.request_for(&saved.grammar));
    }

    fn restore(&mut self, saved: &Saved, requests: &mut Requests) {
        self.desk.iter_mut().for_each(|desk| desk.take_up(&saved.grammar));
        self.refresh(requests);
    }

    fn close(&mut self) {
        self.close_desk();
    }

    fn farewell(&self) -> Option<String> {
        self.last_copy.clone()
    }
}
