//! The grammar's text, with line numbers, colours and marks.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::highlight;
use super::problems::mark;
use crate::diagnostic::{self, Diagnostic};
use crate::text::visible;
use crate::tui::commands::Motion;
use crate::tui::theme;
use crate::tui::widgets::Selection;

const SIDEWAYS_STEP: usize = 8;

#[derive(Default)]
pub struct SourcePane {
    lines: Vec<String>,
    line: Selection,
    /// Columns scrolled off to the left.
    left: usize,
    /// Columns there were for text when it was last drawn.
    width: usize,
}

impl SourcePane {
    /// Keeps the place, as far as the new text has it.
    pub fn set_text(&mut self, text: &str) {
        self.lines = text.lines().map(str::to_owned).collect();
    }

    pub fn place(&self) -> String {
        format!("line {} of {}", (self.line.index + 1).min(self.lines.len()), self.lines.len())
    }

    pub fn go(&mut self, motion: Motion) {
        match motion {
            Motion::Left => self.left = self.left.saturating_sub(SIDEWAYS_STEP),
            Motion::Right => {
                let widest = self.lines.iter().map(|line| line.width()).max().unwrap_or(0);
                self.left = (self.left + SIDEWAYS_STEP).min((widest + 1).saturating_sub(self.width));
            }
            _ => self.line.go(motion, self.lines.len()),
        }
    }

    pub fn go_to(&mut self, span: diagnostic::Span) {
        self.line.index = span.line.saturating_sub(1);
        let line = self.lines.get(self.line.index).map_or("", String::as_str);
        let column = line.chars().take(span.column).collect::<String>().width();
        self.left =
            if column + SIDEWAYS_STEP < self.width { 0 } else { column.saturating_sub(self.width / 2) };
    }

    pub fn click(&mut self, position: Position) -> bool {
        self.line.click(position, self.lines.len())
    }

    /// `cited` are the rules that the verdict names.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        area: Rect,
        diagnostics: &[Diagnostic],
        cited: &[diagnostic::Span],
    ) {
        let digits = self.lines.len().to_string().len();
        self.width = usize::from(area.width).saturating_sub(digits + 2);
        let window = self.line.window(area, self.lines.len());
        let in_sight = |found: &&Diagnostic| {
            found.span.is_some_and(|span| window.contains(&span.line.saturating_sub(1)))
        };
        let in_sight: Vec<_> = diagnostics.iter().filter(in_sight).collect();
        for (index, row) in window.zip(area.rows()) {
            let here =
                || in_sight.iter().filter(|found| found.span.is_some_and(|span| span.line == index + 1));
            let cited = || cited.iter().copied().filter(|span| span.line == index + 1);
            let unflagged = Span::styled(if cited().next().is_some() { "*" } else { " " }, theme::WARNING);
            let gutter = here().map(|found| found.severity).min().map_or(unflagged, mark);
            let number = if index == self.line.index { theme::SELECTED } else { theme::FAINT };
            let mut line =
                Line::from(vec![gutter, Span::styled(format!("{:>digits$}", index + 1), number), " ".into()]);
            let spans: Vec<_> = here().filter_map(|found| found.span).chain(cited()).collect();
            line.extend(self.paint(&self.lines[index], &spans));
            frame.render_widget(line, row);
        }
    }

    /// The part of a line that is in sight, with `flagged` stretches underlined.
    fn paint(&self, text: &str, flagged: &[diagnostic::Span]) -> Vec<Span<'static>> {
        let mut painted: Vec<(usize, Span)> = Vec::new();
        let (mut column, mut x) = (1, 0);
        for (piece, style) in highlight::pieces(text) {
            for grapheme in piece.graphemes(true) {
                let shown =
                    if grapheme == "\t" { " ".repeat(4 - x % 4) } else { visible(grapheme).into_owned() };
                let covers = |span: &diagnostic::Span| {
                    (span.column..span.column + span.length.max(1)).contains(&column)
                };
                let style: Style =
                    if flagged.iter().any(covers) { style.add_modifier(Modifier::UNDERLINED) } else { style };
                let end = x + shown.width();
                if end > self.left + self.width {
                    painted.retain(|&(end, _)| end < self.left + self.width);
                    painted.push((end, Span::styled("…", theme::FAINT)));
                    return painted.into_iter().map(|(_, span)| span).collect();
                } else if x >= self.left {
                    painted.push((end, Span::styled(shown, style)));
                } else if end > self.left {
                    painted.push((end, Span::raw(" ".repeat(end - self.left))));
                }
                column += grapheme.chars().count();
                x = end;
            }
        }
        painted.into_iter().map(|(_, span)| span).collect()
    }
}
