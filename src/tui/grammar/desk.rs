//! One open grammar: routes input to its panes, and keeps the analysis in step with the text.

use std::path::PathBuf;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::Clear;

use super::check::{self, Checked};
use super::disk::Disk;
use super::document::Document;
use super::insight::Insight;
use super::prompt::Prompt;
use super::repair::{self, Repaired};
use super::report::ReportPane;
use crate::diagnostic::Span;
use crate::grammar::Dialect;
use crate::text::counted;
use crate::tui::commands::{self, Command, ViewId};
use crate::tui::saved::SavedGrammar;
use crate::tui::shell::{Job, Waker};
use crate::tui::view::{Request, Requests, Step};
use crate::tui::widgets::{LineInput, caption, click, is_small, pane};

const SIDE_BY_SIDE_FROM: u16 = 110;

pub struct Desk {
    pub document: Document,
    /// The run that the text came from, if it did.
    pub learned_by: Option<PathBuf>,
    /// Where the text was left. The panes have the sizes for it only once it is analysed.
    pub awaited: Option<SavedGrammar>,
    pub prompt: Option<Prompt>,
    /// What goes ahead once the prompts are answered.
    pub waiting: Option<Step>,
    /// Passed on by `refresh`.
    pub requests: Requests,
    /// Where the version that was last given up is kept, in words.
    pub last_copy: Option<String>,
    /// A conflict is not put to someone who is typing: their next letter would answer it.
    pub conflict_to_ask: bool,
    pub disk: Disk,
    checking: Job<Checked>,
    /// With the revision of the text that it began from.
    repairing: Job<(u64, Result<Repaired, String>)>,
    pub report: ReportPane,
    pub insight: Insight,
}

impl Desk {
    /// This waits for the disk.
    pub fn new(document: Document, waker: &Waker) -> Self {
        let mut desk = Self {
            prompt: document.left_behind().map(|(copy, text)| Prompt::Recover { copy, text }),
            document,
            learned_by: None,
            awaited: None,
            waiting: None,
            requests: Requests::new(),
            last_copy: None,
            conflict_to_ask: false,
            disk: Disk::new(waker),
            checking: Job::new(waker),
            repairing: Job::new(waker),
            report: ReportPane::default(),
            insight: Insight::new(waker),
        };
        desk.follow_text();
        desk
    }

    pub fn draw(&mut self, frame: &mut Frame, whole: Rect) {
        let (typing, busy) = (self.document.source.typing, self.checking.is_busy());
        let mut area = self.insight.draw(frame, whole);
        // A single row only offers the other panes' keys, which are letters of the text just now.
        if typing && area.height + 1 == whole.height {
            area = whole;
            frame.render_widget(Clear, whole);
        }
        let small = is_small(whole) || area.height < 9;
        let beside = area.width >= SIDE_BY_SIDE_FROM && !small;
        let width = if beside { (area.width * 2 / 5).min(70) } else { area.width };
        let lines = self.report.lines(width.saturating_sub(4));
        let [source, report] = if small {
            if self.report.focused { [Rect::ZERO, area] } else { [area, Rect::ZERO] }
        } else if beside {
            Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(area)
        } else {
            let most = if self.report.focused { area.height - 6 } else { area.height / 2 };
            // While one types, the panes keep their sizes.
            let height = if typing { most.min(8) } else { (lines.len().min(999) as u16 + 2).clamp(3, most) };
            Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]).areas(area)
        };
        let state = if self.disk.is_saving() { " (saving…)" } else { self.document.state() };
        let title = [if typing { "Editing " } else { "" }, self.document.file_name(), state].concat();
        let inside = pane(frame, source, &title, !self.report.focused && !self.insight.is_focused());
        // The terminal's cursor belongs to a prompt, if there is one.
        self.document.source.typing &= self.prompt.is_none();
        self.document.source.draw(frame, inside, self.report.diagnostics(), self.report.cited());
        self.document.source.typing = typing;
        let hidden = match report.is_empty() && !busy {
            true => format!("{}{} · ", self.report.in_a_word(), if typing { "" } else { " (Tab)" }),
            false => String::new(),
        };
        caption(frame, source, &(hidden + &self.document.source.place()));
        self.report.draw(frame, report, lines, busy);
        if let Some(prompt) = &self.prompt {
            prompt.draw(frame, whole, self.document.file_name(), self.waiting.as_ref());
        }
    }

    pub fn perform(&mut self, command: Command) {
        if self.insight.perform(command) {
            self.report.focused = false;
            self.document.source.typing = false;
            return;
        }
        let source = &mut self.document.source;
        match command {
            Command::NextPane if self.report.focused => {
                self.report.focused = false;
                self.insight.next_pane();
            }
            Command::NextPane => self.report.focused = true,
            Command::Move(motion) if self.report.focused => self.report.scroll.go(motion),
            Command::Move(motion) => source.go(motion),
            Command::NextDiagnostic | Command::PreviousDiagnostic if self.report.diagnostics().is_empty() => {
                self.say("No problems found.");
            }
            Command::NextDiagnostic | Command::PreviousDiagnostic => {
                let span = self.report.choose_next(command == Command::NextDiagnostic);
                self.go_to(span);
            }
            Command::Edit => (source.typing, self.report.focused) = (true, false),
            Command::Undo if !source.undo() => self.say("Nothing to undo."),
            Command::Redo if !source.redo() => self.say("Nothing to redo."),
            Command::FindNext if !source.sought().is_empty() && source.search_again(true) => {}
            Command::Find | Command::FindNext => {
                self.report.focused = false;
                self.prompt =
                    Some(Prompt::Find { sought: LineInput::default(), from: source.cursor(), found: true });
            }
            Command::Save => self.save(None, false),
            Command::SaveAs => self.save_as(),
            Command::OutsideEditor => self.open_outside_editor(),
            Command::Repair => {
                let (revision, text) = (source.revision(), source.text().to_owned());
                let dialect = self.document.dialect();
                self.repairing.request(move || (revision, repair::repair(&text, dialect)));
                self.say("Repairing…");
            }
            _ => {}
        }
    }

    fn say(&mut self, words: &str) {
        self.requests.push(Request::Say(words.into()));
    }

    fn go_to(&mut self, span: Option<Span>) {
        if let Some(span) = span {
            self.document.source.go_to(span);
        }
    }

    pub fn intercept(&mut self, event: &Event) -> bool {
        if let Some(prompt) = self.prompt.take() {
            self.answer(prompt, event);
            return true;
        }
        let typed = self.document.source.typing && !event.is_mouse();
        if !typed && self.insight.intercept(event) {
            (self.report.focused, self.document.source.typing) = (false, false);
            let span = self.insight.take_jump();
            self.go_to(span);
            return true;
        }
        let source = &mut self.document.source;
        match event {
            Event::Key(key) if typed => {
                // Keys that move while reading, such as Ctrl-D, would be surprises here.
                source.key(*key)
                    || (source.typing
                        && matches!(commands::for_key(key, ViewId::Grammar), Some(Command::Move(_))))
            }
            Event::Paste(text) => {
                if typed {
                    source.paste(text)
                } else {
                    self.say("Press e to edit, then paste again.")
                }
                true
            }
            Event::Mouse(mouse) if source.mouse(*mouse) => {
                self.report.focused &= click(event).is_none();
                true
            }
            _ => match click(event).filter(|&position| self.report.contains(position)) {
                Some(position) => {
                    let span = self.report.choose_at(position);
                    self.report.focused = span.is_none();
                    source.typing &= span.is_some();
                    self.go_to(span);
                    true
                }
                None => false,
            },
        }
    }

    /// Has a changed text analysed. True if there was one.
    fn follow_text(&mut self) -> bool {
        let Some(text) = self.document.take_change() else { return false };
        let dialect = self.document.dialect();
        self.document.source.bare_symbols = dialect != Dialect::Pcfg;
        let about_file = self.document.trouble.iter().chain(&self.document.doubts).cloned().collect();
        self.checking.request(move || check::check(&text, dialect, about_file));
        true
    }

    fn apply_repair(&mut self, revision: u64, outcome: Result<Repaired, String>) {
        let current = revision == self.document.source.revision();
        match outcome
            .and_then(|repaired| current.then_some(repaired).ok_or("the text has changed since".into()))
        {
            Err(cause) => self.requests.push(Request::Complain(format!("Not repaired: {cause}."))),
            Ok(Repaired { weights_changed: 0, .. }) => {
                self.say("Every derivation ends: there is nothing to repair.")
            }
            Ok(Repaired { text, weights_changed }) => {
                self.document.source.rewrite(&text);
                self.say(&format!(
                    "Rewrote {}. Ctrl-Z undoes that; Ctrl-S saves it.",
                    counted(weights_changed, "weight")
                ));
            }
        }
    }

    pub fn refresh(&mut self, requests: &mut Requests) -> bool {
        let saved = self.follow_disk();
        let at_rest = !self.document.source.typing && !self.insight.is_focused() && self.prompt.is_none();
        let asks = at_rest && std::mem::take(&mut self.conflict_to_ask) && self.document.in_conflict;
        if asks {
            self.prompt = Some(Prompt::Conflict);
        }
        if let Some((revision, outcome)) = self.repairing.take() {
            self.apply_repair(revision, outcome);
        }
        let mut changed = self.follow_text() || asks || saved;
        if let Some(checked) = self.checking.take() {
            self.scroll_as_saved();
            self.insight.set_grammar(checked.analysed);
            self.report.accept(checked.diagnostics, checked.verdict);
            changed = true;
        }
        requests.append(&mut self.requests);
        self.insight.refresh(requests) || changed
    }
}
