//! Frames around panes and dialogs.

use crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Paragraph};
use unicode_width::UnicodeWidthStr;

use super::{fit, wrap};
use crate::text::visible;
use crate::tui::theme;

/// Whether a view's area is less than it has in an 80x24 window, so that it shows one pane at a time.
pub fn is_small(area: Rect) -> bool {
    area.width < 80 || area.height < 20
}

/// Draws a titled frame and returns its inside.
pub fn pane(frame: &mut Frame, area: Rect, title: &str, focused: bool) -> Rect {
    let (mark, border, heading) =
        if focused { ("▸ ", theme::ACCENT, theme::KEY) } else { ("", theme::FAINT, theme::STRONG) };
    let title = Span::styled(format!(" {mark}{} ", visible(title)), heading.remove_modifier(Modifier::DIM));
    let block = Block::bordered().border_type(BorderType::Rounded).border_style(border);
    let block = block.title(title).padding(Padding::horizontal(1));
    let inside = block.inner(area);
    frame.render_widget(block, area);
    inside
}

/// A remark at the right of a pane's lower edge.
pub fn caption(frame: &mut Frame, pane: Rect, text: &str) {
    if pane.width > 6 && pane.height > 1 && !text.is_empty() {
        let text = fit(text, text.width().min(usize::from(pane.width) - 6));
        let edge = Rect::new(pane.x + 2, pane.bottom() - 1, pane.width - 4, 1);
        frame.render_widget(Line::raw(format!(" {text} ")).right_aligned(), edge);
    }
}

/// The same, for a pane that is known by its inside.
pub fn caption_around(frame: &mut Frame, inside: Rect, text: &str) {
    if !inside.is_empty() {
        caption(frame, Rect { width: inside.width + 2, height: inside.height + 1, ..inside }, text);
    }
}

/// Draws a frame in the middle of `area` and returns its inside.
pub fn dialog_box(frame: &mut Frame, area: Rect, title: &str, width: u16, height: u16) -> Rect {
    frame.buffer_mut().set_style(area, theme::FAINT);
    let place = area.centered(Constraint::Length(width), Constraint::Length(height));
    // One more column on each side, so that no half of a wide character is left standing.
    let margin = Rect { x: place.x.saturating_sub(1), width: place.width + 2, ..place };
    // Thin strips of the view around a large box are only clutter.
    frame.render_widget(Clear, if width + 12 > area.width { area } else { margin.intersection(area) });
    pane(frame, place, title, true)
}

/// Says why an area is empty and what to do about it.
pub fn placeholder(frame: &mut Frame, area: Rect, text: &str) {
    let lines: Vec<_> =
        text.lines().flat_map(|line| wrap(Span::raw(""), line, theme::PLAIN, area.width)).collect();
    let place = area.centered_vertically(Constraint::Length(lines.len() as u16));
    frame.render_widget(Paragraph::new(lines).centered(), place);
}

pub fn click(event: &Event) -> Option<Position> {
    let mouse = event.as_mouse_event()?;
    (mouse.kind == MouseEventKind::Down(MouseButton::Left)).then(|| Position::new(mouse.column, mouse.row))
}
