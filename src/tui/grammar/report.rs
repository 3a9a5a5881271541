//! The pane with the verdict and the diagnostics.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::problems;
use super::verdict::Verdict;
use crate::diagnostic::{Diagnostic, Span};
use crate::tui::theme;
use crate::tui::widgets::{Scroll, pane};

/// Diagnostics are laid out this many at a time, from the chosen one, so thousands cost nothing.
const PAGE_OF_DIAGNOSTICS: usize = 100;

/// A line, and the diagnostic that it is part of.
type Row = (Line<'static>, Option<usize>);

#[derive(Default)]
pub struct ReportPane {
    pub focused: bool,
    pub scroll: Scroll,
    diagnostics: Vec<Diagnostic>,
    chosen: Option<usize>,
    /// Of the last text that had no errors.
    verdict: Option<Verdict>,
    broken: bool,
    area: Rect,
    /// The diagnostic on each row that was last drawn.
    owners: Vec<Option<usize>>,
}

impl ReportPane {
    pub fn accept(&mut self, diagnostics: Vec<Diagnostic>, verdict: Option<Verdict>) {
        self.broken = verdict.is_none();
        self.verdict = verdict.or(self.verdict.take());
        self.diagnostics = diagnostics;
        self.chosen = None;
        self.scroll.top = 0;
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn current_verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref().filter(|_| !self.broken)
    }

    pub fn cited(&self) -> &[Span] {
        self.current_verdict().map_or(&[], |verdict| &verdict.cited)
    }

    pub fn in_a_word(&self) -> &str {
        self.current_verdict().map_or("errors", Verdict::in_a_word)
    }

    /// There must be a diagnostic. Returns its place.
    pub fn choose_next(&mut self, forwards: bool) -> Option<Span> {
        let count = self.diagnostics.len();
        self.choose(match (self.chosen, forwards) {
            (chosen, true) => chosen.map_or(0, |index| (index + 1) % count),
            (chosen, false) => (chosen.unwrap_or(0) + count - 1) % count,
        })
    }

    pub fn contains(&self, position: Position) -> bool {
        self.area.contains(position)
    }

    pub fn choose_at(&mut self, position: Position) -> Option<Span> {
        let row = usize::from(position.y.checked_sub(self.area.y + 1)?);
        self.choose((*self.owners.get(self.scroll.top + row)?)?)
    }

    fn choose(&mut self, index: usize) -> Option<Span> {
        let span = self.diagnostics.get(index)?.span;
        self.chosen = Some(index);
        self.scroll.top = 0;
        span
    }

    /// What needs the user first comes first: errors, or the diagnostic they chose, before the verdict.
    pub fn lines(&self, width: u16) -> Vec<Row> {
        let count = self.diagnostics.len();
        let mut problems = Vec::new();
        for index in (0..count).cycle().skip(self.chosen.unwrap_or(0)).take(count.min(PAGE_OF_DIAGNOSTICS)) {
            let lines = problems::lines(&self.diagnostics[index], self.chosen == Some(index), width);
            problems.extend(lines.into_iter().map(|line| (line, Some(index))));
        }
        if count > PAGE_OF_DIAGNOSTICS {
            problems.push((Line::raw(format!("and {} more; ] goes on", count - PAGE_OF_DIAGNOSTICS)), None));
        }
        let mut verdict = self.verdict.as_ref().map(|verdict| verdict.lines(width)).unwrap_or_default();
        if self.broken && !verdict.is_empty() {
            verdict = verdict.into_iter().map(|line| line.style(theme::FAINT)).collect();
            verdict.insert(0, Line::styled("stale: of the last version without errors", theme::STRONG));
        }
        let mut parts = vec![verdict.into_iter().map(|line| (line, None)).collect(), problems];
        if self.broken || self.chosen.is_some() {
            parts.reverse();
        }
        parts.retain(|part| !part.is_empty());
        parts.join(&Row::default())
    }

    pub fn draw(&mut self, frame: &mut Frame, area: Rect, rows: Vec<Row>, busy: bool) {
        let title = match (busy, &self.verdict) {
            (true, Some(_)) => "Diagnostics (stale: checking…)",
            (true, None) => "Diagnostics (checking…)",
            (false, Some(_)) if self.broken => "Diagnostics (the verdict is stale)",
            (false, _) if self.in_a_word() == "unsound" => "Diagnostics (Ctrl-R repairs the weights)",
            (false, _) => "Diagnostics",
        };
        let inside = pane(frame, area, title, self.focused);
        let (lines, owners) = rows.into_iter().unzip();
        self.scroll.draw(frame, inside, lines);
        (self.area, self.owners) = (area, owners);
    }
}
