//! The pane of the timeline itself: shares its height among the rows, and takes the mouse.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::labels::Labels;
use super::recording::Recording;
use super::strip::Strip;
use crate::tui::widgets::format;

/// State, order, confidence and the ruler.
const BANDS: u16 = 4;

/// Further ones share the rows that the panels leave.
const MOST_CHANNELS_BEFORE_PANELS: usize = 12;

#[derive(Default)]
pub struct Chart {
    pub axis: Axis,
    /// Where the columns were last drawn, and the height of a strip of them.
    place: Rect,
    strip_height: u16,
    /// The channels on screen.
    pub first_channel: usize,
    channels: usize,
    /// Where the mouse was when it last moved the chart.
    grip: u16,
}

fn band_rows(recording: &Recording) -> u16 {
    BANDS + u16::from(recording.gold.is_some()) + u16::from(recording.words.is_some())
}

/// The height below which the chart is hard to read.
pub fn least_height(recording: &Recording) -> u16 {
    band_rows(recording) + 2 * recording.channels.len().min(MOST_CHANNELS_BEFORE_PANELS) as u16 + 2
}

impl Chart {
    pub fn new(recording: &Recording) -> Self {
        Self { axis: Axis::new(recording), ..Self::default() }
    }

    pub fn draw(
        &mut self,
        frame: &mut Frame,
        inside: Rect,
        recording: &Recording,
        labels: Option<&Labels>,
        chosen: Option<u32>,
    ) {
        let longest =
            recording.channels.iter().map(|channel| channel.name.width().max(11)).max().unwrap_or(0);
        let gutter = ((longest.min(26) as u16 + 1).min(inside.width / 5)).max(6).min(inside.width);
        let bands = band_rows(recording) + u16::from(chosen.is_some());
        let spare = inside.height.saturating_sub(bands);
        self.strip_height = if recording.words.is_some() { bands + 1 } else { inside.height.max(1) };
        self.channels = recording.channels.len().min(spare.into());
        self.first_channel = self.first_channel.min(recording.channels.len() - self.channels);
        self.place = Rect { x: inside.x + gutter, width: inside.width - gutter, ..inside };
        self.axis.lay_out(
            recording,
            self.place.width,
            ((inside.height + 1) / self.strip_height.max(2)).max(1),
        );
        for columns in self.axis.columns.chunk_by(|one, other| one.strip == other.strip) {
            let top = columns[0].strip * self.strip_height;
            let area = Rect { y: inside.y + top, height: inside.height.saturating_sub(top), ..inside };
            let (spelled, cursor) = (self.axis.is_spelled(), self.axis.cursor);
            let mut strip = Strip {
                buffer: frame.buffer_mut(),
                area,
                gutter,
                columns,
                spelled,
                cursor,
                recording,
                labels,
            };
            recording.words.iter().for_each(|words| strip.words(words));
            for (index, channel) in (0..).zip(&recording.channels[self.first_channel..][..self.channels]) {
                let count = self.channels as u16;
                strip.channel(channel, spare / count + u16::from(index < spare % count));
            }
            strip.bands(chosen);
            recording.gold.iter().for_each(|gold| strip.gold(gold));
            strip.ruler();
        }
    }

    pub fn caption(&self, recording: &Recording) -> String {
        let (shown, all) = (self.axis.shown(), recording.channels.len());
        let [first, last, total] = [shown.start + 1, shown.end, recording.series.steps()].map(format::count);
        let more = if self.channels < all {
            format!("{} of {all} channels (v), ", self.channels)
        } else {
            String::new()
        };
        format!("{more}steps {first} to {last} of {total}")
    }

    pub fn next_channels(&mut self, recording: &Recording) {
        let next = self.first_channel + self.channels;
        self.first_channel = if next < recording.channels.len() { next } else { 0 };
    }

    fn step_at(&self, position: Position) -> Option<usize> {
        let (x, y) = (position.x.checked_sub(self.place.x)?, position.y.checked_sub(self.place.y)?);
        let mut columns = self.axis.columns.iter().rev();
        columns
            .find(|column| column.strip == y / self.strip_height && column.x <= x)
            .map(|column| column.steps.start)
    }

    /// A click sets the cursor, a drag pans, and the wheel zooms.
    pub fn point(&mut self, mouse: MouseEvent, recording: &Recording) {
        let Some(step) = self.step_at(Position::new(mouse.column, mouse.row)) else { return };
        if mouse.kind == MouseEventKind::Drag(MouseButton::Left) {
            let Some(held) = self.step_at(Position::new(self.grip, mouse.row)) else { return };
            self.axis.pan(held as isize - step as isize, recording);
        } else {
            self.axis.cursor = step;
        }
        self.grip = mouse.column;
        match mouse.kind {
            MouseEventKind::ScrollUp => self.axis.zoom_in(),
            MouseEventKind::ScrollDown => self.axis.zoom_out(recording),
            _ => {}
        }
    }
}
