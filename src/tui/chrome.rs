//! The lines above and below the view.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph};
use unicode_width::UnicodeWidthStr;

use super::commands::{self, Command, ViewId};
use super::theme;
use super::view::View;
use super::widgets::{fit_end, wrap};

#[derive(Default)]
pub struct Header {
    tabs: Vec<(Rect, ViewId)>,
}

impl Header {
    pub fn draw(&mut self, frame: &mut Frame, area: Rect, views: &[Box<dyn View>], current: usize) {
        let mut line = Line::from(Span::styled(if area.width < 60 { "" } else { " espalier " }, theme::GOOD));
        self.tabs.clear();
        for (index, view) in views.iter().enumerate() {
            let key = Command::Show(view.id()).key();
            let tab = match area.width < 50 && index != current {
                true => format!(" {key} "),
                false => format!(" {key} {} ", view.id().title()),
            };
            let place = Rect { x: area.x + line.width() as u16, width: tab.len() as u16, ..area };
            self.tabs.push((place, view.id()));
            let style = if index == current { theme::SELECTED.patch(theme::STRONG) } else { theme::PLAIN };
            line.push_span(Span::styled(tab, style));
        }
        let room = usize::from(area.width).saturating_sub(line.width() + 3);
        if room > 8 {
            let whole = views[current].subject();
            // A list loses its last items; a path, its beginning.
            let first = whole.split(", ").next().filter(|_| whole.width() > room);
            let subject = fit_end(first.unwrap_or(&whole), room) + " ";
            frame.render_widget(Line::raw(subject).right_aligned(), area);
        }
        frame.render_widget(line, area);
    }

    pub fn view_at(&self, position: Position) -> Option<ViewId> {
        self.tabs.iter().find(|(place, _)| place.contains(position)).map(|&(_, view)| view)
    }
}

/// As many of the view's commands as fit. The palette, help and quit are the last to go.
pub fn draw_footer(frame: &mut Frame, area: Rect, view: ViewId) {
    let mut entries: Vec<_> = commands::entries_in(view).filter(|entry| !entry.hint.is_empty()).collect();
    let width = |entry: &&commands::Entry| entry.keys[0].width() + entry.hint.len() + 3;
    while entries.iter().map(width).sum::<usize>() > usize::from(area.width) + 1 {
        let last_but = |kept: &[Command]| entries.iter().rposition(|entry| !kept.contains(&entry.command));
        let kept = [Command::Help, Command::Quit, Command::Palette, Command::NextPane];
        let spare = last_but(&kept).or(last_but(&kept[..2]));
        let Some(spare) = spare else { break };
        entries.remove(spare);
    }
    draw_hints(frame, area, &entries.iter().map(|entry| (entry.keys[0], entry.hint)).collect::<Vec<_>>());
}

pub fn draw_hints(frame: &mut Frame, area: Rect, hints: &[(&str, &str)]) {
    let spans = |(key, hint): &(&str, &str)| {
        [Span::styled(format!(" {key}"), theme::KEY), Span::raw(format!(" {hint} "))]
    };
    let mut hints = hints.to_vec();
    let line = |hints: &[(&str, &str)]| Line::from_iter(hints.iter().flat_map(spans));
    // The last one is the way out.
    while hints.len() > 1 && line(&hints).width() > usize::from(area.width) + 1 {
        hints.remove(hints.len() - 2);
    }
    frame.render_widget(line(&hints), area);
}

pub struct Notice {
    pub text: String,
    pub failure: bool,
}

impl Notice {
    /// Covers as many of the last rows of `area` as it needs.
    pub fn draw(&self, frame: &mut Frame, area: Rect) {
        let lead =
            if self.failure { Span::styled(" ✗ ", theme::BAD) } else { Span::styled(" ✓ ", theme::GOOD) };
        let lines = wrap(lead, &self.text.replace('\n', " "), theme::STRONG, area.width);
        let height = (lines.len() as u16).min(area.height);
        let place = Rect { y: area.bottom() - height, height, ..area };
        frame.render_widget(Clear, place);
        frame.render_widget(Paragraph::new(lines), place);
    }
}
