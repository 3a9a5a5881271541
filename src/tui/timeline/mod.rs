//! View 3: the data of a hidden Markov model's run, with its states and orders, live.
//!
//! `feed` reads the session on a thread of its own, into a `recording` of the data and the `labels` of one
//! chain. Both are made of the summaries of `plot`, so that `chart` draws any stretch in the same time.

mod axis;
mod chart;
mod feed;
mod labels;
mod layout;
mod panels;
mod recording;
mod saving;
mod strip;

pub use feed::exists_for;

use std::path::PathBuf;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::commands::{Command, Motion, ViewId};
use super::dialogs::key_code;
use super::runs::actions;
use super::saved::{Saved, SavedTimeline};
use super::shell::{Job, Waker};

use super::view::{News, Request, Requests, Target, View};
use super::widgets::{LineInput, Selection, click, name_of, pane, placeholder, states};
use chart::Chart;
use feed::{Feed, Picture};
use labels::{Labels, Outlook};

const NO_RUN: &str = "This view shows the hidden states of the vhmm run that is selected in view 2.\n\n\
    Press 0 for the examples drive and toy, or o to open your own text or table.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pane {
    Chart,
    States,
    Transitions,
}

const PANES: [Pane; 3] = [Pane::Chart, Pane::States, Pane::Transitions];

pub struct TimelineView {
    run: Option<PathBuf>,
    /// `None` leaves the choice to the feed.
    chain: Option<usize>,
    feed: Feed,
    /// Or what to say in its place.
    picture: Result<Picture, String>,
    chart: Chart,
    /// Of the step that the cursor was last drawn at.
    outlook: Option<(usize, Outlook)>,
    /// The chosen state, in the list and in the heat map.
    state: Selection,
    row: Selection,
    focus: Pane,
    /// Where each of [`PANES`] was last drawn.
    areas: [Rect; 3],
    /// The number of a sequence, while it is typed.
    typing: Option<LineInput>,
    action: Job<Request>,
    /// Where to go when the picture comes.
    awaited: Option<SavedTimeline>,
}

impl TimelineView {
    pub fn new(waker: &Waker) -> Self {
        Self {
            run: None,
            chain: None,
            feed: Feed::new(waker),
            picture: Err(NO_RUN.into()),
            chart: Chart::default(),
            outlook: None,
            state: Selection::default(),
            row: Selection::default(),
            focus: Pane::Chart,
            areas: [Rect::ZERO; 3],
            typing: None,
            action: Job::new(waker),
            awaited: None,
        }
    }

    fn chosen_state(&self, labels: &Labels) -> u32 {
        if self.focus == Pane::Chart { labels.state(self.chart.axis.cursor) } else { self.state.index as u32 }
    }

    fn go_to_segment(&mut self, forward: bool, labels: &Labels) -> Option<Request> {
        let (state, cursor) = (self.chosen_state(labels), &mut self.chart.axis.cursor);
        let starts = labels.segments(state).iter();
        let found = if forward {
            starts.copied().find(|start| start > cursor)
        } else {
            starts.copied().rfind(|start| start < cursor)
        };
        *cursor = found.unwrap_or(*cursor);
        let side = if forward { "later" } else { "earlier" };
        found.is_none().then(|| Request::Say(format!("State {} has no {side} segment.", states::name(state))))
    }
}

impl View for TimelineView {
    fn id(&self) -> ViewId {
        ViewId::Timeline
    }

    fn subject(&self) -> String {
        self.run.as_deref().map(name_of).unwrap_or_default()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        // Only now, so that walking the list of runs reads no data.
        self.run.iter().for_each(|run| self.feed.follow(run, self.chain));
        let picture = match &self.picture {
            Ok(picture) => picture.clone(),
            Err(words) => {
                let inside = pane(frame, area, "Timeline", false);
                return placeholder(frame, inside, words);
            }
        };
        self.draw_panes(frame, area, &picture);
    }

    fn hints(&self) -> Option<Vec<(&'static str, &'static str)>> {
        self.typing.as_ref().map(|_| vec![("Enter", "go"), ("Esc", "close")])
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        let Ok(Picture { recording, labels, states, chain, chains, .. }) = self.picture.clone() else {
            return;
        };
        let axis = &mut self.chart.axis;
        match (command, labels) {
            (Command::NextPane, _) => self.focus = PANES[(self.focus as usize + 1) % PANES.len()],
            (Command::Move(motion), _)
                if self.focus != Pane::Chart && !matches!(motion, Motion::Left | Motion::Right) =>
            {
                self.state.go(motion, states.len())
            }
            (Command::Move(motion), _) => axis.go(motion, &recording),
            (Command::ZoomIn, _) => axis.zoom_in(),
            (Command::ZoomOut, _) => axis.zoom_out(&recording),
            (Command::ZoomWhole, _) => axis.fit(0..recording.series.steps()),
            (Command::ZoomSequence, _) => axis.fit(recording.series.around(axis.cursor)),
            (Command::NextSegment | Command::PreviousSegment, Some(labels)) => {
                requests.extend(self.go_to_segment(command == Command::NextSegment, &labels))
            }
            (Command::GoToSequence, _) => self.typing = Some(LineInput::default()),
            (Command::NextChannels, _) => self.chart.next_channels(&recording),
            (Command::NextChain, _) if chains == 1 => {
                requests.push(Request::Say("This run has one chain.".into()))
            }
            (Command::NextChain, _) => self.chain = Some((self.chain.unwrap_or(chain) + 1) % chains),
            (Command::StopOrResume, _) if !self.action.is_busy() => {
                let (path, name) = (self.run.clone().unwrap_or_default(), self.subject());
                self.action.request(move || actions::carry_out(actions::stop_or_resume, &path, &name));
            }
            _ => {}
        }
    }

    fn intercept(&mut self, event: &Event) -> bool {
        let Ok(Picture { recording, states, .. }) = &self.picture else { return false };
        if let Some(mut typing) = self.typing.take() {
            match (key_code(event), typing.text().trim().replace(',', "").parse::<usize>()) {
                (Some(KeyCode::Enter), Ok(number)) => self.chart.axis.start_at(
                    recording.series.sequence(number.clamp(1, recording.series.sequences().len()) - 1).start,
                ),
                (Some(KeyCode::Esc), _) => {}
                _ => {
                    typing.handle(event);
                    self.typing = Some(typing);
                }
            }
            return true;
        }
        let Some(mouse) = event.as_mouse_event() else { return false };
        let position = Position::new(mouse.column, mouse.row);
        let Some(index) = self.areas.iter().position(|area| area.contains(position)) else { return false };
        let count = states.len();
        self.focus = PANES[index];
        match (self.focus, click(event)) {
            (Pane::Chart, _) => self.chart.point(mouse, recording),
            (_, None) => return false,
            (Pane::States, _) => _ = self.state.click(position, count),
            (Pane::Transitions, _) => {
                self.row.click(position, count);
                self.state.index = self.row.index;
            }
        }
        true
    }

    fn open(&mut self, _: &Target) {}

    fn hear(&mut self, news: &News) {
        if let News::Run(path) = news {
            (self.run, self.chain, self.typing) = (Some(path.clone()), None, None);
            self.picture = Err("Reading…".into());
            self.awaited = None;
            self.feed.forget();
        }
    }

    fn save(&self, saved: &mut Saved) {
        saved.timeline = self.saved();
    }

    fn restore(&mut self, saved: &Saved, _: &mut Requests) {
        (self.chain, self.awaited) = (saved.timeline.chain, Some(saved.timeline.clone()));
        self.take_up_awaited();
    }

    fn refresh(&mut self, requests: &mut Requests) -> bool {
        requests.extend(self.action.take());
        let Some(picture) = self.feed.take() else { return false };
        if let (Err(_), Ok(picture)) = (&self.picture, &picture) {
            (self.chart, self.focus) = (Chart::new(&picture.recording), Pane::Chart);
        }
        (self.picture, self.outlook) = (picture, None);
        self.take_up_awaited();
        true
    }
}
