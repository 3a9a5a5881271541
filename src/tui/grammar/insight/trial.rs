//! The try line: what the grammar makes of a sentence, as either is typed.

use std::sync::Arc;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{Analysed, Pane};
use crate::grammar::Grammar;
use crate::text::visible;
use crate::tui::commands::Motion;
use crate::tui::sentence::{count_in_words, examine};
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::{LineInput, Scroll, fit, wrap};

const MOST_TOKENS_SHOWN: usize = 1000;

pub struct TryPane {
    pub typing: bool,
    input: LineInput,
    grammar: Option<Arc<Grammar>>,
    job: Job<Option<Answer>>,
    answer: Option<Answer>,
    scroll: Scroll,
    overflows: bool,
}

struct Answer {
    headline: String,
    style: Style,
    detail: String,
    /// In bits. Infinite for the first token that cannot follow, and not a number after it.
    surprisals: Vec<(String, f64)>,
}

fn answer(grammar: &Grammar, text: &str) -> Answer {
    let found = examine(grammar, text, |tokens, scorer| {
        let score = scorer.scores().remove(0);
        let bits = scorer.surprisals().into_iter().flatten().flatten();
        let surprisals = tokens.into_iter().zip(bits).take(MOST_TOKENS_SHOWN).collect();
        let (headline, style, detail) = match score.reason {
            Some(reason) => ("no parse".into(), theme::BAD, reason),
            None => (
                format!("log p {:.2}", score.log_probability),
                theme::GOOD,
                count_in_words(&scorer.counts()[0]),
            ),
        };
        Answer { headline, style, detail, surprisals }
    });
    found.unwrap_or_else(|detail| Answer {
        headline: "not tried".into(),
        style: theme::WARNING,
        detail,
        surprisals: Vec::new(),
    })
}

impl Answer {
    /// Tokens over their surprisals, wrapped in pairs of lines.
    fn surprisal_lines(&self, width: usize) -> Vec<Line<'static>> {
        let finite = self.surprisals.iter().map(|token| token.1).filter(|bits| bits.is_finite());
        let most = finite.fold(0.0, f64::max);
        let mut pairs: Vec<[Line; 2]> = Vec::new();
        for (token, bits) in &self.surprisals {
            let (figure, style) = match *bits {
                bits if bits.is_nan() => (String::new(), theme::FAINT),
                f64::INFINITY => ("✗".into(), theme::BAD),
                bits => {
                    (format!("{:.1}", bits.abs()), if bits == most { theme::WARNING } else { theme::PLAIN })
                }
            };
            let column = visible(token).width().max(figure.width()).min(width.saturating_sub(6));
            if pairs.last().is_none_or(|[tokens, _]| tokens.width() + column > width) {
                pairs.push(["     ", "bits "].map(|lead| Span::styled(lead, theme::FAINT).into()));
            }
            if let Some([tokens, figures]) = pairs.last_mut() {
                let colour = if bits.is_finite() { theme::TERMINAL } else { style };
                tokens.push_span(Span::styled(fit(token, column) + " ", colour));
                figures.push_span(Span::styled(fit(&figure, column) + " ", style));
            }
        }
        pairs.concat()
    }
}

impl TryPane {
    pub fn new(waker: &Waker) -> Self {
        let (input, job, scroll) = (LineInput::default(), Job::new(waker), Scroll::default());
        Self { typing: false, input, grammar: None, job, answer: None, scroll, overflows: false }
    }

    pub fn text(&self) -> &str {
        self.input.text()
    }

    pub fn set_text(&mut self, text: &str) {
        self.input = LineInput::new(text);
        self.ask();
    }

    /// True if the text changed.
    pub fn type_in(&mut self, event: &Event) -> bool {
        let changed = self.input.handle(event);
        if changed {
            self.ask();
        }
        changed
    }

    fn ask(&mut self) {
        let Some(grammar) = self.grammar.clone() else { return };
        let text = self.text().to_owned();
        self.job.request(move || (!text.trim().is_empty()).then(|| answer(&grammar, &text)));
    }

    /// For when the pane itself has no room.
    pub fn in_one_line(&self, width: u16, stale: bool) -> Line<'static> {
        let text = fit(self.text(), usize::from(width / 2));
        let mut line = Line::from(Span::styled(format!(" {}  ", text.trim_end()), theme::TERMINAL));
        if let Some(Answer { headline, style, detail, .. }) = &self.answer {
            let stale = if stale || self.job.is_busy() { "(stale) " } else { "" };
            line.push_span(Span::styled(format!("{stale}{headline}  "), *style));
            line.push_span(fit(detail, usize::from(width).saturating_sub(line.width())));
        }
        line
    }
}

impl Pane for TryPane {
    fn follow(&mut self, analysed: &Arc<Analysed>) {
        self.grammar = Some(analysed.grammar.clone());
        self.ask();
    }

    fn refresh(&mut self) -> bool {
        self.job.take().map(|answer| self.answer = answer).is_some()
    }

    fn draw(&mut self, frame: &mut Frame, inside: Rect, _: bool) {
        let [first, below] = Layout::vertical([Length(1), Fill(1)]).areas(inside);
        let [prompt, field] = Layout::horizontal([Length(2), Fill(1)]).areas(first);
        frame.render_widget(Span::styled(">", theme::KEY), prompt);
        if self.typing {
            self.input.draw(frame, field);
        } else {
            frame.render_widget(Line::raw(fit(self.text(), field.width.into())), field);
        }
        let advice = |text| wrap(Span::raw("  "), text, theme::FAINT, below.width);
        let lines = match &self.answer {
            Some(answer) => {
                let lead = Span::styled(format!("{}  ", answer.headline), answer.style);
                let mut lines = wrap(lead, &answer.detail, theme::PLAIN, below.width);
                lines.push(Line::default());
                lines.extend(answer.surprisal_lines(below.width.into()));
                lines
            }
            None if self.grammar.is_none() => advice("Waits for a grammar without errors."),
            None if self.typing => {
                advice("Type a sentence to see its probability, its parses and the surprisal of each token.")
            }
            None => advice("Press t and type a sentence, or choose one of the samples."),
        };
        self.overflows = lines.len() > below.height.into();
        self.scroll.draw(frame, below, lines);
    }

    fn caption(&self, focused: bool) -> String {
        let text = match (focused, self.typing) {
            _ if self.job.is_busy() => "working…",
            _ if self.overflows || self.answer.is_none() => "",
            (true, true) => "Enter trees · Esc leave",
            (true, false) => "Enter trees · t edit",
            (false, _) => "press 4 for trees",
        };
        text.into()
    }

    fn go(&mut self, motion: Motion) {
        self.scroll.go(motion);
    }

    fn click(&mut self, _: Position) {
        self.typing = true;
    }
}
