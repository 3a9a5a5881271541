//! The list to choose from: the tried sentence, and then those of the corpus.

use std::path::PathBuf;

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use crate::data::TextOptions;
use crate::input::Source;
use crate::tui::commands::Motion;
use crate::tui::inherited::read_options;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::{Selection, caption, fit, format, name_of, pane, placeholder};

pub const MOST_SENTENCES: usize = 100_000;

/// With their line numbers.
pub type Lines = Vec<(usize, String)>;

pub struct SentenceList {
    tried: Option<String>,
    name: String,
    lines: Lines,
    loading: Job<Result<Lines, String>>,
    /// Why the corpus could not be read.
    pub failure: Option<String>,
    selection: Selection,
    /// The corpus, unless the lines are a run's.
    pub source: Option<(PathBuf, TextOptions)>,
    /// The number of the sentence to choose when the lines come.
    awaited: Option<usize>,
}

impl SentenceList {
    pub fn new(waker: &Waker) -> Self {
        let (lines, loading, selection) = (Vec::new(), Job::new(waker), Selection::default());
        Self {
            tried: None,
            name: String::new(),
            lines,
            loading,
            failure: None,
            selection,
            source: None,
            awaited: None,
        }
    }

    pub fn load(&mut self, path: PathBuf, options: TextOptions) {
        self.name = name_of(&path);
        (self.source, self.awaited) = (Some((path.clone(), options)), None);
        self.loading.request(move || {
            let read = Source::open(&path, read_options()).and_then(|source| source.corpus(options));
            let (corpus, _) = read.map_err(|error| format!("{error:#}"))?;
            let lines = corpus.sequences().iter().take(MOST_SENTENCES).map(|sequence| {
                let words: Vec<_> = sequence.words.iter().map(|&word| corpus.spelling(word)).collect();
                (sequence.line, words.join(" "))
            });
            Ok(lines.collect())
        });
    }

    /// Keeps the place in the list.
    pub fn replace(&mut self, lines: Lines) {
        (self.name, self.lines) = ("Sentences".into(), lines);
        self.selection.index = self.selection.index.min(self.count().saturating_sub(1));
        self.take_up_awaited();
    }

    /// Of the chosen sentence in the corpus, from 1.
    pub fn number(&self) -> Option<usize> {
        self.awaited.or(self.place_in_corpus().filter(|_| !self.lines.is_empty()).map(|place| place + 1))
    }

    /// Now, or when the lines come.
    pub fn turn_to(&mut self, number: Option<usize>) {
        self.awaited = number;
        if !self.loading.is_busy() && !self.lines.is_empty() {
            self.take_up_awaited();
        }
    }

    fn take_up_awaited(&mut self) {
        if let Some(number) = self.awaited.take() {
            self.selection.index =
                (number.min(self.lines.len()) + usize::from(self.tried.is_some())).saturating_sub(1);
        }
    }

    /// Of the chosen sentence. None for the tried one.
    pub fn place_in_corpus(&self) -> Option<usize> {
        self.selection.index.checked_sub(self.tried.is_some().into())
    }

    pub fn set_tried(&mut self, text: &str) {
        let tried = Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        if tried.is_some() || self.tried.is_some() {
            (self.tried, self.selection.index, self.awaited) = (tried, 0, None);
        }
    }

    pub fn refresh(&mut self) -> bool {
        let Some(loaded) = self.loading.take() else { return false };
        self.failure = loaded.as_ref().err().cloned();
        let lines = loaded.unwrap_or_default();
        // Runs on the same data are compared at one sentence.
        if lines != self.lines {
            (self.lines, self.selection.index) = (lines, 0);
        }
        self.take_up_awaited();
        true
    }

    fn count(&self) -> usize {
        self.lines.len() + usize::from(self.tried.is_some())
    }

    /// With its line number, if it is of the corpus.
    fn row(&self, index: usize) -> Option<(Option<usize>, &str)> {
        match (&self.tried, index) {
            (Some(tried), 0) => Some((None, tried)),
            (tried, _) => {
                let (number, text) = self.lines.get(index - usize::from(tried.is_some()))?;
                Some((Some(*number), text))
            }
        }
    }

    pub fn chosen(&self) -> Option<&str> {
        self.row(self.selection.index).filter(|_| self.awaited.is_none()).map(|(_, text)| text)
    }

    pub fn go(&mut self, motion: Motion) {
        self.selection.go(motion, self.count());
    }

    pub fn click(&mut self, position: Position) {
        self.selection.click(position, self.count());
    }

    pub fn draw(&mut self, frame: &mut Frame, area: Rect, focused: bool) {
        let inside = pane(frame, area, if self.lines.is_empty() { "Sentences" } else { &self.name }, focused);
        if self.count() == 0 {
            return placeholder(frame, inside, "None yet.");
        }
        let digits = self.lines.last().map_or(0, |(number, _)| number.to_string().len()).max(3);
        let room = usize::from(inside.width).saturating_sub(digits + 1);
        for (place, index) in inside.rows().zip(self.selection.window(inside, self.count())) {
            let Some((number, text)) = self.row(index) else { break };
            let number = number.map_or("try".into(), |number| number.to_string());
            let start = &text[..text.floor_char_boundary(1000)];
            let style = if index == self.selection.index { theme::SELECTED } else { theme::PLAIN };
            let spans = [
                Span::styled(format!("{number:>digits$} "), theme::FAINT),
                Span::styled(fit(start, room), style),
            ];
            frame.render_widget(Line::from_iter(spans), place);
        }
        let first = if self.lines.len() == MOST_SENTENCES { "the first " } else { "" };
        let [index, count] = [self.selection.index + 1, self.count()].map(format::count);
        caption(frame, area, &format!("{index} of {first}{count}"));
    }
}
