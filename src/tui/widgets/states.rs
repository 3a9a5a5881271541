//! Hidden states, named and coloured alike in every view.

use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{fit, fit_ends, format};
use crate::learn::Portrait;
use crate::learn::StateSummary;
use crate::tui::theme;

/// The width of `12  M  4.5% `.
const LEAD: usize = 12;

/// A letter while they last, and then the number that `export states` gives it.
pub fn name(state: u32) -> String {
    ('A'..='Z').chain('a'..='z').nth(state as usize).map_or_else(|| state.to_string(), String::from)
}

fn colour(state: u32) -> Color {
    use Color::*;
    let colours =
        [Cyan, Magenta, Green, Yellow, Blue, Red, LightGreen, LightMagenta, LightCyan, LightRed, LightBlue];
    colours[state as usize % colours.len()]
}

pub fn ink(state: u32) -> Style {
    theme::PLAIN.fg(colour(state))
}

pub fn paint(state: u32) -> Style {
    // Blue is too dark for black letters in most palettes.
    let letters = if colour(state) == Color::Blue { Color::White } else { Color::Black };
    theme::PLAIN.fg(letters).bg(colour(state))
}

pub fn badge(state: u32) -> Span<'static> {
    Span::styled(name(state), paint(state))
}

pub fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.0995), share * 100.0)
}

/// A row for each state, with its number, name, size, and commonest words or channel means.
/// The means have a heading above them.
pub fn table(
    states: &[StateSummary],
    channels: &[&str],
    width: u16,
) -> (Option<Line<'static>>, Vec<Line<'static>>) {
    let room = usize::from(width).saturating_sub(LEAD);
    let widest = channels.iter().map(|name| name.width() + 1).max().unwrap_or(0).max(9);
    // If not all fit, those that do have names that can be read.
    let cell = Some(room / channels.len().max(1))
        .filter(|&cell| cell >= 6)
        .unwrap_or(14.min(room).max(6))
        .min(widest);
    let right = |text: String| format!("{}{text}", " ".repeat(cell.saturating_sub(text.width()).max(1)));
    let names = channels.iter().take(room / cell).map(|name| right(fit_ends(name, cell - 1)));
    let heading = Line::styled(" ".repeat(LEAD) + &names.collect::<String>(), theme::STRONG);
    let steps: f64 = states.iter().map(|state| f64::from(state.size)).sum();
    let resolutions: Vec<_> =
        (0..channels.len().min(room / cell)).map(|channel| resolution(states, channel)).collect();
    let row = |(number, state): (u32, &StateSummary)| {
        let portrait = match &state.portrait {
            Portrait::Words(words) => {
                let named = |(word, share): &(String, f64)| match words.len() <= 5 {
                    true => format!("{word} ({})", percent(*share)),
                    false => word.clone(),
                };
                words.iter().map(named).collect::<Vec<_>>().join(" ")
            }
            Portrait::Channels { means, .. } => means
                .iter()
                .zip(&resolutions)
                .map(|(&mean, &step)| right(short(mean, step, cell - 1)))
                .collect(),
        };
        Line::from(vec![
            Span::styled(format!("{number:>2} "), theme::FAINT),
            Span::styled(format!("{:^3}", name(number)), paint(number)),
            Span::raw(format!("{:>5} ", percent(f64::from(state.size) / steps))),
            Span::raw(fit(&portrait, room)),
        ])
    };
    ((!channels.is_empty()).then_some(heading), (0..).zip(states).map(row).collect())
}

/// A hundredth of how far the states' means lie apart.
fn resolution(states: &[StateSummary], channel: usize) -> f64 {
    let means = states.iter().filter_map(|state| match &state.portrait {
        Portrait::Channels { means, .. } => means.get(channel).copied(),
        Portrait::Words(_) => None,
    });
    let spread = means.clone().fold(f64::NAN, f64::max) - means.fold(f64::NAN, f64::min);
    if spread > 0.0 { spread / 100.0 } else { 0.01 }
}

fn short(value: f64, step: f64, width: usize) -> String {
    // Neither `-0.0` nor an exponent for what rounds to nothing.
    let value = if value.abs() < step / 2.0 { 0.0 } else { value };
    let forms = [format::to_resolution(value, step), format::to_resolution(value, step * 10.0)];
    forms.into_iter().find(|form| form.len() <= width).unwrap_or_else(|| format!("{value:.0e}"))
}
