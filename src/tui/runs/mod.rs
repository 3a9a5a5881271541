//! View 2: the runs, and for the chosen one its trace, its model and its warnings.

pub mod actions;
mod fragments;
mod model_pane;
mod trace_pane;

use std::path::{Path, PathBuf};

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use super::commands::{Command, ViewId};
use super::sessions::words::RunColumns;
use super::sessions::{Detail, Monitor, Run, Snapshot, canonical};
use super::shell::{Job, Waker};
use super::view::{News, Request, Requests, Target, View};
use super::widgets::{Scroll, Selection, caption, click, format, is_small, pane, placeholder, shown_path};
use crate::session::{Method, Session, State};
use trace_pane::TracePane;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pane {
    List,
    Trace,
    Model,
    Warnings,
}

const PANES: [Pane; 4] = [Pane::List, Pane::Trace, Pane::Model, Pane::Warnings];

pub struct RunsView {
    monitor: Monitor,
    snapshot: Snapshot,
    selection: Selection,
    focus: Pane,
    /// Where each of [`PANES`] was last drawn.
    areas: [Rect; 4],
    trace: TracePane,
    model: Scroll,
    warnings: Scroll,
    action: Job<Request>,
    /// The run that other views were last told of.
    announced: Option<PathBuf>,
}

impl RunsView {
    pub fn new(session_folder: &Path, waker: &Waker) -> Self {
        Self {
            monitor: Monitor::new(session_folder, waker),
            snapshot: Snapshot::default(),
            selection: Selection::default(),
            focus: Pane::List,
            areas: [Rect::ZERO; 4],
            trace: TracePane::default(),
            model: Scroll::default(),
            warnings: Scroll::default(),
            action: Job::new(waker),
            announced: None,
        }
    }

    fn run(&self) -> Option<&Run> {
        self.snapshot.runs.get(self.selection.index)
    }

    fn detail(&self) -> Option<&Detail> {
        self.snapshot.detail.as_ref().filter(|detail| self.run().is_some_and(|run| run.path == detail.path))
    }

    fn follow_selection(&mut self) {
        if let Some(run) = self.snapshot.runs.get(self.selection.index) {
            self.monitor.follow(&run.path);
        }
    }

    fn announce(&mut self, requests: &mut Requests) {
        if self.monitor.followed() != self.announced.as_deref() {
            self.announced = self.monitor.followed().map(Path::to_owned);
            requests.extend(self.announced.clone().map(|run| Request::Announce(News::Run(run))));
        }
    }

    fn act(&mut self, action: actions::Action) {
        if let Some(run) = self.run().filter(|_| !self.action.is_busy()) {
            let (path, name) = (run.path.clone(), run.name());
            self.action.request(move || actions::carry_out(action, &path, &name));
        }
    }

    fn warning_rows(&self, width: u16) -> usize {
        self.detail().map_or(0, |detail| model_pane::warnings(detail, width.saturating_sub(4)).len())
    }

    fn lay_out(&self, area: Rect) -> [Rect; 4] {
        if is_small(area) {
            return PANES.map(|pane| if pane == self.focus { area } else { Rect::ZERO });
        }
        let runs = self.snapshot.runs.len().min(usize::from(area.height / 6)) as u16 + 2;
        let agreement = self.detail().map_or(0, |detail| model_pane::agreement(detail, area.width - 4).len());
        let most =
            if self.focus == Pane::Warnings { area.height / 2 } else { area.height / 10 + agreement as u16 };
        let warnings = match self.warning_rows(area.width) {
            0 => 0,
            rows => rows.min(most.into()) as u16 + 2,
        };
        let rows = [Constraint::Length(runs), Constraint::Fill(1), Constraint::Length(warnings)];
        let [list, middle, warnings] = Layout::vertical(rows).areas(area);
        let beside_plot = area.width.saturating_sub(47).min(area.width / 2).clamp(33, 64);
        let model = if self.focus == Pane::Model { area.width / 2 } else { beside_plot };
        let [trace, model] =
            Layout::horizontal([Constraint::Fill(1), Constraint::Length(model)]).areas(middle);
        [list, trace, model, warnings]
    }

    fn draw_list(&mut self, frame: &mut Frame, area: Rect) {
        let inside = pane(frame, area, "Runs", self.focus == Pane::List);
        let runs = &self.snapshot.runs;
        let columns = RunColumns::new(runs, inside.width);
        for (index, row) in self.selection.window(inside, runs.len()).zip(inside.rows()) {
            frame.render_widget(columns.row(&runs[index], index == self.selection.index), row);
        }
        if self.action.is_busy() {
            caption(frame, area, "working…");
        } else if runs.len() > usize::from(inside.height) {
            caption(frame, area, &format!("{} of {}", self.selection.index + 1, runs.len()));
        }
    }
}

impl View for RunsView {
    fn id(&self) -> ViewId {
        ViewId::Runs
    }

    fn subject(&self) -> String {
        let settings = self.detail().map(|detail| &detail.settings);
        settings
            .map(|settings| format!("train {}, seed {}", settings.method.name(), settings.seed))
            .unwrap_or_default()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if self.snapshot.runs.is_empty() {
            let inside = pane(frame, area, "Runs", false);
            return placeholder(
                frame,
                inside,
                "No runs yet.\n\nPress n to start one, or o to open a session from elsewhere.",
            );
        }
        if self.focus == Pane::Warnings && self.warning_rows(area.width) == 0 {
            self.focus = Pane::List;
        }
        self.areas = self.lay_out(area);
        let [list, trace, model, warnings] = self.areas;
        self.draw_list(frame, list);
        let run = &self.snapshot.runs[self.selection.index];
        let Some(detail) = self.snapshot.detail.as_ref().filter(|detail| detail.path == run.path) else {
            let rest = if is_small(area) { self.areas[self.focus as usize] } else { trace.union(model) };
            if rest != list {
                let inside = pane(frame, rest, &run.name(), false);
                placeholder(frame, inside, run.status.as_ref().err().map_or("Reading…", String::as_str));
            }
            return;
        };
        self.trace.draw(frame, trace, detail, self.focus == Pane::Trace);
        let inside = pane(frame, model, model_pane::title(detail), self.focus == Pane::Model);
        self.model.draw(frame, inside, model_pane::lines(detail, inside.as_size()));
        let inside = pane(frame, warnings, model_pane::warnings_title(detail), self.focus == Pane::Warnings);
        self.warnings.draw(frame, inside, model_pane::warnings(detail, inside.width));
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        match (command, self.focus) {
            (Command::NextPane, focus) => self.focus = PANES[(focus as usize + 1) % PANES.len()],
            (Command::Move(motion), Pane::Model) => self.model.go(motion),
            (Command::Move(motion), Pane::Warnings) => self.warnings.go(motion),
            (Command::Move(motion), _) => {
                self.selection.go(motion, self.snapshot.runs.len());
                self.follow_selection();
            }
            (Command::StopOrResume, _) => self.act(actions::stop_or_resume),
            (Command::OpenLearnedGrammar, _)
                if self.detail().is_some_and(|detail| matches!(detail.settings.method, Method::Vhmm(_))) =>
            {
                requests.push(Request::Perform(Command::Show(ViewId::Timeline)))
            }
            (Command::OpenLearnedGrammar, _) => self.act(actions::open_result),
            (Command::SwitchAxis, _) => self.trace.switch_axis(),
            (Command::SwitchClipping, _) => self.trace.switch_clipping(),
            (Command::NextColumn, _) => match &self.snapshot.detail {
                Some(detail) if detail.columns.len() > 1 => self.trace.next_column(detail),
                _ => requests
                    .push(Request::Say("This run has no other column. Held-out data adds one.".into())),
            },
            _ => {}
        }
    }

    fn intercept(&mut self, event: &Event) -> bool {
        let Some(position) = click(event) else { return false };
        let Some(index) = self.areas.iter().position(|area| area.contains(position)) else { return false };
        self.focus = PANES[index];
        if self.selection.click(position, self.snapshot.runs.len()) {
            self.follow_selection();
        }
        true
    }

    fn open(&mut self, target: &Target) {
        if let Target::Session(place) | Target::SessionFolder(place) = target {
            self.monitor.include(place);
        }
        if let Target::Session(session) = target {
            // Listed at once, so that no key can meet the run that was selected before.
            let path = canonical(session);
            let status =
                Session::open(&path).map(|session| session.status()).map_err(|error| format!("{error:#}"));
            self.monitor.follow(&path);
            let runs = &mut self.snapshot.runs;
            self.selection.index = runs.iter().position(|run| run.path == path).unwrap_or_else(|| {
                runs.insert(0, Run { path, status });
                0
            });
            self.focus = Pane::Trace;
        }
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        self.announce(requests);
        if let Some(outcome) = self.action.take() {
            self.monitor.look_again();
            requests.push(outcome);
        }
        let Some(snapshot) = self.monitor.take() else { return false };
        let followed = self.monitor.followed();
        match snapshot.runs.iter().position(|run| Some(run.path.as_path()) == followed) {
            Some(index) => self.selection.index = index,
            // This snapshot was made before the run was opened.
            None if followed.is_some_and(Session::is_session) => return false,
            None => self.selection.index = 0,
        }
        self.snapshot = snapshot;
        self.follow_selection();
        self.announce(requests);
        true
    }

    fn farewell(&self) -> Option<String> {
        let running: Vec<_> =
            self.snapshot.runs.iter().filter(|run| run.state() == Some(State::Running)).collect();
        let path = shown_path(&running.first()?.path);
        let path = shlex::try_quote(&path).ok()?;
        let verb = if running.len() == 1 { "goes" } else { "go" };
        let runs = format::counted(running.len(), "run");
        Some(format!("{runs} {verb} on.\n  espalier watch {path}\n  espalier stop {path}"))
    }
}
