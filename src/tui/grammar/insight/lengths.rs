//! The probability of each sentence length, as a bar chart.

use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{Analysed, Pane};
use crate::analysis::length_distribution;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::placeholder;

const BLOCKS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const SCALE_WIDTH: usize = 7;
/// In multiplications. The work is the size of the grammar times the square of the longest length.
const BUDGET: f64 = 3e8;
/// The tail beyond this share of the sentences would be too low to see.
const SHOWN: f64 = 0.99;

pub struct LengthsPane {
    job: Job<Lengths>,
    lengths: Option<Lengths>,
}

struct Lengths {
    /// From length 0.
    probabilities: Vec<f64>,
    longer: f64,
    endless: f64,
}

impl Lengths {
    fn new(Analysed { grammar, report }: &Analysed) -> Self {
        let size: usize = grammar.rules().iter().map(|rule| rule.children().count()).sum();
        let length = report.moments.length;
        let wanted = Some(length.mean + 3.0 * length.variance.abs().sqrt()).filter(|reach| reach.is_finite());
        let longest = wanted.unwrap_or(30.0).clamp(10.0, 1000.0).min((BUDGET / size.max(1) as f64).sqrt());
        let mut probabilities = length_distribution(grammar, longest.ceil() as usize);
        let ends = report.termination[grammar.start().index()];
        let mut sum = 0.0;
        let enough = probabilities.iter().position(|probability| {
            sum += probability;
            sum >= SHOWN * ends
        });
        probabilities.truncate(enough.map_or(usize::MAX, |length| length.max(8) + 1));
        Self { longer: ends - probabilities.iter().sum::<f64>(), endless: 1.0 - ends, probabilities }
    }
}

fn percentage(share: f64) -> String {
    match 100.0 * share {
        percent if percent < 0.095 => format!("{percent:.0e}%"),
        percent if percent < 9.95 => format!("{percent:.1}%"),
        percent => format!("{percent:.0}%"),
    }
}

impl LengthsPane {
    pub fn new(waker: &Waker) -> Self {
        Self { job: Job::new(waker), lengths: None }
    }
}

impl Pane for LengthsPane {
    fn follow(&mut self, analysed: &Arc<Analysed>) {
        let analysed = analysed.clone();
        self.job.request(move || Lengths::new(&analysed));
    }

    fn refresh(&mut self) -> bool {
        self.job.take().map(|lengths| self.lengths = Some(lengths)).is_some()
    }

    fn draw(&mut self, frame: &mut Frame, inside: Rect, _: bool) {
        let Some(Lengths { probabilities, .. }) = &self.lengths else { return };
        let room = usize::from(inside.width).saturating_sub(SCALE_WIDTH).max(1);
        let lengths_a_bar = probabilities.len().div_ceil(room);
        let mean = |lengths: &[f64]| lengths.iter().sum::<f64>() / lengths.len() as f64;
        let bars: Vec<_> = probabilities.chunks(lengths_a_bar).map(mean).collect();
        let top = bars.iter().copied().fold(0.0, f64::max);
        if top == 0.0 {
            let longest = probabilities.len() - 1;
            return placeholder(
                frame,
                inside,
                &format!("No sentence of up to {longest} tokens has a probability."),
            );
        }
        let (step, height) = ((room / bars.len()).min(6), usize::from(inside.height.max(2) - 1));
        let thickness = if step > 2 { step - 1 } else { step };
        let row = |level: usize| {
            let scale = match level {
                _ if level + 1 == height => format!("{:>6}┤", percentage(top)),
                0 => "     0┤".into(),
                _ => "      │".into(),
            };
            let cell = |bar: &f64| {
                let eighths = ((bar / top * (8 * height) as f64).round() as usize).saturating_sub(8 * level);
                format!("{:step$}", BLOCKS[eighths.min(8)].repeat(thickness))
            };
            Line::from(vec![
                Span::styled(scale, theme::FAINT),
                Span::styled(String::from_iter(bars.iter().map(cell)), theme::ACCENT),
            ])
        };
        let mut lines: Vec<_> = (0..height).rev().map(row).collect();
        let digits = probabilities.len().to_string().len();
        let every = [1, 2, 5].into_iter().find(|every| every * step > digits + 1).unwrap_or(10);
        let mut axis = "tokens ".to_owned();
        for bar in (0..bars.len()).step_by(every).filter(|bar| bar * step + digits <= room) {
            axis = format!("{axis:0$}{1}", SCALE_WIDTH + bar * step, bar * lengths_a_bar);
        }
        lines.push(Line::styled(axis, theme::FAINT));
        frame.render_widget(Paragraph::new(lines), inside);
    }

    fn caption(&self, _: bool) -> String {
        let Some(Lengths { probabilities, longer, endless }) = &self.lengths else {
            return "working…".into();
        };
        let rest = [(*longer, format!("over {}", probabilities.len() - 1)), (*endless, "endless".into())];
        let remarks = rest.into_iter().filter(|(share, _)| *share >= 0.001);
        remarks.map(|(share, what)| format!("{} {what}", percentage(share))).collect::<Vec<_>>().join(" · ")
    }
}
