//! The plot of one trace column: all chains of one run, or the best chain of each of several.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::differences::distinct;
use super::pins::Overlaid;
use crate::plot::Thinned;
use crate::session::State;
use crate::tui::commands::Command;
use crate::tui::sessions::Detail;
use crate::tui::theme;
use crate::tui::widgets::plot::{self, Axis, Curve};
use crate::tui::widgets::{caption, fit_ends, format, pane, placeholder};

#[derive(Default)]
pub struct TracePane {
    /// By name, so that it holds from run to run. One that no run on the plot has gives way to the first.
    pub column: String,
    pub axis: Axis,
    pub unclipped: bool,
}

fn columns<'a>(runs: &[Overlaid<'a>]) -> Vec<&'a str> {
    distinct(runs.iter().flat_map(|run| &run.detail.columns).map(String::as_str))
}

impl TracePane {
    pub fn column<'a>(&self, runs: &[Overlaid<'a>]) -> &'a str {
        columns(runs).into_iter().find(|name| *name == self.column).unwrap_or("log_likelihood")
    }

    /// `None` if there is no other.
    pub fn column_after(&self, runs: &[Overlaid]) -> Option<String> {
        let (all, shown) = (columns(runs), self.column(runs));
        let next = all[(all.iter().position(|name| *name == shown)? + 1) % all.len()];
        (next != shown).then(|| next.to_owned())
    }

    pub fn switch_axis(&mut self) {
        self.axis = if self.axis == Axis::Time { Axis::Iteration } else { Axis::Time };
    }

    pub fn switch_clipping(&mut self) {
        self.unclipped ^= true;
    }

    pub fn draw(&self, frame: &mut Frame, area: Rect, runs: &[Overlaid], focused: bool) {
        let column = self.column(runs);
        let title = format!("{column} by {}", if self.axis == Axis::Time { "time" } else { "iteration" });
        let inside = pane(frame, area, &title, focused);
        if columns(runs).len() > 1 {
            offer_columns(frame, area, &title);
        }
        let curves: Vec<_> = match runs {
            [run] => chains(run.detail, column),
            _ => runs.iter().map(|run| best_chain(run, column)).collect(),
        };
        if curves.iter().all(|curve| curve.samples.is_empty()) {
            return placeholder(frame, inside, why_empty(runs));
        }
        let squashing = plot::squashing_start(&curves);
        let [figures, field] = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(inside);
        let line = match runs {
            [run] => figures_line(&curves, run.detail, figures.width),
            _ => legend(runs, figures.width),
        };
        frame.render_widget(line, figures);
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

/// On the upper edge, since the footer of a narrow window has no room for it.
fn offer_columns(frame: &mut Frame, area: Rect, title: &str) {
    let key = Span::styled(format!(" {}", Command::NextColumn.key()), theme::KEY);
    let offer = Line::from(vec![key, Span::raw(" next ")])
        .style(theme::PLAIN.remove_modifier(Modifier::DIM))
        .right_aligned();
    if title.width() + offer.width() + 7 <= area.width.into() && area.height > 0 {
        frame.render_widget(offer, Rect { width: area.width - 2, height: 1, ..area });
    }
}

fn why_empty(runs: &[Overlaid]) -> &'static str {
    let any = |state| runs.iter().any(|run| run.detail.status.state == state);
    if any(State::Running) {
        "Waiting for the first iteration…"
    } else if any(State::Prepared) {
        "Not started yet.\n\nSpace starts it."
    } else if any(State::Failed) || any(State::Lost) {
        "It ended before its first iteration.\n\nSpace tries again."
    } else {
        "Nothing to plot."
    }
}

fn chains(detail: &Detail, column: &str) -> Vec<Curve> {
    let curve = |&chain: &usize| Curve {
        label: chain.to_string(),
        style: theme::series(chain),
        samples: detail.curve(chain, column).map(Thinned::samples).unwrap_or_default(),
    };
    detail.series.keys().map(curve).collect()
}

fn best_chain(run: &Overlaid, column: &str) -> Curve {
    let samples = run.detail.leading(column).map(Thinned::samples).unwrap_or_default();
    Curve { label: run.letter.name(), style: run.letter.style(), samples }
}

/// Empty where the names would be too short to know; the comparison has them, too.
fn legend(runs: &[Overlaid], width: u16) -> Line<'static> {
    let room = ((usize::from(width) + 2) / runs.len()).saturating_sub(4);
    let entry = |run: &Overlaid| {
        let (mut name, chains) = (run.detail.name(), run.detail.settings.chains);
        let best = format!(", best of {chains}");
        name.extend((chains > 1 && name.width() + best.len() <= room).then_some(best));
        [run.letter.span(), Span::raw(fit_ends(&name, room) + "  ")]
    };
    runs.iter().filter(|_| room >= 5).flat_map(entry).collect()
}

/// The leading chain's value now, and how far it has come.
fn figures_line(curves: &[Curve], detail: &Detail, width: u16) -> Line<'static> {
    let mut line = Line::default();
    let leading = detail.series.keys().position(|&chain| chain == detail.leader);
    let samples = leading.map_or(&[][..], |place| &curves[place].samples);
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
        line.push_span(format!("; {} are drawn", curves.len()));
    }
    // The gain gives way first.
    if line.width() > width.into() && !samples.is_empty() {
        line.spans.remove(1);
    }
    line
}
