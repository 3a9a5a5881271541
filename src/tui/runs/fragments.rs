//! The commonest elementary trees of a tree insertion grammar.

use ratatui::layout::Size;
use ratatui::text::{Line, Span};

use crate::learn::Elementary;
use crate::tui::theme;
use crate::tui::widgets::wrap;

/// Auxiliary trees get half of the first page, so that both kinds are in sight. The rest of them come last.
pub fn lines(initial: &[Elementary], auxiliary: &[Elementary], size: Size) -> Vec<Line<'static>> {
    let digits = initial.iter().chain(auxiliary).map(|tree| tree.count).max().unwrap_or(0).to_string().len();
    let rows = |tree: &Elementary| {
        let count = Span::styled(format!("{:>digits$} ", tree.count), theme::ACCENT);
        wrap(count, &tree.tree, theme::PLAIN, size.width)
    };
    let heading = |kind, trees: &[Elementary]| {
        Line::styled(format!("{kind} trees{}", if trees.is_empty() { ": none" } else { "" }), theme::STRONG)
    };
    let mut lines = vec![heading("Auxiliary", auxiliary)];
    let mut rest = auxiliary.iter().map(rows).peekable();
    lines.extend(rest.next().unwrap_or_default());
    while let Some(tree) = rest.next_if(|tree| lines.len() + tree.len() <= usize::from(size.height / 2)) {
        lines.extend(tree);
    }
    lines.push(heading("Initial", initial));
    lines.extend(initial.iter().flat_map(rows));
    lines.extend(rest.peek().map(|_| heading("More auxiliary", auxiliary)));
    lines.extend(rest.flatten());
    lines
}
