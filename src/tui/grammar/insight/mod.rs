//! The panes of view 1 that explore a grammar: the try line, samples, rules, lengths and the HHMM.

use std::sync::Arc;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;

use crate::analysis::Report;
use crate::diagnostic::Span;
use crate::grammar::Grammar;
use crate::tui::commands::Command;
use crate::tui::shell::Waker;
use crate::tui::view::{News, Request, Requests};

pub struct Analysed {
    pub grammar: Arc<Grammar>,
    pub report: Report,
}

#[derive(Default)]
pub struct Insight {
    news: Vec<News>,
}

impl Insight {
    pub fn new(_: &Waker) -> Self {
        Self::default()
    }

    /// `None` if the text has errors, which leaves what is shown as stale.
    pub fn set_grammar(&mut self, analysed: Option<Analysed>) {
        self.news.push(News::Grammar(analysed.map(|analysed| analysed.grammar)));
    }

    /// Draws at the foot of `area`, and returns the part that is left.
    pub fn draw(&mut self, _: &mut Frame, area: Rect) -> Rect {
        area
    }

    pub fn is_focused(&self) -> bool {
        false
    }

    /// Focuses the first pane, or the next, or none after the last.
    pub fn next_pane(&mut self) {}

    /// Takes typing and clicks. A click elsewhere ends the focus.
    pub fn intercept(&mut self, _: &Event) -> bool {
        false
    }

    /// True if the command was for these panes. Any other command ends the focus.
    pub fn perform(&mut self, _: Command) -> bool {
        false
    }

    /// A place in the source that the user has asked to see.
    pub fn take_jump(&mut self) -> Option<Span> {
        None
    }

    pub fn refresh(&mut self, requests: &mut Requests) -> bool {
        requests.extend(self.news.drain(..).map(Request::Announce));
        false
    }
}
