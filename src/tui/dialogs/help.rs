//! The keys, and the words that the views use.

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::list_motion;
use crate::tui::commands::{self, Command, TABLE, ViewId};
use crate::tui::theme;
use crate::tui::view::{Dialog, Request, Requests};
use crate::tui::widgets::{Scroll, dialog_box, fit, wrap};

const TYPING: &[(&str, &str)] = &[
    ("Shift-arrows", "select; so do a drag and Ctrl-A"),
    ("Ctrl-← Ctrl-→", "by words; Ctrl-W deletes one"),
    ("Ctrl-X Ctrl-C", "cut or copy the selection; Ctrl-X alone cuts the line"),
    ("Ctrl-V", "paste what was cut or copied"),
];

const WORDS: &[(&str, &str)] = &[
    ("sound", "every derivation ends, so the probabilities of all sentences sum to 1"),
    ("critical", "derivations end, but only just: their mean size is infinite"),
    ("unsound", "some derivations never end, and their probability is lost"),
    ("LAG", "left-acyclic grammar: it recurses only through the last symbols of rules"),
    ("HHMM", "the hierarchical hidden Markov model that equals a LAG"),
    ("sweep", "one iteration of a sampler, which redraws all that is hidden"),
    ("R-hat", "how far chains disagree; near 1 they agree"),
    ("ESS", "how many independent draws the sweeps are worth"),
    ("order", "how many earlier states a step looks back at"),
    ("NP^S", "in a derivation, an NP whose parent is an S"),
    ("@S", "in a derivation, a part of an S that was split into pairs"),
    ("lost", "a run whose process died; it resumes from its last checkpoint"),
];

pub struct Help {
    view: ViewId,
    scroll: Scroll,
}

impl Help {
    pub fn new(view: ViewId) -> Self {
        Self { view, scroll: Scroll::default() }
    }

    fn lines(&self, width: u16) -> Vec<Line<'static>> {
        let row =
            |name: &str, meaning| wrap(Span::styled(fit(name, 14), theme::KEY), meaning, theme::PLAIN, width);
        let mut sections = vec![Some(self.view), None];
        for entry in TABLE {
            if !sections.contains(&entry.view) {
                sections.push(entry.view);
            }
        }
        let mut lines = Vec::new();
        for section in sections {
            lines.push(Line::styled(section.map_or("Everywhere", ViewId::title), theme::STRONG));
            for entry in TABLE.iter().filter(|entry| entry.view == section) {
                lines.extend(row(&entry.keys.join("  "), entry.description));
            }
            if section == Some(ViewId::Grammar) {
                lines.extend([Line::default(), Line::styled("While editing", theme::STRONG)]);
                lines.extend(TYPING.iter().flat_map(|(keys, meaning)| row(keys, meaning)));
            }
            lines.push(Line::default());
        }
        lines.push(Line::styled("Words", theme::STRONG));
        lines.extend(WORDS.iter().flat_map(|(word, meaning)| row(word, meaning)));
        lines
    }
}

impl Dialog for Help {
    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        let width = area.width.min(72);
        let lines = self.lines(width.saturating_sub(4));
        let inside = dialog_box(frame, area, "Help", width, lines.len() as u16 + 2);
        self.scroll.draw(frame, inside, lines);
    }

    fn handle(&mut self, event: &Event, requests: &mut Requests) {
        let key = event.as_key_event();
        let command = key.and_then(|key| commands::for_key(&key, self.view));
        match list_motion(event).map(Command::Move).or(command) {
            Some(Command::Move(motion)) => self.scroll.go(motion),
            _ if key.is_some() => requests.push(Request::CloseDialog),
            _ => {}
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        vec![("↑↓", "scroll"), ("Esc", "close")]
    }
}
