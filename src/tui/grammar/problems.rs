//! Diagnostics as lines of a pane: the place, the cause and the cure.

use ratatui::text::{Line, Span};

use crate::diagnostic::{Diagnostic, Severity};
use crate::tui::theme;
use crate::tui::widgets::wrap;

pub fn mark(severity: Severity) -> Span<'static> {
    match severity {
        Severity::Error => Span::styled("✗", theme::BAD),
        Severity::Warning => Span::styled("!", theme::WARNING),
        Severity::Note => Span::styled("i", theme::KEY),
    }
}

pub fn lines(diagnostic: &Diagnostic, chosen: bool, width: u16) -> Vec<Line<'static>> {
    let mark = mark(diagnostic.severity);
    let kind = format!("{:?}", diagnostic.severity).to_lowercase();
    let place = diagnostic.span.map(|span| format!(" at line {}, column {}", span.line, span.column));
    let style = if chosen { mark.style.patch(theme::SELECTED) } else { mark.style };
    let heading = Span::styled(kind + &place.unwrap_or_default(), style);
    let mut lines = vec![Line::from(vec![mark, " ".into(), heading])];
    lines.extend(wrap(Span::raw("  "), &diagnostic.message, theme::PLAIN, width));
    if let Some(cure) = &diagnostic.cure {
        lines.extend(wrap(Span::styled("  → ", theme::ACCENT), cure, theme::ACCENT, width));
    }
    lines
}
