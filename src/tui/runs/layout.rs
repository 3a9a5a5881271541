//! Where the panes of view 2 go.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{PANES, Pane, RunsView, comparison, model_pane};
use crate::tui::widgets::is_small;

/// From this size the comparison lies under the plot. Below it, it takes the model's place.
const ROOMY: (u16, u16) = (100, 32);

impl RunsView {
    /// The warnings and the comparison come and go.
    pub(super) fn has(&self, pane: Pane) -> bool {
        match pane {
            Pane::Comparison => self.overlay().len() > 1,
            Pane::Warnings => {
                self.detail().is_some_and(|detail| !model_pane::warnings(detail, 80).is_empty())
            }
            _ => true,
        }
    }

    /// In the order of [`PANES`].
    pub(super) fn lay_out(&self, area: Rect) -> [Rect; PANES.len()] {
        if is_small(area) {
            return PANES.map(|pane| if pane == self.focus { area } else { Rect::ZERO });
        }
        let overlay = self.overlay();
        let below = overlay.len() > 1 && area.width >= ROOMY.0 && area.height >= ROOMY.1;
        let beside = overlay.len() > 1 && !below && !matches!(self.focus, Pane::Model | Pane::Warnings);
        let runs = self.snapshot.runs.len().min(usize::from(area.height / 6)) as u16 + 2;
        let framed = |rows: usize, pane, most: u16| match rows {
            0 => 0,
            _ => rows.min(if self.focus == pane { area.height / 2 } else { most }.into()) as u16 + 2,
        };
        let table = below.then(|| comparison::lines(&overlay, self.trace.column(&overlay), area.width - 4));
        let table = framed(table.map_or(0, |lines| lines.len()), Pane::Comparison, area.height / 4);
        // A comparison in a small window needs the rows, unless there is a failure to tell of.
        let warned = self.detail().filter(|detail| !beside || model_pane::has_broken_down(detail));
        let warnings = warned.map_or(0, |detail| {
            let most = area.height / 10 + model_pane::agreement(detail, area.width - 4).len() as u16;
            framed(model_pane::warnings(detail, area.width - 4).len(), Pane::Warnings, most)
        });
        let [list, middle, table, warnings] =
            Layout::vertical([Length(runs), Fill(1), Length(table), Length(warnings)]).areas(area);
        let is_focused = self.focus == if beside { Pane::Comparison } else { Pane::Model };
        let usual = area.width.saturating_sub(47).min(area.width / 2).clamp(33, 64);
        let side = Length(if is_focused { area.width / 2 } else { usual });
        let [trace, side] = Layout::horizontal([Fill(1), side]).areas(middle);
        if beside { [list, trace, side, Rect::ZERO, warnings] } else { [list, trace, table, side, warnings] }
    }
}
