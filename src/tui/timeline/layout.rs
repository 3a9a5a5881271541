//! How the panes of view 3 are placed and filled.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Span;
use ratatui::widgets::Paragraph;

use super::feed::Picture;
use super::{Pane, TimelineView, chart, panels};
use crate::tui::theme;
use crate::tui::widgets::{caption, dialog_box, is_small, pane, placeholder, states};

const STEP_HEIGHT: u16 = 4;
const LEAST_PANEL_HEIGHT: u16 = 7;

impl TimelineView {
    pub(super) fn draw_panes(&mut self, frame: &mut Frame, area: Rect, picture: &Picture) {
        let [chart, step, list, map] = self.lay_out(area, picture);
        self.areas = [chart, list, map];
        let (recording, labels) = (&picture.recording, picture.labels.as_deref());
        let chosen = labels.map(|labels| self.chosen_state(labels));
        if self.focus == Pane::Chart {
            // The lists go back to the commonest states whenever the cursor lets them.
            (self.state, self.row) = Default::default();
        }
        self.state.index = chosen.unwrap_or(0) as usize;
        let inside = pane(frame, chart, &picture.title, self.focus == Pane::Chart);
        if !inside.is_empty() {
            self.chart.draw(frame, inside, recording, labels, chosen.filter(|_| self.focus != Pane::Chart));
            caption(frame, chart, &self.chart.caption(recording));
        }
        self.draw_step(frame, step, picture);
        self.draw_panels(frame, [list, map], picture);
        if let Some(typing) = &self.typing {
            let title = format!("Sequence, 1 to {}", recording.series.sequences().len());
            let inside = dialog_box(frame, area, &title, 32, 3);
            typing.draw(frame, inside);
        }
    }

    /// The chart, the step, the states and the transitions. Without room for all, the panels open by Tab.
    fn lay_out(&self, area: Rect, picture: &Picture) -> [Rect; 4] {
        if is_small(area) && self.focus != Pane::Chart {
            let only = |pane| if pane == self.focus { area } else { Rect::ZERO };
            return [Rect::ZERO, Rect::ZERO, only(Pane::States), only(Pane::Transitions)];
        }
        let kinds = picture.states.len().min(200) as u16;
        let spare = area.height.saturating_sub(chart::least_height(&picture.recording) + STEP_HEIGHT);
        // The height does not follow the number of states, which changes all the time.
        let panels = match (self.focus, spare < LEAST_PANEL_HEIGHT) {
            (Pane::Chart, true) => 0,
            (Pane::Chart, false) => spare.min((area.height * 3 / 10).max(9)),
            _ => area.height * 9 / 20,
        };
        let step = if area.height < 14 || (panels > spare && area.height < 30) { 0 } else { STEP_HEIGHT };
        let rows = [Constraint::Fill(1), Constraint::Length(step), Constraint::Length(panels)];
        let [chart, step, panels] = Layout::vertical(rows).areas(area);
        let map = match self.focus {
            Pane::Transitions => (kinds * 3 + 8).max(area.width / 3).min(area.width * 3 / 4),
            _ => area.width / 3,
        };
        let [states, map] = Layout::horizontal([Constraint::Fill(1), Constraint::Length(map)]).areas(panels);
        [chart, step, states, map]
    }

    fn draw_step(&mut self, frame: &mut Frame, area: Rect, picture: &Picture) {
        let (step, recording) = (self.chart.axis.cursor, &picture.recording);
        let inside = pane(frame, area, &panels::place(step, recording), false);
        let Some(labels) = &picture.labels else {
            return placeholder(frame, inside, "The states appear after the first sweep.");
        };
        self.outlook.take_if(|(known, _)| *known != step);
        let (_, outlook) = self.outlook.get_or_insert_with(|| (step, labels.outlook(step, recording)));
        frame.render_widget(
            Paragraph::new(panels::step(step, recording, labels, outlook, inside.width)),
            inside,
        );
        caption(frame, area, &picture.scores);
    }

    fn draw_panels(&mut self, frame: &mut Frame, [list, map]: [Rect; 2], picture: &Picture) {
        let count = picture.states.len();
        let inside = pane(frame, list, "States", self.focus == Pane::States);
        let channels: Vec<_> =
            picture.recording.channels.iter().map(|channel| channel.name.as_str()).collect();
        let (heading, rows) = states::table(&picture.states, &channels, inside.width);
        let [top, inside] =
            Layout::vertical([Constraint::Length(heading.is_some().into()), Constraint::Fill(1)])
                .areas(inside);
        frame.render_widget(heading.unwrap_or_default(), top);
        for (index, place) in self.state.window(inside, count).zip(inside.rows()) {
            let mut line = rows[index].clone();
            if index == self.state.index {
                line.spans[0] = Span::styled(format!("{index:>2}▸"), theme::KEY);
                line.style = theme::STRONG;
            }
            frame.render_widget(line, place);
        }
        if count > inside.height.into() {
            caption(frame, list, &format!("{} of {count}", self.state.index + 1));
        }
        let inside = pane(frame, map, "Transitions", self.focus == Pane::Transitions);
        self.row.index = self.state.index;
        let rows = self
            .row
            .window(Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside }, count);
        frame.render_widget(
            Paragraph::new(panels::heat_map(
                &picture.states,
                rows,
                self.row.index,
                self.focus == Pane::Transitions,
                inside.width,
            )),
            inside,
        );
        caption(frame, map, panels::LEGEND);
    }
}
