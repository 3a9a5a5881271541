//! A run's status in words, and as a row of a list.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Run;
use crate::session::{Reason, Role, Settings, State, Status};
use crate::tui::theme;
use crate::tui::widgets::{fit, format};

fn state_style(state: Option<State>) -> Style {
    match state {
        Some(State::Running) => theme::KEY,
        Some(State::Finished) => theme::GOOD,
        Some(State::Stopped | State::Prepared) => theme::WARNING,
        Some(State::Failed | State::Lost) | None => theme::BAD,
    }
}

/// Enough of its command line to tell a run from most others.
pub fn about(settings: &Settings) -> String {
    let first = |role| settings.inputs.iter().find(|file| file.role == role)?.origin.rsplit('/').next();
    let words: Vec<_> = [Some(settings.method.name()), first(Role::Grammar), first(Role::Data)]
        .into_iter()
        .flatten()
        .collect();
    format!("{} --seed {}", words.join(" "), settings.seed)
}

/// How fast it goes, or why it does not.
fn outlook(status: &Status) -> String {
    match (status.state, status.reason) {
        (State::Running, _) => match (status.rate, status.time_left) {
            (Some(rate), Some(left)) => {
                let pace = match rate < 1.0 {
                    true => format!("{} each", format::duration(1.0 / rate)),
                    false => format!("{}/s", format::significant(rate, 2)),
                };
                format!("{pace}, {} left", format::duration(left.as_secs_f64()))
            }
            _ => "starting".into(),
        },
        (State::Finished, Some(Reason::Converged)) => "converged".into(),
        (State::Finished, _) => "reached its limit".into(),
        (State::Failed, _) => "ended with an error".into(),
        (State::Lost, _) => "its process died".into(),
        (State::Stopped, _) => "can be resumed".into(),
        (State::Prepared, _) => "not started yet".into(),
    }
}

fn progress(status: &Status) -> String {
    match status.state {
        State::Finished => format::count(status.iteration),
        _ => format!("{}/{}", format::count(status.iteration), format::count(status.total)),
    }
}

/// Lays runs out in columns that fill `width`. Narrow panes lose the bar first, then the outlook.
pub struct RunColumns {
    name: usize,
    progress: usize,
    bar: usize,
    width: usize,
}

const LEAST_ABOUT_WIDTH: usize = 20;
const STATE_WIDTH: usize = 10;
const OUTLOOK_WIDTH: usize = 21;

impl RunColumns {
    pub fn new(runs: &[Run], width: u16) -> Self {
        let width = usize::from(width);
        let room_for = |status: &Status| match status.state {
            State::Finished => progress(status).len(),
            _ => format::count(status.total).len() * 2 + 1,
        };
        let progress =
            runs.iter().filter_map(|run| run.status.as_ref().ok()).map(room_for).max().unwrap_or(0);
        let spare = width.saturating_sub(STATE_WIDTH + progress + OUTLOOK_WIDTH + 4);
        let name = runs.iter().map(|run| run.name().width()).max().unwrap_or(0).min(spare.max(12));
        let bar = spare.saturating_sub(name + 1).min(24);
        Self { name, progress, bar: if bar < 5 { 0 } else { bar }, width }
    }

    pub fn row(&self, run: &Run, selected: bool) -> Line<'static> {
        let name = Span::styled(
            fit(&run.name(), self.name + 1),
            if selected { theme::SELECTED } else { theme::PLAIN },
        );
        let state = run.state().map_or("damaged".into(), |state| state.to_string());
        let mut row = Line::from(vec![
            name,
            Span::styled(fit(&format!(" {state}"), STATE_WIDTH), state_style(run.state())),
        ]);
        let rest = match &run.status {
            Ok(status) => {
                let style = if status.state == State::Running { theme::ACCENT } else { theme::FAINT };
                row.push_span(Span::styled(format::bar(status.progress(), self.bar), style));
                format!(" {:>1$}  {2}", progress(status), self.progress, outlook(status))
            }
            Err(problem) => problem.clone(),
        };
        let (room, needed) = (self.width.saturating_sub(row.width()), self.progress + OUTLOOK_WIDTH + 6);
        if run.status.is_ok() && room >= needed + LEAST_ABOUT_WIDTH {
            row.extend([
                Span::raw(fit(&rest, needed)),
                Span::styled(fit(&run.about, room - needed), theme::FAINT),
            ]);
        } else {
            row.push_span(fit(&rest, room));
        }
        row
    }
}
