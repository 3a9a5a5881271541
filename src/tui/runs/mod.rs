//! View 2: the runs, and for the chosen one its trace, its model and its warnings, beside those that are pinned.

pub mod actions;
mod caveats;
mod comparison;
mod differences;
mod fragments;
mod layout;
mod list;
mod model_pane;
mod pins;
mod saving;
mod trace_pane;

use std::path::{Path, PathBuf};

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;

use super::commands::{Command, ViewId};
use super::saved::Saved;
use super::sessions::{Detail, Monitor, Run, Snapshot, canonical};
use super::shell::{Job, Waker};
use super::view::{News, Request, Requests, Target, View};
use super::widgets::{Scroll, Selection, caption, click, format, is_small, pane, placeholder, shown_path};
use crate::session::{Method, Session, State};
use pins::{Overlaid, Pins};
use trace_pane::TracePane;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pane {
    List,
    Trace,
    Comparison,
    Model,
    Warnings,
}

const PANES: [Pane; 5] = [Pane::List, Pane::Trace, Pane::Comparison, Pane::Model, Pane::Warnings];

/// What the header has room for at 80 columns.
const NARROW_SUBJECT: usize = 18;

pub struct RunsView {
    monitor: Monitor,
    snapshot: Snapshot,
    selection: Selection,
    focus: Pane,
    /// Where each of [`PANES`] was last drawn.
    areas: [Rect; PANES.len()],
    pins: Pins,
    trace: TracePane,
    comparison: Scroll,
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
            areas: Default::default(),
            pins: Pins::default(),
            comparison: Scroll::default(),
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
        self.snapshot.detail(&self.run()?.path)
    }

    /// The runs on the plot. With one, there is no comparison.
    fn overlay(&self) -> Vec<Overlaid<'_>> {
        self.detail().map(|detail| self.pins.overlay(&self.snapshot, &detail.path)).unwrap_or_default()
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
}

/// Other runs have trees of their own, or none.
fn has_best_parses(detail: &Detail) -> bool {
    matches!(detail.settings.method, Method::Em(_))
}

impl View for RunsView {
    fn id(&self) -> ViewId {
        ViewId::Runs
    }

    fn subject(&self) -> String {
        let Some(Detail { settings, .. }) = self.detail() else { return String::new() };
        // A long seed would push the method out of a narrow header. A wide list has it.
        let method = format!("train {}", settings.method.name());
        Some(format!("{method}, seed {}", settings.seed))
            .filter(|both| both.len() <= NARROW_SUBJECT)
            .unwrap_or(method)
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
        let is_read = |run: &PathBuf| self.snapshot.detail(run).is_some();
        if self.detail().is_some()
            && !self.has(self.focus)
            && (self.focus != Pane::Comparison || self.pins.paths().iter().all(is_read))
        {
            self.focus = Pane::List;
        }
        self.areas = self.lay_out(area);
        let [list, trace, compared, model, warnings] = self.areas;
        self.draw_list(frame, list);
        let run = &self.snapshot.runs[self.selection.index];
        let Some(detail) = self.snapshot.detail(&run.path) else {
            let rest = if is_small(area) { self.areas[self.focus as usize] } else { trace.union(model) };
            if rest != list {
                let inside = pane(frame, rest, &run.name(), false);
                placeholder(frame, inside, run.status.as_ref().err().map_or("Reading…", String::as_str));
            }
            return;
        };
        let overlay = self.pins.overlay(&self.snapshot, &run.path);
        self.trace.draw(frame, trace, &overlay, self.focus == Pane::Trace);
        if !compared.is_empty() {
            let inside = pane(frame, compared, "Comparison", self.focus == Pane::Comparison);
            let lines = comparison::lines(&overlay, self.trace.column(&overlay), inside.width);
            if model.is_empty() && lines.len() <= inside.height.into() {
                caption(
                    frame,
                    compared,
                    if detail.warnings.is_empty() { "Tab: model" } else { "Tab: model, warnings" },
                );
            }
            self.comparison.draw(frame, inside, lines);
        }
        // In a comparison, the other panes say which run they are of.
        let own = overlay.iter().find(|other| overlay.len() > 1 && other.detail.path == run.path);
        let titled = |title: &str| own.map_or(title.into(), |own| format!("{}: {title}", own.letter.name()));
        let inside = pane(frame, model, &titled(model_pane::title(detail)), self.focus == Pane::Model);
        self.model.draw(frame, inside, model_pane::lines(detail, inside.as_size()));
        let inside =
            pane(frame, warnings, &titled(model_pane::warnings_title(detail)), self.focus == Pane::Warnings);
        self.warnings.draw(frame, inside, model_pane::warnings(detail, inside.width));
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        match (command, self.focus) {
            (Command::NextPane, focus) => {
                self.focus = PANES
                    .into_iter()
                    .skip(focus as usize + 1)
                    .find(|&pane| self.has(pane))
                    .unwrap_or(Pane::List)
            }
            (Command::Pin, _) => requests.extend(self.pin_or_unpin()),
            (Command::UnpinAll, _) => self.pins = Pins::default(),
            (Command::Move(motion), Pane::Comparison) => self.comparison.go(motion),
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
            (Command::Show(ViewId::Trees), _) if self.detail().is_some_and(has_best_parses) => {
                self.act(actions::parse_with)
            }
            (Command::SwitchAxis, _) => self.trace.switch_axis(),
            (Command::SwitchClipping, _) => self.trace.switch_clipping(),
            (Command::NextColumn, _) => match self.trace.column_after(&self.overlay()) {
                Some(next) => self.trace.column = next,
                None => requests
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

            self.monitor.follow(&path);
            let runs = &mut self.snapshot.runs;
            self.selection.index = runs.iter().position(|run| run.path == path).unwrap_or_else(|| {
                runs.insert(0, Run::new(path.clone(), Session::open(&path)));
                0
            });
            self.focus = Pane::Trace;
        }
    }

    fn hear(&mut self, news: &News) {
        if let News::Compared(runs) = news {
            self.pin_all(runs);
        }
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        self.monitor.keep_up_with(self.pins.paths());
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
        self.pins
            .retain(|path| snapshot.runs.iter().any(|run| run.path == path) || Session::is_session(path));
        self.snapshot = snapshot;
        self.follow_selection();
        self.announce(requests);
        true
    }

    fn save(&self, saved: &mut Saved) {
        saved.runs = self.saved();
    }

    fn restore(&mut self, saved: &Saved, requests: &mut Requests) {
        self.take_up(&saved.runs);
        self.announce(requests);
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
