//! Parts that any view may use.

pub mod format;
mod line_input;
mod pane;
pub mod plot;
mod scroll;
pub mod states;
mod text;

pub use line_input::LineInput;
pub use pane::{caption, caption_around, click, dialog_box, is_small, pane, placeholder};
pub use scroll::{Scroll, Selection};
pub use text::{fit, fit_end, fit_ends, name_of, shown_path, typed_path, wrap};
