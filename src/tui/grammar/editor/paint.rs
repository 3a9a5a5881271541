//! Draws the lines in sight, with numbers, colours and marks.

use std::ops::Range;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::columns::shown;
use super::{SourcePane, highlight};
use crate::diagnostic::{self, Diagnostic};
use crate::tui::grammar::problems::mark;
use crate::tui::theme;

/// Columns kept in sight on either side of the cursor.
const MARGIN: usize = 4;
/// Each costs a walk along its line, which may be very long.
const MOST_UNDERLINES: usize = 40;
const UNDERLINED: Style = theme::PLAIN.add_modifier(Modifier::UNDERLINED);

impl SourcePane {
    pub(super) fn gutter(&self) -> usize {
        self.buffer.line_count().to_string().len() + 2
    }

    pub(super) fn text_width(&self) -> usize {
        usize::from(self.area.width).saturating_sub(self.gutter())
    }

    /// `cited` are the rules that the verdict names.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        area: Rect,
        diagnostics: &[Diagnostic],
        cited: &[diagnostic::Span],
    ) {
        self.area = area;
        if area.is_empty() || self.text_width() == 0 {
            return;
        }
        let (current, x) = (self.line(), self.x());
        let window = self.window(current, x);
        let in_sight = |found: &&Diagnostic| {
            found.span.is_some_and(|span| window.contains(&span.line.saturating_sub(1)))
        };
        let in_sight: Vec<_> = diagnostics.iter().filter(in_sight).collect();
        let digits = self.gutter() - 2;
        for (index, row) in window.zip(area.rows()) {
            let here =
                || in_sight.iter().filter(|found| found.span.is_some_and(|span| span.line == index + 1));
            let cited = || cited.iter().copied().filter(|span| span.line == index + 1);
            let unflagged = Span::styled(if cited().next().is_some() { "*" } else { " " }, theme::WARNING);
            let gutter = here().map(|found| found.severity).min().map_or(unflagged, mark);
            let number = if index == current { theme::SELECTED } else { theme::FAINT };
            let mut line =
                Line::from(vec![gutter, Span::styled(format!("{:>digits$}", index + 1), number), " ".into()]);
            let flagged = here().filter_map(|found| found.span).chain(cited()).take(MOST_UNDERLINES);
            line.extend(self.paint(index, flagged.map(|span| (self.bytes_of(span), UNDERLINED)).collect()));
            frame.render_widget(line, row);
            if index == current && self.typing && !self.scrolled_away {
                frame.set_cursor_position((row.x + (self.gutter() + x - self.left) as u16, row.y));
            }
        }
    }

    /// The lines to draw, after bringing the cursor into sight.
    fn window(&mut self, line: usize, x: usize) -> Range<usize> {
        let (height, width) = (usize::from(self.area.height), self.text_width());
        if !self.scrolled_away {
            let far = line + height < self.top || line >= self.top + 2 * height;
            let near = self.top.clamp((line + 1).saturating_sub(height), line);
            self.top = if far { line.saturating_sub(height / 2) } else { near };
            let margin = MARGIN.min((width - 1) / 2);
            let least = (x + margin + 1).saturating_sub(width);
            self.left = if least == 0 { 0 } else { self.left.clamp(least, x.saturating_sub(margin)) };
        }
        let count = self.buffer.line_count();
        self.top = self.top.min(count.saturating_sub(height));
        // The nothing after the last line end is a line only to type on.
        let hidden = !self.typing && line + 1 < count && self.buffer.line(count - 1).is_empty();
        self.top..(count - usize::from(hidden)).min(self.top + height)
    }

    /// The part of a line that is in sight, with `marked` stretches of the text restyled.
    fn paint(&self, index: usize, mut marked: Vec<(Range<usize>, Style)>) -> Vec<Span<'_>> {
        let line = self.buffer.line(index);
        let text = &self.text()[line.clone()];
        let right = self.left + self.text_width();
        let fitting = |columns| {
            let (place, x) = self.buffer.reach(line.clone(), columns);
            (place - line.start, x)
        };
        let cut = fitting(right).0 < text.len();
        let ((from, mut x), (to, _)) = (fitting(self.left), fitting(right - usize::from(cut)));
        let start = line.start + from;
        if !self.sought.is_empty() {
            let found = text[from..to].match_indices(&self.sought).map(|(at, _)| start + at);
            let style =
                |at| if at == self.cursor { theme::SELECTED } else { theme::WARNING.patch(UNDERLINED) };
            marked.extend(found.map(|at| (at..at + self.sought.len(), style(at))));
        }
        marked.extend(self.selection().map(|selection| (selection, theme::SELECTED)));
        let restyled = |at: usize, style| {
            let covering = marked.iter().filter(|(range, _)| range.contains(&at));
            covering.fold(style, |style: Style, (_, mark)| style.patch(*mark))
        };
        let mut piece_end = self.buffer.piece_near(line.clone(), start, self.bare_symbols) - line.start;
        let (mut pieces, mut style) = (highlight::pieces(text, piece_end, self.bare_symbols), theme::PLAIN);
        let mut painted = Vec::new();
        for (at, grapheme) in text[from..to].grapheme_indices(true) {
            while piece_end <= from + at
                && let Some((piece, its_style)) = pieces.next()
            {
                (piece_end, style) = (piece_end + piece.len(), its_style);
            }
            let shown = shown(grapheme, x);
            let end = x + shown.width();
            let shown = if x < self.left { " ".repeat(end - self.left).into() } else { shown };
            painted.push(Span::styled(shown, restyled(start + at, style)));
            x = end;
        }
        painted.push(match cut {
            true => Span::styled("…", theme::FAINT),
            false => Span::styled(" ", restyled(line.end, theme::PLAIN)),
        });
        painted
    }
}
