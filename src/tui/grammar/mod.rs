//! View 1: a grammar's text, to be edited, beside what the analysis makes of it.
//!
//! `editor` is the text, `document` ties it to a file, and `desk` puts the panes around it.

mod answers;
mod check;
mod desk;
mod disk;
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
use super::saved::{Saved, SavedGrammar};
use super::shell::{Job, Waker};
use super::view::{Intervals, News, Request, Requests, Step, Target, View};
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
    opening: Job<Desk>,
    /// For the grammar that is still being opened.
    to_restore: Option<SavedGrammar>,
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
            opening: Job::new(waker),
            to_restore: None,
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
                let nothing =
                    "No grammar is open.\n\nPress e to write one, o to open a file, or 0 for the examples.";
                placeholder(frame, inside, if self.opening.is_busy() { "Reading…" } else { nothing });
            }
        }
    }

    fn hints(&self) -> Option<Vec<(&'static str, &'static str)>> {
        let desk = self.desk.as_ref()?;
        let asked = desk.prompt.as_ref().map(|prompt| prompt.answers(desk.waiting.as_ref()));
        let trying = desk.insight.is_typing().then(|| TRYING_HINTS.into());
        asked.or(desk.document.source.typing.then(|| TYPING_HINTS.into())).or(trying)
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        if let Some(desk) = &mut self.desk {
            desk.perform(command);
        } else if command == Command::Edit && !self.opening.is_busy() {
            let blank = Target::GrammarText { name: "untitled".into(), text: String::new() };
            requests.extend([Request::Open(blank), Request::Perform(command)]);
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

    fn stands_by_grammar(&self, run: &Path) -> bool {
        let is_of_another_run = |desk: &Desk| {
            let is_untouched = desk.document.path().is_none() && !desk.document.is_unsaved();
            is_untouched && desk.learned_by.as_ref().is_some_and(|other| other != run)
        };
        self.opening.is_busy() || !self.desk.as_ref().is_none_or(is_of_another_run)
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
        let (folder, waker) = (self.recovery_folder.clone(), self.waker.clone());
        let open: Box<dyn FnOnce(&Waker) -> Document + Send> = match target.clone() {
            Target::Grammar(path) => Box::new(move |waker| Document::open(&path, &folder, waker)),
            Target::GrammarText { name, text } => {
                Box::new(move |waker| Document::without_file(&name, &text, &folder, waker))
            }
            _ => return,
        };
        let (previous, intervals) = (self.close_desk(), self.intervals.take());
        let learned_by = self.learned_by.take();
        self.to_restore = None;
        self.opening.request(move || {
            let mut desk = Desk::new(open(&waker), &waker);
            previous.into_iter().for_each(|previous| desk.document.source.inherit_clipboard(previous));
            desk.insight.set_intervals(intervals);
            desk.learned_by = learned_by;
            desk
        });
        self.opening.linger();
        self.desk = self.opening.take();
    }

    fn hear(&mut self, news: &News) {
        match news {
            News::Intervals(intervals) => self.intervals = Some(intervals.clone()),
            News::Learned(run) => self.learned_by = Some(run.clone()),
            _ => {}
        }
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        let opened = self.opening.take().map(|desk| self.desk = Some(desk)).is_some();
        let Some(desk) = &mut self.desk else { return false };
        if let Some(saved) = self.to_restore.take() {
            desk.take_up(&saved);
        }
        desk.refresh(requests) || opened
    }

    fn save(&self, saved: &mut Saved) {
        saved.grammar = self.to_restore.clone().unwrap_or_else(|| self.saved());
    }

    fn reopen(&mut self, saved: &Saved, requests: &mut Requests) {
        requests.extend(self.request_for(&saved.grammar));
    }

    fn restore(&mut self, saved: &Saved, requests: &mut Requests) {
        self.to_restore = (self.desk.is_some() || self.opening.is_busy()).then(|| saved.grammar.clone());
        self.refresh(requests);
    }

    fn close(&mut self) {
        self.close_desk();
    }

    fn farewell(&self) -> Option<String> {
        self.last_copy.clone()
    }
}
