//! What stands under the chart: the cursor's step, and the transitions as a heat map.

use std::ops::Range;

use ratatui::text::{Line, Span};

use super::labels::{Counts, Labels, Outlook};
use super::recording::Recording;
use crate::learn::StateSummary;
use crate::tui::theme;
use crate::tui::widgets::{fit, format, states};

/// A cell is drawn with the last shade whose share it reaches.
const SHADES: [(f64, &str); 5] = [(0.0, "·"), (0.02, "░"), (0.1, "▒"), (0.3, "▓"), (0.6, "█")];
pub const LEGEND: &str = "░2 ▒10 ▓30 █60%";

pub fn place(step: usize, recording: &Recording) -> String {
    let [sequence, sequences, within] = [
        recording.series.sequence_of(step) + 1,
        recording.series.sequences().len(),
        step - recording.series.around(step).start + 1,
    ]
    .map(format::count);
    let time = recording.time(step).map(|time| format!(", time {time}")).unwrap_or_default();
    format!("Sequence {sequence} of {sequences}, step {within}{time}")
}

pub fn step(
    step: usize,
    recording: &Recording,
    labels: &Labels,
    outlook: &Outlook,
    width: u16,
) -> Vec<Line<'static>> {
    let mut first = Line::default();
    first.extend(
        recording.words.iter().map(|words| Span::styled(format!("{}  ", words.at(step)), theme::STRONG)),
    );
    let sure = labels.confidence.at(step).unwrap_or(0.0) * 100.0;
    first.extend([Span::raw("state "), states::badge(labels.state(step))]);
    first.push_span(format!(", {sure:.0}% sure, order {}", outlook.context.len()));
    let gold = recording.gold.iter().map(|gold| gold.at(step)).filter(|label| !label.is_empty());
    first.extend(gold.map(|label| Span::raw(format!(", gold {label}"))));

    let mut second = Line::raw(if outlook.context.is_empty() { "with no context " } else { "after " });
    let starts = outlook.context.contains(&None).then(|| Span::styled("the start", theme::FAINT));
    for span in starts.into_iter().chain(outlook.context.iter().flatten().map(|&state| states::badge(state)))
    {
        second.extend([span, Span::raw(" ")]);
    }
    second.push_span(format!("({}) come", format::counted(total(&outlook.next), "step")));
    for &(state, count) in outlook.next.iter().take(6) {
        let share = states::percent(count as f64 / total(&outlook.next) as f64);
        let entry = Line::from(vec![Span::raw("  "), states::badge(state), Span::raw(format!(" {share}"))]);
        if second.width() + entry.width() > width.into() {
            break;
        }
        second.extend(entry.spans);
    }
    vec![first, second]
}

fn total(counts: &Counts) -> usize {
    counts.iter().map(|&(_, count)| count).sum()
}

/// A heading, then for each state of `rows` the shares of the states that follow it.
/// If it `pans`, the chosen state's own column stays in sight; otherwise the commonest ones do.
pub fn heat_map(
    summaries: &[StateSummary],
    rows: Range<usize>,
    chosen: usize,
    pans: bool,
    width: u16,
) -> Vec<Line<'static>> {
    let (kinds, room) = (summaries.len(), usize::from(width).saturating_sub(4));
    let cell = (room / kinds.max(1)).clamp(1, 3);
    let first = if pans { (chosen + 1).saturating_sub(room.max(1)) } else { 0 };
    let columns = first as u32..kinds.min(first + room) as u32;
    let heading = |state| {
        let name = Some(states::name(state)).filter(|name| name.len() <= cell).unwrap_or("*".into());
        Span::styled(fit(&name, cell), states::ink(state))
    };
    let mut lines =
        vec![Line::from_iter([Span::raw("  → ")].into_iter().chain(columns.clone().map(heading)))];
    for from in rows {
        let (counts, name) = (&summaries[from].next, states::name(from as u32));
        let style = if from == chosen { theme::SELECTED } else { states::ink(from as u32) };
        let mut line = Line::from(vec![Span::styled(fit(&name, 3), style), Span::raw(" ")]);
        let all: f64 = counts.iter().map(|&(_, count)| f64::from(count)).sum();
        line.extend(columns.clone().map(|to| {
            let share = counts.iter().find(|found| found.0 == to).map(|found| f64::from(found.1) / all);
            let shade = share.and_then(|share| SHADES.iter().rfind(|shade| share >= shade.0));
            Span::styled(shade.map_or(" ", |shade| shade.1).repeat(cell), theme::ACCENT)
        }));
        lines.push(line);
    }
    lines
}
