//! Which steps are on screen, and where: the cursor, panning and zooming.

use std::ops::Range;

use super::recording::Recording;
use crate::tui::commands::Motion;

/// The scale at which each step has as many cells as it needs.
const SPELLED: usize = 0;
/// A guess at the cells of a spelled step, for placing the cursor.
const USUAL_WIDTH: usize = 7;

/// Steps that are drawn as one.
#[derive(Clone, Debug)]
pub struct Column {
    pub steps: Range<usize>,
    /// Text goes on in further strips, as on the lines of a page.
    pub strip: u16,
    pub x: u16,
    pub width: u16,
}

#[derive(Default)]
pub struct Axis {
    pub cursor: usize,
    first: usize,
    /// Steps in a cell, or [`SPELLED`].
    scale: usize,
    /// As last laid out.
    pub columns: Vec<Column>,
    cells: usize,
}

impl Axis {
    pub fn new(recording: &Recording) -> Self {
        // A cell has two dots across.
        Self { scale: if recording.words.is_some() { SPELLED } else { 2 }, ..Self::default() }
    }

    pub fn is_spelled(&self) -> bool {
        self.scale == SPELLED
    }

    /// The first step in sight, and the scale.
    pub fn window(&self) -> (usize, usize) {
        (self.first, self.scale)
    }

    pub fn set_window(&mut self, first: usize, scale: usize) {
        (self.first, self.scale) = (first, scale);
    }

    pub fn shown(&self) -> Range<usize> {
        self.first..self.columns.last().map_or(self.first, |column| column.steps.end)
    }

    fn widest(&self, recording: &Recording) -> usize {
        recording.series.steps().div_ceil(self.cells.max(1))
    }

    fn steps_in(&self, cells: usize) -> usize {
        if self.is_spelled() { cells / USUAL_WIDTH } else { cells * self.scale }
    }

    /// Keeps the cursor in sight.
    pub fn lay_out(&mut self, recording: &Recording, width: u16, strips: u16) {
        self.cells = usize::from(width) * usize::from(strips);
        self.scale = self.scale.min(self.widest(recording));
        for first in [self.first, self.cursor.saturating_sub(self.steps_in(self.cells / 2)), self.cursor] {
            self.first = first;
            self.fill(recording, width, strips);
            if self.shown().contains(&self.cursor) {
                break;
            }
        }
    }

    fn fill(&mut self, recording: &Recording, width: u16, strips: u16) {
        let steps = recording.series.steps();
        // Columns start at multiples of the scale, so that panning does not change what they hold.
        if let Some(column) = self.first.checked_div(self.scale) {
            self.first = column.min(steps.div_ceil(self.scale).saturating_sub(self.cells)) * self.scale;
        }
        self.columns.clear();
        let (mut strip, mut x) = (0, 0);
        for start in (self.first..steps).step_by(self.scale.max(1)) {
            let steps = start..steps.min(start + self.scale.max(1));
            let needed = if self.is_spelled() { recording.width_of(start).min(width) } else { 1 };
            if self.is_spelled() && x > 0 && recording.has_border(&steps) {
                x += 2;
            }
            if x + needed > width {
                (strip, x) = (strip + 1, 0);
            }
            if strip >= strips || width == 0 {
                break;
            }
            self.columns.push(Column { steps, strip, x, width: needed });
            x += needed;
        }
    }

    /// Up and down go by sequences.
    pub fn go(&mut self, motion: Motion, recording: &Recording) {
        let (stride, page, last) =
            (self.scale.max(1), self.shown().len().max(1), recording.series.steps() - 1);
        match motion {
            Motion::Left => self.cursor = self.cursor.saturating_sub(stride),
            Motion::Right => self.cursor = last.min(self.cursor + stride),
            Motion::Up => self.cursor = recording.series.around(self.cursor.saturating_sub(1)).start,
            Motion::Down if recording.series.around(self.cursor).end > last => {}
            Motion::Down => self.cursor = recording.series.around(self.cursor).end,
            Motion::PageUp => self.pan(-(page as isize), recording),
            Motion::PageDown => self.pan(page as isize, recording),
            Motion::First => self.cursor = 0,
            Motion::Last => self.cursor = last,
        }
    }

    /// The cursor goes along.
    pub fn pan(&mut self, steps: isize, recording: &Recording) {
        let moved = |step: usize| step.saturating_add_signed(steps).min(recording.series.steps() - 1);
        (self.first, self.cursor) = (moved(self.first), moved(self.cursor));
    }

    pub fn zoom_in(&mut self) {
        self.set_scale(self.scale.next_power_of_two() / 2);
    }

    pub fn zoom_out(&mut self, recording: &Recording) {
        self.set_scale((self.scale + 1).next_power_of_two().min(self.widest(recording)));
    }

    /// The cursor stays where it is on screen.
    fn set_scale(&mut self, scale: usize) {
        let before = self.columns.partition_point(|column| column.steps.end <= self.cursor);
        let cells = if self.is_spelled() { self.cells * before / self.columns.len().max(1) } else { before };
        if scale != self.scale {
            self.scale = scale;
            self.first = self.cursor.saturating_sub(self.steps_in(cells));
        }
    }

    pub fn fit(&mut self, steps: Range<usize>) {
        // One cell is kept for a start that is not a multiple of the scale.
        let cells = self.cells.saturating_sub(usize::from(steps.start > 0)).max(1);
        self.scale = if steps.len() * USUAL_WIDTH <= cells { SPELLED } else { steps.len().div_ceil(cells) };
        self.first = steps.start;
    }

    pub fn start_at(&mut self, step: usize) {
        (self.first, self.cursor) = (step, step);
    }
}
