//! The analysis in words.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::analysis::{Report, Soundness};
use crate::diagnostic;
use crate::grammar::Grammar;
use crate::tui::theme;
use crate::tui::widgets::{format, wrap};

const WORD_WIDTH: usize = 13;

pub struct Verdict {
    /// Soundness first.
    findings: Vec<Finding>,
    /// The rules that make it not LAG, or cubic.
    pub cited: Vec<diagnostic::Span>,
}

struct Finding {
    word: String,
    style: Style,
    explanation: String,
}

impl Finding {
    /// From "word: explanation".
    fn new(sentence: &str, style: Style) -> Self {
        let (word, explanation) = sentence.split_once(": ").unwrap_or(("", sentence));
        Self { word: word.into(), style, explanation: explanation.into() }
    }
}

impl Verdict {
    pub fn new(grammar: &Grammar, report: &Report) -> Self {
        let soundness = match report.soundness {
            Soundness::Subcritical => theme::GOOD,
            Soundness::Critical | Soundness::Undecided => theme::WARNING,
            Soundness::Unsound => theme::BAD,
        };
        let good_if = |good| if good { theme::GOOD } else { theme::WARNING };
        let mut findings = vec![Finding::new(&report.describe_soundness(grammar), soundness)];
        let plain =
            |word: &str, explanation| Finding { word: word.into(), style: theme::STRONG, explanation };
        findings.extend(report.describe_cause(grammar).map(|cause| plain("", cause)));
        findings.push(Finding::new(&report.describe_lag(grammar), good_if(report.lag_cycle.is_none())));
        findings.push(Finding::new(&report.describe_time(grammar), good_if(report.linear_time())));
        let length = report.moments.length;
        if length.mean.is_finite() && length.variance.is_finite() {
            let [mean, spread] =
                [length.mean, length.variance.max(0.0).sqrt()].map(|value| format::significant(value, 3));
            let among = if report.soundness == Soundness::Unsound { ", of those that end" } else { "" };
            findings.push(plain("length", format!("mean {mean} tokens, deviation {spread}{among}")));
        }
        let sizes = [
            format::counted(grammar.rules().len(), "rule"),
            format::counted(grammar.nonterminal_count(), "nonterminal"),
            format::counted(grammar.terminal_count(), "terminal"),
        ];
        findings
            .push(plain("size", format!("{}; start {}", sizes.join(", "), grammar.label(grammar.start()))));
        let cycle = report.lag_cycle.iter().flat_map(|cycle| &cycle.rules);
        let cited = cycle.chain(report.self_embedding.iter().flat_map(|witness| &witness.rules));
        Self { findings, cited: cited.filter_map(|&rule| grammar.rule(rule).span).collect() }
    }

    pub fn in_a_word(&self) -> &str {
        &self.findings[0].word
    }

    pub fn lines(&self, width: u16) -> Vec<Line<'static>> {
        let lines = |Finding { word, style, explanation }: &Finding| {
            wrap(Span::styled(format!("{word:WORD_WIDTH$}"), *style), explanation, theme::PLAIN, width)
        };
        self.findings.iter().flat_map(lines).collect()
    }
}
