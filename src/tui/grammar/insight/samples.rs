//! Sentences drawn from the grammar. The seed outlasts edits, so a small edit changes few of them.

use std::sync::Arc;

use rand::SeedableRng;
use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::layout::row_style;
use super::{Analysed, Pane};
use crate::grammar::{Generator, Grammar};
use crate::stats::Random;
use crate::tui::commands::Motion;
use crate::tui::sentence::spells;
use crate::tui::shell::{Job, Waker};
use crate::tui::widgets::{Selection, fit, placeholder};

const DRAWS: u64 = 30;
/// For each sample. A draw that outgrows [`LONGEST`] is given up.
const ATTEMPTS: usize = 10;
const LONGEST: usize = 200;

pub struct SamplesPane {
    grammar: Option<Arc<Grammar>>,
    seed: u64,
    job: Job<Samples>,
    samples: Option<Samples>,
    selection: Selection,
}

struct Samples {
    sentences: Vec<String>,
    given_up: usize,
}

fn sample(grammar: &Grammar, seed: u64) -> Samples {
    let (generator, space) = (Generator::new(grammar), if spells(grammar) { "" } else { " " });
    let mut samples = Samples { sentences: Vec::new(), given_up: 0 };
    for stream in 0..DRAWS {
        let mut random = Random::seed_from_u64(seed);
        random.set_stream(stream);
        for _ in 0..ATTEMPTS {
            if let Some(rules) = generator.draw(&mut random, LONGEST) {
                samples.sentences.push(generator.tokens(&rules).join(space));
                break;
            }
            samples.given_up += 1;
        }
    }
    samples
}

impl SamplesPane {
    pub fn new(waker: &Waker) -> Self {
        Self { grammar: None, seed: 0, job: Job::new(waker), samples: None, selection: Selection::default() }
    }

    pub fn draw_anew(&mut self) {
        self.seed += 1;
        self.ask();
    }

    fn ask(&mut self) {
        let (Some(grammar), seed) = (self.grammar.clone(), self.seed) else { return };
        self.job.request(move || sample(&grammar, seed));
    }

    fn sentences(&self) -> &[String] {
        self.samples.as_ref().map_or(&[], |samples| &samples.sentences)
    }

    pub fn chosen(&self) -> Option<&str> {
        self.sentences().get(self.selection.index).map(String::as_str)
    }
}

impl Pane for SamplesPane {
    fn follow(&mut self, analysed: &Arc<Analysed>) {
        self.grammar = Some(analysed.grammar.clone());
        self.ask();
    }

    fn refresh(&mut self) -> bool {
        self.job.take().map(|samples| self.samples = Some(samples)).is_some()
    }

    fn draw(&mut self, frame: &mut Frame, inside: Rect, focused: bool) {
        let Some(Samples { sentences, .. }) = &self.samples else { return };
        if sentences.is_empty() {
            return placeholder(frame, inside, &format!("No draw ended within {LONGEST} tokens."));
        }
        for (place, index) in inside.rows().zip(self.selection.window(inside, sentences.len())) {
            let text = if sentences[index].is_empty() { "(the empty sentence)" } else { &sentences[index] };
            let style = row_style(index == self.selection.index, focused);
            frame.render_widget(Line::styled(fit(text, inside.width.into()), style), place);
        }
    }

    fn caption(&self, focused: bool) -> String {
        let given_up = self.samples.as_ref().map_or(0, |samples| samples.given_up);
        let all = given_up + self.sentences().len();
        let remarks = [
            (given_up > 0).then(|| format!("{given_up} of {all} ran too long")),
            focused.then(|| "s new · Enter try".into()),
        ];
        remarks.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }

    fn go(&mut self, motion: Motion) {
        self.selection.go(motion, self.sentences().len());
    }

    fn click(&mut self, position: Position) {
        self.selection.click(position, self.sentences().len());
    }
}
