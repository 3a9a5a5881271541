//! How view 4 is laid out and worded.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::parses::Parses;
use super::viewport::Viewport;
use super::{PANES, Pane, TreesView};
use crate::tui::theme;
use crate::tui::widgets::{caption, fit, format, is_small, pane, placeholder};

pub const LISTS_BESIDE_FROM: u16 = 120;
/// A frame and its padding.
const FRAME_WIDTH: usize = 4;
const FRAME_HEIGHT: usize = 2;

impl TreesView {
    pub(super) fn draw_panes(&mut self, frame: &mut Frame, area: Rect) {
        if let Some(advice) = self.advice() {
            self.areas = [Rect::ZERO; 3];
            let inside = pane(frame, area, "Trees", false);
            return placeholder(frame, inside, &advice);
        }
        self.areas = if is_small(area) {
            PANES.map(|pane| if pane == self.focus { area } else { Rect::ZERO })
        } else if area.width >= LISTS_BESIDE_FROM {
            let [lists, tree] = Layout::horizontal([Length(44), Fill(1)]).areas(area);
            let [sentences, parses] =
                Layout::vertical([Fill(1), Length(12.min(area.height / 2))]).areas(lists);
            [sentences, parses, tree]
        } else {
            let [lists, tree] = Layout::vertical([Length(area.height / 4), Fill(1)]).areas(area);
            let [sentences, parses] = Layout::horizontal([Fill(1), Length(34)]).areas(lists);
            [sentences, parses, tree]
        };
        let [sentences, parses, tree] = self.areas;
        self.sentences.draw(frame, sentences, self.focus == Pane::Sentences);
        self.draw_ranks(frame, parses);
        self.draw_trees(frame, tree);
    }

    /// What to do first, if there is nothing to draw.
    fn advice(&self) -> Option<String> {
        let step = match (&self.name, &self.grammar) {
            (None, _) => "No grammar is open. Press o to open one, or 0 for the examples.",
            (_, None) if self.broken => "The grammar has errors. Press 1 to see them.",
            (_, None) => "Reading the grammar…",
            _ if self.sentences.chosen().is_none() => "Press t to type a sentence, or o to open a corpus.",
            _ => return None,
        };
        let failure = self.sentences.failure.as_deref().unwrap_or_default();
        let sampled = if self.sampled.is_some() { " Press s for the run's sampled trees." } else { "" };
        Some(format!("The parses of a sentence are drawn here as trees.\n\n{step}{sampled}\n\n{failure}"))
    }

    fn draw_ranks(&mut self, frame: &mut Frame, area: Rect) {
        let inside = pane(frame, area, "Parses: log p, share", self.focus == Pane::Parses);
        let Some(Ok(parses)) = &self.parses else {
            return placeholder(frame, inside, if self.parsing.is_busy() { "" } else { "None." });
        };
        for (place, rank) in inside.rows().zip(self.rank.window(inside, parses.best.len())) {
            let (log, percentage) = (parses.best[rank].log_probability, parses.percentage(rank));
            let figures = format!("{:>2} {log:>8.2} {percentage:>6} ", rank + 1);
            let bar =
                format::bar(parses.share(rank), usize::from(inside.width).saturating_sub(figures.len()));
            let style = if rank == self.rank.index { theme::SELECTED } else { theme::PLAIN };
            frame.render_widget(Line::styled(figures + &bar, style), place);
        }
        caption(frame, area, &format!("{}, log p {:.2}", parses.count, parses.log_probability));
    }

    fn draw_trees(&mut self, frame: &mut Frame, area: Rect) {
        let focused = self.focus == Pane::Tree;
        let state = match (self.parsing.is_busy(), self.broken) {
            (true, _) => " (parsing…)",
            (_, true) => " (stale: the grammar has errors)",
            _ => "",
        };
        let Some(Ok(parses)) = &self.parses else {
            let inside = pane(frame, area, &format!("Tree{state}"), focused);
            let why = self.parses.as_ref().and_then(|parses| parses.as_ref().err());
            return placeholder(frame, inside, why.map_or("", String::as_str));
        };
        let rank = self.rank.index;
        let draw = |frame: &mut Frame, area: Rect, rank: usize, viewport: &mut Viewport, focused| {
            let name = if rank == 0 { "Best parse".into() } else { format!("Parse {}", rank + 1) };
            let mut title = format!("{name}: {}{state}", parses.percentage(rank));
            if let Some(cut) = &parses.best[rank].cut {
                let room = usize::from(area.width).saturating_sub(title.len() + 10);
                title = format!("{title} · {}", fit(cut, room).trim_end());
            }
            let inside = pane(frame, area, &title, focused);
            let more = viewport.draw(frame, inside, &parses.best[rank].diagram);
            let remarks = [
                parses.best[rank].differs.then(|| "underlined: not in the best parse".to_owned()),
                (!more.is_empty()).then(|| format!("more {more}{}", if focused { "" } else { " (Tab)" })),
            ];
            caption(frame, area, &remarks.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        };
        match room_for_two(parses, rank.max(1), area) {
            Some([best, other]) => {
                draw(frame, best, 0, &mut Viewport::default(), focused && rank == 0);
                draw(frame, other, rank.max(1), &mut Viewport::default(), focused && rank > 0);
            }
            None => draw(frame, area, rank, &mut self.viewport, focused),
        }
    }
}

/// Places for the best parse and another, if both fit whole.
fn room_for_two(parses: &Parses, other: usize, area: Rect) -> Option<[Rect; 2]> {
    let diagrams = [&parses.best[0].diagram, &parses.best.get(other)?.diagram];
    let splits = [Layout::horizontal([Fill(1); 2]), Layout::vertical([Fill(1); 2])];
    splits.map(|split| split.areas(area)).into_iter().find(|halves: &[Rect; 2]| {
        halves.iter().zip(diagrams).all(|(half, diagram)| {
            diagram.width() + FRAME_WIDTH <= half.width.into()
                && diagram.height() + FRAME_HEIGHT <= half.height.into()
        })
    })
}
