//! Boxes that open over any view.

mod errand;
mod export;
mod extend;
mod help;
mod palette;
mod picker;

pub use errand::{Errand, path_argument};
pub use export::Export;
pub use extend::Extend;
pub use help::Help;
pub use palette::Palette;
pub use picker::{Picked, Picker};

use crossterm::event::{Event, KeyCode, MouseEventKind};

use super::commands::Motion;

/// Moves in a list while letters are taken for typing.
pub fn list_motion(event: &Event) -> Option<Motion> {
    match event {
        Event::Key(key) => match key.code {
            KeyCode::Up | KeyCode::BackTab => Some(Motion::Up),
            KeyCode::Down => Some(Motion::Down),
            KeyCode::PageUp => Some(Motion::PageUp),
            KeyCode::PageDown => Some(Motion::PageDown),
            _ => None,
        },
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollUp => Some(Motion::Up),
        Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollDown => Some(Motion::Down),
        _ => None,
    }
}

pub fn key_code(event: &Event) -> Option<KeyCode> {
    event.as_key_event().map(|key| key.code)
}
