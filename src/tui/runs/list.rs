//! The list of runs, and pinning them.

use std::path::PathBuf;

use ratatui::Frame;
use ratatui::layout::Rect;

use super::pins::{MOST_PINS, Pins};
use super::{Pane, RunsView};
use crate::tui::sessions::canonical;
use crate::tui::sessions::words::RunColumns;
use crate::tui::view::Request;
use crate::tui::widgets::{caption, pane};

impl RunsView {
    pub(super) fn pin_or_unpin(&mut self) -> Option<Request> {
        let run = self.snapshot.runs.get(self.selection.index)?;
        let (name, was_alone) = (run.name(), self.pins.is_empty());
        if self.pins.letter(&run.path).is_some() {
            self.pins.retain(|path| path != run.path);
        } else if run.status.is_err() {
            return Some(Request::Complain(format!(
                "{name} cannot be read, so there is nothing to compare."
            )));
        } else if self.pins.pin(&run.path).is_none() {
            return Some(Request::Complain(format!(
                "{MOST_PINS} runs are pinned already. P unpins them all."
            )));
        }
        let next = if self.snapshot.runs.len() > 1 { "↑ ↓ choose" } else { "n starts" };
        was_alone.then(|| Request::Say(format!("Pinned {name}. {next} a run to compare it with.")))
    }

    pub(super) fn pin_all(&mut self, runs: &[PathBuf]) {
        self.pins = Pins::default();
        for run in runs {
            self.monitor.include(run);
            self.pins.pin(&canonical(run));
        }
    }

    pub(super) fn draw_list(&mut self, frame: &mut Frame, area: Rect) {
        let inside = pane(frame, area, "Runs", self.focus == Pane::List);
        let runs = &self.snapshot.runs;
        let columns =
            RunColumns::new(runs, inside.width.saturating_sub(if self.pins.is_empty() { 0 } else { 3 }));
        for (index, row) in self.selection.window(inside, runs.len()).zip(inside.rows()) {
            let (run, selected) = (&runs[index], index == self.selection.index);
            let mut line = columns.row(run, selected);
            line.spans.splice(..0, self.pins.mark(&run.path, selected));
            frame.render_widget(line, row);
        }
        if self.action.is_busy() {
            caption(frame, area, "working…");
        } else {
            let pinned = (!self.pins.is_empty()).then(|| format!("* {} pinned", self.pins.paths().len()));
            let place = (runs.len() > usize::from(inside.height))
                .then(|| format!("{} of {}", self.selection.index + 1, runs.len()));
            caption(frame, area, &pinned.into_iter().chain(place).collect::<Vec<_>>().join(" · "));
        }
    }
}
