//! The overlaid runs, with their figures and the settings in which they differ.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::caveats::{caveats, is_score};
use super::differences::differences;
use super::pins::Overlaid;
use crate::text::visible;
use crate::tui::theme;
use crate::tui::widgets::{fit, fit_ends, format, wrap};

/// A narrower pane has a card for each run.
const TABLE_FROM: u16 = 96;
const LONGEST_NAME: usize = 28;
const GAP: usize = 2;
/// Holds a flag and its value together while lines are broken.
const TIE: &str = "\u{a0}";

/// Of a run's best chain, in the plotted column.
struct Figures {
    last: String,
    highest: String,
    iterations: String,
    time: String,
}

impl Figures {
    fn of(run: &Overlaid, column: &str) -> Option<Self> {
        let samples = run.detail.leading(column)?.samples();
        let last = samples.last()?;
        let highest = samples.iter().map(|sample| sample.value).fold(last.value, f64::max);
        Some(Self {
            last: format::significant(last.value, 7),
            highest: format::significant(highest, 7),
            iterations: format::count(last.iteration),
            time: format::duration(last.seconds),
        })
    }
}

pub fn lines(runs: &[Overlaid], column: &str, width: u16) -> Vec<Line<'static>> {
    let settings = differences(&runs.iter().map(|run| run.detail).collect::<Vec<_>>());
    let warn = |text: &String| wrap(Span::styled("! ", theme::WARNING), text, theme::STRONG, width);
    let mut lines: Vec<_> = caveats(runs, column).iter().flat_map(warn).collect();
    let lay_out = if width >= TABLE_FROM { table } else { cards };
    lines.extend(lay_out(runs, column, &settings, width));
    if settings.is_empty() {
        lines.extend(wrap(Span::raw(""), "Their settings and inputs are the same.", theme::FAINT, width));
    }
    lines
}

fn highest(column: &str) -> &'static str {
    if is_score(column) { "best" } else { "highest" }
}

/// A run's own words among `settings`, on as many lines as they need.
fn words(settings: &[Vec<String>], place: usize, indent: usize, width: u16) -> Vec<Line<'static>> {
    let own = settings.iter().map(|words| &words[place]).filter(|words| !words.is_empty());
    let fits = |words: &str| words.width() + indent <= width.into();
    let tied = own.map(|words| if fits(words) { words.replace(' ', TIE) } else { words.clone() });
    let text = tied.collect::<Vec<_>>().join(" ");
    let text = if text.is_empty() && !settings.is_empty() { "(defaults)" } else { &text };
    let mut lines = wrap(Span::raw(" ".repeat(indent)), text, theme::ACCENT, width);
    for span in lines.iter_mut().flat_map(|line| &mut line.spans) {
        span.content = span.content.replace(TIE, " ").into();
    }
    lines
}

fn cards(runs: &[Overlaid], column: &str, settings: &[Vec<String>], width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (place, run) in runs.iter().enumerate() {
        let name = fit_ends(&run.detail.name(), usize::from(width).saturating_sub(2));
        lines.push(Line::from(vec![run.letter.span(), Span::styled(name, theme::STRONG)]));
        if let Some(Figures { last, highest: top, time, .. }) = Figures::of(run, column) {
            let (last, top) = (format!("last {last} at {time}"), format!("{} {top}", highest(column)));
            let together = last.len() + top.len() + 4 <= width.into();
            let rows = if together { vec![format!("{last}, {top}")] } else { vec![last, top] };
            lines.extend(rows.iter().flat_map(|row| wrap(Span::raw("  "), row, theme::PLAIN, width)));
        }
        if !settings.is_empty() {
            lines.extend(words(settings, place, 2, width));
        }
    }
    lines
}

fn table(runs: &[Overlaid], column: &str, settings: &[Vec<String>], width: u16) -> Vec<Line<'static>> {
    let heading = ["last", highest(column), "iterations", "time"].map(String::from);
    let cells = |run| match Figures::of(run, column) {
        Some(Figures { last, highest, iterations, time }) => [last, highest, iterations, time],
        None => ["-"; 4].map(String::from),
    };
    let figures: Vec<_> = runs.iter().map(cells).collect();
    let widths = [0, 1, 2, 3].map(|at| figures.iter().chain([&heading]).map(|row| row[at].len()).max());
    let names = runs.iter().map(|run| visible(&run.detail.name()).width()).max();
    let names = names.unwrap_or(0).clamp(3, LONGEST_NAME);
    let start = |name: &str, row: &[String; 4]| {
        let cell = |(text, room): (&String, Option<usize>)| format!("{text:>0$}", room.unwrap_or(0) + GAP);
        let figures: String = row.iter().zip(widths).map(cell).collect();
        fit(&fit_ends(name, names), names) + &figures + "   "
    };
    let indent = 2 + start("", &heading).len();
    let room_for = |words: &[String]| words.iter().map(|own| visible(own).width()).max().unwrap_or(0) + GAP;
    let aligned = indent + settings.iter().map(|words| room_for(words)).sum::<usize>() <= width.into();

    let title = if settings.is_empty() { "" } else { "settings that differ" };
    let mut lines = vec![Line::styled(format!("  {}{title}", start("run", &heading)), theme::FAINT)];
    for (place, (run, row)) in runs.iter().zip(&figures).enumerate() {
        let mut line = Line::from(vec![run.letter.span(), Span::raw(start(&run.detail.name(), row))]);
        if aligned {
            line.extend(
                settings.iter().map(|words| Span::styled(fit(&words[place], room_for(words)), theme::ACCENT)),
            );
            lines.push(line);
        } else {
            let mut wrapped = words(settings, place, indent, width);
            wrapped[0].spans.splice(..1, line.spans);
            lines.extend(wrapped);
        }
    }
    lines
}
