//! The first screen: built-in examples and recent sessions.

use std::path::Path;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::commands::Motion;
use super::commands::{Command, ViewId};
use super::grammar::SourcePane;
use super::sessions::words::RunColumns;
use super::sessions::{Monitor, Run};
use super::shell::Waker;
use super::theme;
use super::view::{Request, Requests, Target, View};
use super::widgets::{Selection, click, fit, is_small, pane, placeholder, wrap};
use crate::examples;

const WELCOME: &str = "Check a grammar or find hidden states, and watch the model learn. To see that now, press n and then Enter; after that, 2 shows the plot.";
const PREVIEW_FROM: u16 = 150;

pub struct StartView {
    monitor: Monitor,
    runs: Vec<Run>,
    example: Selection,
    run: Selection,
    on_runs: bool,
    /// A click on the row that was chosen already opens it.
    clicked_again: bool,
}

impl StartView {
    pub fn new(session_folder: &Path, waker: &Waker) -> Self {
        let (example, run) = Default::default();
        Self {
            monitor: Monitor::new(session_folder, waker),
            runs: Vec::new(),
            example,
            run,
            on_runs: false,
            clicked_again: false,
        }
    }

    /// The two lists are walked as one.
    fn go(&mut self, motion: Motion) {
        let last_example = self.example.index + 1 == examples::ALL.len();
        match (self.on_runs, motion) {
            (false, Motion::Down) if last_example => {
                (self.on_runs, self.run.index) = (!self.runs.is_empty(), 0)
            }
            (true, Motion::Up) if self.run.index == 0 => {
                (self.on_runs, self.example.index) = (false, examples::ALL.len() - 1)
            }
            (false, _) => self.example.go(motion, examples::ALL.len()),
            (true, _) => self.run.go(motion, self.runs.len()),
        }
    }

    fn draw_examples(&mut self, frame: &mut Frame, area: Rect) {
        let inside = pane(frame, area, "Examples", !self.on_runs);
        for (index, row) in self.example.window(inside, examples::ALL.len()).zip(inside.rows()) {
            let example = &examples::ALL[index];
            let title = fit(example.title, usize::from(row.width).saturating_sub(19));
            let line = Line::from(vec![
                Span::styled(fit(example.name, 14), theme::STRONG),
                Span::raw(fit(example.method, 5)),
                Span::raw(title),
            ]);
            let selected = !self.on_runs && index == self.example.index;
            frame.render_widget(line.style(if selected { theme::SELECTED } else { theme::PLAIN }), row);
        }
    }

    fn draw_runs(&mut self, frame: &mut Frame, area: Rect) {
        let inside = pane(frame, area, "Recent sessions", self.on_runs);
        let columns = RunColumns::new(&self.runs, inside.width);
        for (index, row) in self.run.window(inside, self.runs.len()).zip(inside.rows()) {
            frame.render_widget(columns.row(&self.runs[index], self.on_runs && index == self.run.index), row);
        }
        if self.runs.is_empty() {
            placeholder(frame, inside, "None yet. Runs are kept in sessions/, and go on after you quit.");
        }
    }

    fn draw_preview(&self, frame: &mut Frame, area: Rect) {
        let example = &examples::ALL[self.example.index];
        let mut corpus = area;
        if let Some(text) = example.grammar {
            let grammar;
            [grammar, corpus] = Layout::vertical([Constraint::Fill(1), Constraint::Length(8)]).areas(area);
            let inside = pane(frame, grammar, &example.grammar_file(), false);
            let mut source = SourcePane::default();
            source.set_text(text);
            source.draw(frame, inside, &[], &[]);
        }
        let inside = pane(frame, corpus, &example.corpus_file(), false);
        for (line, row) in example.corpus.lines().zip(inside.rows()) {
            frame.render_widget(Line::raw(fit(&line.replace('\t', "  "), row.width.into())), row);
        }
    }
}

impl View for StartView {
    fn id(&self) -> ViewId {
        ViewId::Start
    }

    fn subject(&self) -> String {
        String::new()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if is_small(area) {
            let (examples, runs) = if self.on_runs { (Rect::ZERO, area) } else { (area, Rect::ZERO) };
            self.draw_examples(frame, examples);
            return self.draw_runs(frame, runs);
        }
        // At 80x24 the examples need the row.
        let margin = u16::from(area.height > 22);
        let [welcome, rest] =
            Layout::vertical([Constraint::Length(3 + margin), Constraint::Fill(1)]).areas(area);
        let mut lines = vec![Line::default(); margin.into()];
        lines.extend(
            WELCOME
                .split_inclusive(". ")
                .flat_map(|text| wrap(Span::raw("  "), text, theme::PLAIN, area.width)),
        );
        frame.render_widget(Paragraph::new(lines), welcome);
        let lists = if area.width >= PREVIEW_FROM { 78 } else { area.width };
        let [lists, preview] =
            Layout::horizontal([Constraint::Length(lists), Constraint::Fill(1)]).areas(rest);
        let height = examples::ALL.len() as u16 + 2;
        let [examples, runs] = Layout::vertical([Constraint::Max(height), Constraint::Min(4)]).areas(lists);
        self.draw_examples(frame, examples);
        self.draw_runs(frame, runs);
        self.draw_preview(frame, preview);
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        match (command, self.runs.get(self.run.index).filter(|_| self.on_runs)) {
            (Command::Move(motion), _) => self.go(motion),
            (Command::NextPane, _) => self.on_runs = !self.on_runs && !self.runs.is_empty(),
            (Command::OpenSelected, Some(run)) => {
                requests.push(Request::Open(Target::Session(run.path.clone())))
            }
            (Command::OpenSelected | Command::NewRun, None) => {
                requests.push(Request::Open(Target::Example(self.example.index)))
            }
            _ => {}
        }
    }

    fn intercept(&mut self, event: &Event) -> bool {
        let Some(position) = click(event) else { return false };
        let before = (self.on_runs, self.run.index, self.example.index);
        let on_runs = self.run.click(position, self.runs.len());
        let taken = on_runs || self.example.click(position, examples::ALL.len());
        if taken {
            self.on_runs = on_runs;
            self.clicked_again = before == (on_runs, self.run.index, self.example.index);
        }
        taken
    }

    fn open(&mut self, target: &Target) {
        if let Target::SessionFolder(folder) = target {
            self.monitor.include(folder);
        }
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        if std::mem::take(&mut self.clicked_again) {
            self.perform(Command::OpenSelected, requests);
        }
        let Some(snapshot) = self.monitor.take() else { return false };
        self.runs = snapshot.runs;
        self.on_runs &= !self.runs.is_empty();
        true
    }
}
