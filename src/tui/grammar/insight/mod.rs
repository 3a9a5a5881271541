//! The panes of view 1 that explore a grammar: the try line, samples, rules, lengths and the HHMM.

mod hhmm;
mod layout;
mod lengths;
mod rules;
mod samples;

mod trial;

use std::sync::Arc;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use crate::analysis::Report;
use crate::diagnostic::Span;
use crate::grammar::Grammar;
use crate::tui::commands::{Command, Motion, ViewId};
use crate::tui::saved::{self, SavedGrammar};
use crate::tui::shell::Waker;
use crate::tui::view::{Intervals, News, Request, Requests};
use crate::tui::widgets::click;
use hhmm::HhmmPane;
use lengths::LengthsPane;
use rules::RulesPane;
use samples::SamplesPane;
use trial::TryPane;

pub struct Analysed {
    pub grammar: Arc<Grammar>,
    pub report: Report,
}

trait Pane {
    /// Starts the work for a new grammar. What is on screen stays until that is done.
    fn follow(&mut self, analysed: &Arc<Analysed>);

    /// True if there is something new to draw.
    fn refresh(&mut self) -> bool;

    fn draw(&mut self, frame: &mut Frame, inside: Rect, focused: bool);

    /// For the lower edge: the pane's keys if it is focused.
    fn caption(&self, focused: bool) -> String;

    fn go(&mut self, _motion: Motion) {}

    fn click(&mut self, _position: Position) {}
}

#[derive(Clone, Copy, PartialEq)]
enum PaneId {
    Try,
    Samples,
    Rules,
    Lengths,
    Hhmm,
}

/// In the order of [`PaneId`], with their titles and the commands that lead to them.
const PANES: [(PaneId, &str, Command); 5] = [
    (PaneId::Try, "Try", Command::Try),
    (PaneId::Samples, "Samples", Command::Samples),
    (PaneId::Rules, "Rules", Command::RuleTable),
    (PaneId::Lengths, "Lengths", Command::Lengths),
    (PaneId::Hhmm, "HHMM", Command::Hhmm),
];

/// As they are saved.
const PANE_NAMES: [&str; 5] = ["try", "samples", "rules", "lengths", "hhmm"];

pub struct Insight {
    trial: TryPane,
    samples: SamplesPane,
    rules: RulesPane,
    lengths: LengthsPane,
    hhmm: HhmmPane,
    focus: Option<PaneId>,
    /// The last grammar without errors.
    analysed: Option<Arc<Analysed>>,
    /// The panes that have not been drawn since it came, and so have done no work for it.
    behind: [bool; PANES.len()],
    stale: bool,
    /// The panes and tabs on screen.
    places: Vec<(Rect, PaneId)>,
    jump: Option<Span>,
    outbox: Requests,
}

impl Insight {
    pub fn new(waker: &Waker) -> Self {
        Self {
            trial: TryPane::new(waker),
            samples: SamplesPane::new(waker),
            rules: RulesPane::new(waker),
            lengths: LengthsPane::new(waker),
            hhmm: HhmmPane::new(waker),
            focus: None,
            analysed: None,
            behind: [false; PANES.len()],
            stale: false,
            places: Vec::new(),
            jump: None,
            outbox: Requests::new(),
        }
    }

    fn pane(&mut self, id: PaneId) -> &mut dyn Pane {
        match id {
            PaneId::Try => &mut self.trial,
            PaneId::Samples => &mut self.samples,
            PaneId::Rules => &mut self.rules,
            PaneId::Lengths => &mut self.lengths,
            PaneId::Hhmm => &mut self.hhmm,
        }
    }

    /// `None` if the text has errors, which leaves what is shown as stale.
    pub fn set_grammar(&mut self, analysed: Option<Analysed>) {
        let grammar = analysed.as_ref().map(|analysed| analysed.grammar.clone());
        self.outbox.push(Request::Announce(News::Grammar(grammar)));
        self.stale = analysed.is_none();
        if let Some(analysed) = analysed {
            (self.analysed, self.behind) = (Some(Arc::new(analysed)), [true; PANES.len()]);
        }
    }

    /// They are shown for as long as the text is the grammar that they belong to.
    pub fn set_intervals(&mut self, intervals: Option<Arc<Intervals>>) {
        self.rules.intervals = intervals;
    }

    fn catch_up(&mut self, id: PaneId) {
        if let Some(analysed) = self.analysed.clone().filter(|_| self.behind[id as usize]) {
            self.behind[id as usize] = false;
            self.pane(id).follow(&analysed);
        }
    }

    pub fn is_focused(&self) -> bool {
        self.focus.is_some()
    }

    pub fn focus_name(&self) -> Option<&'static str> {
        self.focus.map(|id| PANE_NAMES[id as usize])
    }

    pub fn tried(&self) -> &str {
        self.trial.text()
    }

    pub fn take_up(&mut self, saved: &SavedGrammar) {
        if let Some(text) = &saved.tried {
            self.trial.set_text(text);
            self.announce_tried();
        }
        self.set_focus(saved::named(&saved.pane, PANE_NAMES, PANES.map(|pane| pane.0)));
    }

    pub fn is_typing(&self) -> bool {
        self.trial.typing
    }

    fn set_focus(&mut self, focus: Option<PaneId>) {
        self.focus = focus;
        self.trial.typing = false;
    }

    /// Focuses the first pane, or the next, or none after the last.
    pub fn next_pane(&mut self) {
        self.set_focus(PANES.get(self.focus.map_or(0, |id| id as usize + 1)).map(|pane| pane.0));
    }

    /// Takes typing and clicks. A click elsewhere ends the focus.
    pub fn intercept(&mut self, event: &Event) -> bool {
        if let Some(position) = click(event) {
            self.set_focus(self.places.iter().find(|(area, _)| area.contains(position)).map(|place| place.1));
            let Some(id) = self.focus else { return false };
            self.pane(id).click(position);
            return true;
        }
        let Some(id) = self.focus else { return false };
        match event.as_key_event().map(|key| key.code) {
            Some(KeyCode::Esc) => self.set_focus(None),
            Some(KeyCode::Enter) => self.enter(id),
            Some(KeyCode::Tab | KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown) => {
                return false;
            }
            _ if self.trial.typing && !event.is_mouse() => {
                if self.trial.type_in(event) {
                    self.announce_tried();
                }
            }
            _ => return false,
        }
        true
    }

    fn enter(&mut self, id: PaneId) {
        match id {
            PaneId::Try if self.trial.text().trim().is_empty() => self.trial.typing = true,
            PaneId::Try => {
                self.trial.typing = false;
                self.announce_tried();
                self.outbox.push(Request::Perform(Command::Show(ViewId::Trees)));
            }
            PaneId::Samples => {
                let Some(sample) = self.samples.chosen() else { return };
                self.trial.set_text(sample);
                self.announce_tried();
                self.set_focus(Some(PaneId::Try));
            }
            PaneId::Rules => {
                self.jump = self.rules.chosen_span();
                self.set_focus(self.focus.filter(|_| self.jump.is_none()));
            }
            PaneId::Lengths => {}
            PaneId::Hhmm => self.hhmm.toggle(),
        }
    }

    fn announce_tried(&mut self) {
        self.outbox.push(Request::Announce(News::Tried(self.trial.text().to_owned())));
    }

    /// True if the command was for these panes. Any other command ends the focus.
    pub fn perform(&mut self, command: Command) -> bool {
        let named = PANES.iter().find(|pane| pane.2 == command).map(|pane| pane.0);
        match (command, self.focus) {
            (Command::NextPane, Some(_)) => self.next_pane(),
            (Command::Move(motion), Some(id)) => self.pane(id).go(motion),
            (Command::Samples, Some(PaneId::Samples)) => self.samples.draw_anew(),
            _ => {
                self.set_focus(named);
                self.trial.typing = named == Some(PaneId::Try);
                return named.is_some();
            }
        }
        true
    }

    /// A place in the source that the user has asked to see.
    pub fn take_jump(&mut self) -> Option<Span> {
        self.jump.take()
    }

    pub fn refresh(&mut self, requests: &mut Requests) -> bool {
        requests.append(&mut self.outbox);
        PANES.map(|(id, ..)| self.pane(id).refresh()).contains(&true)
    }
}
