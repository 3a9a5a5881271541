//! What view 2 keeps in `workbench.toml`.

use super::pins::Pins;
use super::{PANES, RunsView};
use crate::tui::saved::{self, SavedRuns};
use crate::tui::view::{Target, View};
use crate::tui::widgets::plot::Axis;

const PANE_NAMES: [&str; 5] = ["runs", "trace", "comparison", "model", "warnings"];
const AXIS_NAMES: [&str; 2] = ["iteration", "time"];

impl RunsView {
    pub(super) fn saved(&self) -> SavedRuns {
        SavedRuns {
            selected: self.monitor.followed().map(Into::into),
            pinned: self.pins.by_name(),
            column: Some(self.trace.column.clone()).filter(|column| !column.is_empty()),
            axis: Some(AXIS_NAMES[self.trace.axis as usize].into()),
            clipped: Some(!self.trace.unclipped),
            pane: Some(PANE_NAMES[self.focus as usize].into()),
        }
    }

    pub(super) fn take_up(&mut self, saved: &SavedRuns) {
        if let Some(run) = &saved.selected {
            self.open(&Target::Session(run.clone()));
        }
        // Otherwise the pins stay: the session may have been opened to be compared with them.
        if !saved.pinned.is_empty() {
            self.pins = Pins::named(&saved.pinned);
            self.pins.paths().iter().for_each(|run| self.monitor.include(run));
            self.monitor.keep_up_with(self.pins.paths());
        }
        self.trace.column = saved.column.clone().unwrap_or_default();
        self.trace.axis =
            saved::named(&saved.axis, AXIS_NAMES, [Axis::Iteration, Axis::Time]).unwrap_or_default();
        self.trace.unclipped = saved.clipped == Some(false);
        self.focus = saved::named(&saved.pane, PANE_NAMES, PANES).unwrap_or(self.focus);
    }
}
