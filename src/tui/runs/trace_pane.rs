//! The plot of one trace column, with all chains on it.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};

use crate::session::State;
use crate::tui::sessions::Detail;
use crate::tui::theme;
use crate::tui::widgets::plot::{self, Axis, Curve};
use crate::tui::widgets::{Thinned, caption, format, pane, placeholder};

#[derive(Default)]
pub struct TracePane {
    /// By name, so that it holds from run to run. One that a run lacks gives way to its first.
    column: String,
    axis: Axis,
    unclipped: bool,
}

impl TracePane {
    fn column_in(&self, detail: &Detail) -> usize {
        detail.columns.iter().position(|name| *name == self.column).unwrap_or(0)
    }

    pub fn next_column(&mut self, detail: &Detail) {
        let next = detail.columns.iter().cycle().nth(self.column_in(detail) + 1);
        self.column = next.cloned().unwrap_or_default();
    }

    pub fn switch_axis(&mut self) {
        self.axis = if self.axis == Axis::Time { Axis::Iteration } else { Axis::Time };
    }

    pub fn switch_clipping(&mut self) {
        self.unclipped ^= true;
    }

    pub fn draw(&self, frame: &mut Frame, area: Rect, detail: &Detail, focused: bool) {
        let column = self.column_in(detail);
        let name = detail.columns.get(column).map_or("log_likelihood", String::as_str);
        let by = if self.axis == Axis::Time { "time" } else { "iteration" };
        let inside = pane(frame, area, &format!("{name} by {by}"), focused);
        let curve = |(chain, series): (usize, &Vec<Thinned>)| Curve {
            label: chain.to_string(),
            samples: series.get(column).map(Thinned::samples).unwrap_or_default(),
        };
        let curves: Vec<_> = detail.series.iter().enumerate().map(curve).collect();
        if curves.iter().all(|curve| curve.samples.is_empty()) {
            let running = detail.status.state == State::Running;
            return placeholder(
                frame,
                inside,
                if running { "Waiting for the first iteration…" } else { "Nothing to plot." },
            );
        }
        let squashing = plot::squashing_start(&curves);
        let [figures, field] = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(inside);
        frame.render_widget(figures_line(&curves, detail), figures);
        plot::draw(frame, field, &curves, self.axis, if self.unclipped { 0 } else { squashing });
        match (squashing, self.unclipped) {
            (0, _) => {}
            (_, true) => caption(frame, area, "z clips the start"),
            (1, false) => caption(frame, area, "first iteration clipped; z shows all"),
            (count, false) => caption(
                frame,
                area,
                &format!("first {} iterations clipped; z shows all", format::count(count)),
            ),
        }
    }
}

/// The leading chain's value now, and how far it has come.
fn figures_line(curves: &[Curve], detail: &Detail) -> Line<'static> {
    let mut line = Line::default();
    let samples = curves.get(detail.leader).map_or(&[][..], |curve| &curve.samples);
    if let (Some(first), Some(last)) = (samples.first(), samples.last()) {
        let gain = last.value - first.value;
        let sign = if gain >= 0.0 { "+" } else { "" };
        line.push_span(Span::styled(
            format::significant(last.value, 7),
            theme::series(detail.leader).patch(theme::STRONG),
        ));
        line.push_span(format!(
            "  {sign}{} in {}",
            format::significant(gain, 4),
            format::duration(last.seconds)
        ));
    }
    let chains = detail.status.chains.len();
    if chains > 1 {
        line.push_span(format!("  chain {} leads of {chains}", detail.leader));
    }
    if chains > curves.len() {
        line.push_span(format!("; the first {} are drawn", curves.len()));
    }
    line
}
