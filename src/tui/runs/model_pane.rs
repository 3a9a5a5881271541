//! What a run has learned so far, and what it warns of.

use ratatui::layout::Size;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::learn::{ModelView, RuleChange};
use crate::session::State;
use crate::tui::sessions::Detail;
use crate::tui::theme;
use crate::tui::widgets::{fit, format, states, wrap};

const LOST: &str = "Its process died. Space resumes it from its last checkpoint.";
/// The width of ` 0.123 ▲ 0.456`.
const FIGURES: usize = 14;

pub fn title(detail: &Detail) -> &'static str {
    match detail.model {
        Some(ModelView::Rules { .. }) => "Rules that moved most",
        Some(ModelView::States { .. }) => "States",
        Some(ModelView::Fragments { .. }) => "Commonest trees",
        None => "Model",
    }
}

pub fn lines(detail: &Detail, size: Size) -> Vec<Line<'static>> {
    let width = size.width;
    if let Some(ModelView::Fragments { initial, auxiliary }) = &detail.model {
        return super::fragments::lines(initial, auxiliary, size);
    }
    if let Some(ModelView::States { states, channels }) = &detail.model {
        let channels: Vec<_> = channels.iter().map(String::as_str).collect();
        let (heading, rows) = states::table(states, &channels, width);
        return heading.into_iter().chain(rows).collect();
    }
    let Some(ModelView::Rules { moved, unused }) = &detail.model else {
        return wrap(Span::raw(""), "It appears after the first iteration.", theme::FAINT, width);
    };
    let mut lines = Vec::new();
    if !unused.is_empty() {
        lines.extend(
            wrap(Span::styled("unused: ", theme::WARNING), &unused.join(" "), theme::PLAIN, width)
                .into_iter()
                .take(2),
        );
    }
    if moved.is_empty() {
        lines.extend(wrap(Span::raw(""), "No rule has moved.", theme::FAINT, width));
    }
    let room = usize::from(width).saturating_sub(FIGURES);
    let rule_width = moved.iter().map(|change| change.rule.width()).max().unwrap_or(0).min(room);
    let bar_width = (room - rule_width).saturating_sub(1).min(16);
    lines.extend(
        moved.iter().flat_map(|change| rows(change, rule_width, if bar_width < 4 { 0 } else { bar_width })),
    );
    lines
}

/// A rule that is too long goes on below, since rules often differ only at their ends.
fn rows(change: &RuleChange, rule_width: usize, bar_width: usize) -> Vec<Line<'static>> {
    let mut lines = wrap(Span::raw(""), &change.rule, theme::PLAIN, rule_width as u16);
    let start = lines.first().map(Line::to_string).unwrap_or_default();
    lines.iter_mut().for_each(|line| line.spans.insert(0, Span::raw("  ")));
    lines.splice(..lines.len().min(1), [first_row(&start, change, rule_width, bar_width)]);
    lines
}

fn first_row(start: &str, change: &RuleChange, rule_width: usize, bar_width: usize) -> Line<'static> {
    let (arrow, style) =
        if change.now >= change.before { (" ▲ ", theme::GOOD) } else { (" ▼ ", theme::BAD) };
    Line::from(vec![
        Span::raw(fit(start, rule_width)),
        Span::styled(format!(" {:.3}", change.before), theme::FAINT),
        Span::styled(arrow, style),
        Span::raw(format!("{:.3} ", change.now)),
        Span::styled(format::bar(change.now, bar_width).replace('·', " "), theme::ACCENT),
    ])
}

/// A sampler's figures, and what they mean.
pub fn agreement(detail: &Detail, width: u16) -> Vec<Line<'static>> {
    let Some(agreement) = &detail.agreement else { return Vec::new() };
    let style = if agreement.is_reached() { theme::GOOD } else { theme::STRONG };
    let parts = agreement
        .figures()
        .map(|text| (text, style))
        .into_iter()
        .chain([(agreement.verdict(), theme::PLAIN)]);
    parts.flat_map(|(text, style)| wrap(Span::raw(""), &text, style, width)).collect()
}

pub fn has_broken_down(detail: &Detail) -> bool {
    detail.status.message.is_some() || detail.status.state == State::Lost
}

pub fn warnings_title(detail: &Detail) -> &'static str {
    match detail.agreement {
        None => "Warnings",
        Some(_) if detail.warnings.is_empty() && !has_broken_down(detail) => "Convergence",
        Some(_) => "Convergence and warnings",
    }
}

/// Whether its chains agree, why the run failed, if it did, and then its warnings.
pub fn warnings(detail: &Detail, width: u16) -> Vec<Line<'static>> {
    let lost = (detail.status.state == State::Lost).then_some(LOST);
    let failure = detail
        .status
        .message
        .as_deref()
        .or(lost)
        .into_iter()
        .map(|text| (Span::styled("✗ ", theme::BAD), text));
    let warnings = detail.warnings.iter().map(|text| (Span::styled("! ", theme::WARNING), text.as_str()));
    let mut lines = agreement(detail, width);
    lines.extend(failure.chain(warnings).flat_map(|(mark, text)| wrap(mark, text, theme::PLAIN, width)));
    lines
}

#[cfg(test)]
mod tests {
    use super::{RuleChange, rows};

    #[test]
    fn a_long_rule_is_shown_whole() {
        let change = RuleChange { rule: "Vowels -> Vowel Vowels".into(), before: 0.5, now: 0.25 };
        let shown = |width| {
            rows(&change, width, 0)
                .iter()
                .map(|line| line.to_string().trim_end().to_owned())
                .collect::<Vec<_>>()
        };
        assert_eq!(shown(22), ["Vowels -> Vowel Vowels 0.500 ▼ 0.250"]);
        assert_eq!(shown(16), ["Vowels -> Vowel  0.500 ▼ 0.250", "  Vowels"]);
    }
}
