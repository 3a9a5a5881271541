//! View 4: parses drawn as trees.

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;

use super::commands::{Command, ViewId};
use super::shell::Waker;
use super::view::{Requests, Target, View};
use super::widgets::pane;

pub struct TreesView;

impl TreesView {
    pub fn new(_: &Waker) -> Self {
        Self
    }
}

impl View for TreesView {
    fn id(&self) -> ViewId {
        ViewId::Trees
    }

    fn subject(&self) -> String {
        String::new()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        pane(frame, area, "Trees", false);
    }

    fn perform(&mut self, _: Command, _: &mut Requests) {}

    fn intercept(&mut self, _: &Event) -> bool {
        false
    }

    fn open(&mut self, _: &Target) {}

    fn refresh(&mut self, _: &mut Requests) -> bool {
        false
    }
}
