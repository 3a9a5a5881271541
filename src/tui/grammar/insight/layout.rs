//! All panes at once where there is room; else a row of tabs, and the focused pane below it.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect, Size};
use ratatui::text::{Line, Span};

use super::{Insight, PANES, PaneId};
use crate::tui::theme;
use crate::tui::widgets::{caption, is_small, pane, placeholder};

const ROOM_FOR_ALL: Size = Size::new(130, 38);

impl Insight {
    /// Draws at the foot of `area`, and returns the part that is left.
    pub fn draw(&mut self, frame: &mut Frame, area: Rect) -> Rect {
        self.places.clear();
        if area.width >= ROOM_FOR_ALL.width && area.height >= ROOM_FOR_ALL.height {
            return self.draw_all(frame, area);
        }
        let height = match self.focus {
            None if is_small(area) => return area,
            Some(_) if is_small(area) => area.height,
            None => u16::from(!self.trial.text().is_empty()),
            Some(_) => (area.height / 2).max(13),
        };
        let [rest, own] = Layout::vertical([Fill(1), Length(height + 1)]).areas(area);
        let [tabs, body] = Layout::vertical([Length(1), Fill(1)]).areas(own);
        self.draw_tabs(frame, tabs);
        if let Some(id) = self.focus {
            self.draw_pane(frame, body, id);
        } else if !body.is_empty() {
            self.catch_up(PaneId::Try);
            self.places.push((body, PaneId::Try));
            frame.render_widget(self.trial.in_one_line(body.width, self.stale), body);
        }
        rest
    }

    fn draw_all(&mut self, frame: &mut Frame, area: Rect) -> Rect {
        let [rest, own] = Layout::vertical([Fill(1), Length((area.height / 2).min(30) - 1)]).areas(area);
        let [left, rules, right] = Layout::horizontal([Fill(1); 3]).areas(own);
        let [trial, samples] = Layout::vertical([Length(10), Fill(1)]).areas(left);
        let [lengths, hhmm] = Layout::vertical([Length(10), Fill(1)]).areas(right);
        for (place, (id, ..)) in [trial, samples, rules, lengths, hhmm].into_iter().zip(PANES) {
            self.draw_pane(frame, place, id);
        }
        rest
    }

    fn draw_tabs(&mut self, frame: &mut Frame, area: Rect) {
        let mut line = Line::default();
        for (id, title, command) in PANES {
            let x = area.x + line.width() as u16;
            let style = if self.focus == Some(id) { theme::SELECTED } else { theme::PLAIN };
            line.push_span(Span::styled(format!(" {}", command.key()), theme::KEY.patch(style)));
            line.push_span(Span::styled(format!(" {title} "), style));
            self.places.push((Rect { x, width: area.x + line.width() as u16 - x, ..area }, id));
        }
        if self.is_focused() {
            line.extend([Span::styled("   Esc", theme::KEY), Span::raw(" back")]);
        }
        frame.render_widget(line, area);
    }

    fn draw_pane(&mut self, frame: &mut Frame, area: Rect, id: PaneId) {
        self.catch_up(id);
        self.places.push((area, id));
        let (focused, (_, title, command)) = (self.focus == Some(id), PANES[id as usize]);
        let key = if focused { String::new() } else { format!(" ({})", command.key()) };
        let stale = if self.stale && self.analysed.is_some() { " (stale)" } else { "" };
        let inside = pane(frame, area, &format!("{title}{key}{stale}"), focused);
        if self.analysed.is_none() && id != PaneId::Try {
            return placeholder(
                frame,
                inside,
                if self.stale { "Waits for a grammar without errors." } else { "" },
            );
        }
        self.pane(id).draw(frame, inside, focused);
        caption(frame, area, &self.pane(id).caption(focused));
    }
}

/// How the chosen row of a list looks: marked only where the keys would act on it.
pub fn row_style(chosen: bool, focused: bool) -> ratatui::style::Style {
    if chosen && focused { theme::SELECTED } else { theme::PLAIN }
}
