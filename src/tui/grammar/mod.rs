//! View 1: a grammar's text beside what the analysis makes of it.

mod check;
mod highlight;
mod insight;
mod problems;
mod source;
mod verdict;

pub use source::SourcePane;

use std::path::PathBuf;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;

use super::commands::{Command, ViewId};
use super::shell::{FileWatcher, Job, Waker};
use super::theme;
use super::view::{Request, Requests, Target, View};
use super::widgets::{Scroll, caption, click, is_small, pane, placeholder, shown_path};
use crate::diagnostic::Diagnostic;
use check::Checked;
use insight::Insight;

use verdict::Verdict;

/// Diagnostics are laid out this many at a time, from the chosen one, so thousands cost nothing.
const PAGE_OF_DIAGNOSTICS: usize = 100;
const SIDE_BY_SIDE_FROM: u16 = 110;

pub struct GrammarView {
    document: Option<Document>,
    waker: Waker,
}

struct Document {
    name: String,
    file: Option<(PathBuf, FileWatcher)>,
    loading: Job<Result<String, Diagnostic>>,
    checking: Job<Checked>,
    source: SourcePane,
    diagnostics: Vec<Diagnostic>,
    chosen: Option<usize>,
    /// Of the last text that had no errors.
    verdict: Option<Verdict>,
    broken: bool,
    report: Scroll,
    report_area: Rect,
    report_focused: bool,
    insight: Insight,
}

impl GrammarView {
    pub fn new(waker: &Waker) -> Self {
        Self { document: None, waker: waker.clone() }
    }
}

impl Document {
    fn new(name: String, waker: &Waker) -> Self {
        Self {
            name,
            file: None,
            loading: Job::new(waker),
            checking: Job::new(waker),
            source: SourcePane::default(),
            diagnostics: Vec::new(),
            chosen: None,
            verdict: None,
            broken: false,
            report: Scroll::default(),
            report_area: Rect::ZERO,
            report_focused: false,
            insight: Insight::new(waker),
        }
    }

    fn load(&mut self) {
        if let Some((path, _)) = &self.file {
            let path = path.clone();
            self.loading.request(move || check::load(&path));
        }
    }

    fn set_text(&mut self, text: String) {
        self.source.set_text(&text);
        self.checking.request(move || check::check(&text));
    }

    fn accept(&mut self, checked: Checked) {
        self.insight.set_grammar(checked.analysed);
        self.broken = checked.verdict.is_none();
        self.verdict = checked.verdict.or(self.verdict.take());
        self.diagnostics = checked.diagnostics;
        self.chosen = None;
        self.report.top = 0;
    }

    fn choose_diagnostic(&mut self, forwards: bool) {
        let count = self.diagnostics.len();
        let index = match (self.chosen, forwards) {
            (chosen, true) => chosen.map_or(0, |index| (index + 1) % count),
            (chosen, false) => (chosen.unwrap_or(0) + count - 1) % count,
        };
        self.chosen = Some(index);
        self.report.top = 0;
        if let Some(span) = self.diagnostics[index].span {
            self.source.go_to(span);
        }
    }

    /// What needs the user first comes first: errors, or the diagnostic they chose, before the verdict.
    fn report_lines(&self, width: u16) -> Vec<Line<'static>> {
        let first = self.chosen.unwrap_or(0);
        let count = self.diagnostics.len();
        let mut problems = Vec::new();
        for index in (0..count).cycle().skip(first).take(count.min(PAGE_OF_DIAGNOSTICS)) {
            problems.extend(problems::lines(&self.diagnostics[index], self.chosen == Some(index), width));
        }
        if count > PAGE_OF_DIAGNOSTICS {
            problems.push(Line::raw(format!("and {} more; ] goes on", count - PAGE_OF_DIAGNOSTICS)));
        }
        let mut verdict = self.verdict.as_ref().map(|verdict| verdict.lines(width)).unwrap_or_default();
        if self.broken && !verdict.is_empty() {
            verdict = verdict.into_iter().map(|line| line.style(theme::FAINT)).collect();
            verdict.insert(0, Line::styled("stale: of the last version without errors", theme::STRONG));
        }
        let mut parts = if self.broken || self.chosen.is_some() {
            vec![problems, verdict]
        } else {
            vec![verdict, problems]
        };
        parts.retain(|part| !part.is_empty());
        parts.join(&Line::default())
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let area = self.insight.draw(frame, area);
        let beside = area.width >= SIDE_BY_SIDE_FROM && !is_small(area);
        let width = if beside { (area.width * 2 / 5).min(70) } else { area.width };
        let lines = self.report_lines(width.saturating_sub(4));
        let [source, report] = if is_small(area) {
            if self.report_focused { [Rect::ZERO, area] } else { [area, Rect::ZERO] }
        } else if beside {
            Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(area)
        } else {
            let most = if self.report_focused { area.height - 6 } else { area.height / 2 };
            Layout::vertical([
                Constraint::Fill(1),
                Constraint::Length((lines.len() as u16 + 2).clamp(3, most)),
            ])
            .areas(area)
        };
        let file_name = self.name.rsplit('/').next().unwrap_or_default();
        let inside = pane(frame, source, file_name, !self.report_focused && !self.insight.is_focused());
        let cited = self.verdict.as_ref().filter(|_| !self.broken).map_or(&[][..], |verdict| &verdict.cited);
        self.source.draw(frame, inside, &self.diagnostics, cited);
        let summary = self.verdict.as_ref().filter(|_| !self.broken).map_or("errors", Verdict::in_a_word);
        let hidden =
            if report.is_empty() && !self.is_busy() { format!("{summary} (Tab) · ") } else { String::new() };
        caption(frame, source, &(hidden + &self.source.place()));

        let title = match (self.is_busy(), &self.verdict) {
            (true, Some(_)) => "Diagnostics (stale: checking…)",
            (true, None) => "Diagnostics (checking…)",
            (false, _) => "Diagnostics",
        };
        let inside = pane(frame, report, title, self.report_focused);
        self.report.draw(frame, inside, lines);
        self.report_area = report;
    }

    fn is_busy(&self) -> bool {
        self.loading.is_busy() || self.checking.is_busy()
    }
}

impl View for GrammarView {
    fn id(&self) -> ViewId {
        ViewId::Grammar
    }

    fn subject(&self) -> String {
        self.document.as_ref().map(|document| document.name.clone()).unwrap_or_default()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        match &mut self.document {
            Some(document) => document.draw(frame, area),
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

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        let Some(document) = &mut self.document else { return };
        if document.insight.perform(command) {
            document.report_focused = false;
            return;
        }
        match command {
            Command::NextPane if document.report_focused => {
                document.report_focused = false;
                document.insight.next_pane();
            }
            Command::NextPane => document.report_focused = true,
            Command::Move(motion) if document.report_focused => document.report.go(motion),
            Command::Move(motion) => document.source.go(motion),
            Command::NextDiagnostic | Command::PreviousDiagnostic if document.diagnostics.is_empty() => {
                requests.push(Request::Say("No problems found.".into()));
            }
            Command::NextDiagnostic => document.choose_diagnostic(true),
            Command::PreviousDiagnostic => document.choose_diagnostic(false),
            _ => {}
        }
    }

    fn intercept(&mut self, event: &Event) -> bool {
        let Some(document) = &mut self.document else { return false };
        if document.insight.intercept(event) {
            document.report_focused = false;
            if let Some(span) = document.insight.take_jump() {
                document.source.go_to(span);
            }
            return true;
        }
        let Some(position) = click(event) else { return false };
        let on_report = document.report_area.contains(position);
        let taken = on_report || document.source.click(position);
        if taken {
            document.report_focused = on_report;
        }
        taken
    }

    fn open(&mut self, target: &Target) {
        match target {
            Target::Grammar(path) => {
                let document = self.document.insert(Document::new(shown_path(path), &self.waker));
                // Watch first, so that a save during the first read is not missed.
                document.file = Some((path.clone(), FileWatcher::new(path, &self.waker)));
                document.load();
            }
            Target::GrammarText { name, text } => {
                self.document.insert(Document::new(name.clone(), &self.waker)).set_text(text.clone());
            }
            _ => {}
        }
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        let Some(document) = &mut self.document else { return false };
        if document.file.as_ref().is_some_and(|(_, watcher)| watcher.take_change()) {
            document.load();
        }
        let (loaded, checked) = (document.loading.take(), document.checking.take());
        let changed = loaded.is_some() || checked.is_some();
        if let Some(checked) = checked {
            document.accept(checked);
        }
        match loaded {
            Some(Ok(text)) => document.set_text(text),
            // Through the job, so that it overtakes any analysis of the text that is gone.
            Some(Err(failure)) => document.checking.request(|| Checked {
                diagnostics: vec![failure],
                verdict: None,
                analysed: None,
            }),
            None => {}
        }
        document.insight.refresh(requests) || changed
    }
}
