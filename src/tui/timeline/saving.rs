//! What view 3 keeps in `workbench.toml`.

use super::{PANES, Pane, TimelineView};
use crate::tui::saved::{self, SavedTimeline};

const PANE_NAMES: [&str; 3] = ["chart", "states", "transitions"];

impl TimelineView {
    pub(super) fn saved(&self) -> SavedTimeline {
        if self.picture.is_err() {
            return self.awaited.clone().unwrap_or_default();
        }
        let (first, scale) = self.chart.axis.window();
        SavedTimeline {
            chain: self.chain,
            cursor: Some(self.chart.axis.cursor + 1),
            first_step: Some(first + 1),
            steps_per_cell: Some(scale),
            first_channel: Some(self.chart.first_channel + 1),
            state: (self.focus != Pane::Chart).then_some(self.state.index),
            pane: Some(PANE_NAMES[self.focus as usize].into()),
        }
    }

    /// Takes up what was saved, once there is a picture to check it against.
    pub(super) fn take_up_awaited(&mut self) {
        let Ok(picture) = &self.picture else { return };
        let Some(saved) = self.awaited.take() else { return };
        let recording = &picture.recording;
        let step = |number| saved::index(number).min(recording.series.steps() - 1);
        let scale = saved.steps_per_cell.unwrap_or(self.chart.axis.window().1).min(recording.series.steps());
        self.chart.axis.set_window(step(saved.first_step), scale);
        self.chart.axis.cursor = step(saved.cursor);
        self.chart.first_channel =
            saved::index(saved.first_channel).min(recording.channels.len().saturating_sub(1));
        self.chain = saved.chain.filter(|&chain| chain < picture.chains);
        self.state.index = saved.state.filter(|&state| state < picture.states.len()).unwrap_or(0);
        self.focus = saved::named(&saved.pane, PANE_NAMES, PANES).unwrap_or(Pane::Chart);
    }
}
