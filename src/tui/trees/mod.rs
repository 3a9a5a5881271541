//! View 4: parses drawn as trees.
//!
//! `diagram` and `viewport` draw any tree; `parses` and `sentences` are where the best ones come from,
//! and `sampled` shows those of an MCMC run instead, from a `reading` of its session. A tree insertion
//! grammar's are `derived`, and its `trial` parses a typed sentence.

mod cuts;
mod derived;
mod diagram;
mod panes;
mod parses;
mod reading;
mod sampled;
mod saving;
mod sentences;
#[cfg(test)]
mod tests;
mod trial;
mod viewport;

use std::sync::Arc;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;

use super::commands::{Command, Motion, ViewId};
use super::saved::{self, Saved, SavedTree};
use super::shell::{Job, Waker};
use super::targets::corpus_beside;
use super::view::{News, Request, Requests, Target, View};
use super::widgets::{Selection, click, shown_path};
use crate::data::TextOptions;
use crate::grammar::Grammar;
use parses::Parses;
use sampled::SampledTrees;
use sentences::SentenceList;
use viewport::Viewport;

#[derive(Clone, Copy, PartialEq)]
enum Pane {
    Sentences,
    Parses,
    Tree,
}

const PANES: [Pane; 3] = [Pane::Sentences, Pane::Parses, Pane::Tree];

pub struct TreesView {
    name: Option<String>,
    /// The last one without errors.
    grammar: Option<Arc<Grammar>>,
    broken: bool,
    sentences: SentenceList,
    /// The sentence that was last sent to be parsed with this grammar.
    asked: Option<String>,
    parsing: Job<Result<Parses, String>>,
    parses: Option<Result<Parses, String>>,
    rank: Selection,
    viewport: Viewport,
    focus: Pane,
    areas: [Rect; 3],
    /// Of the run that is selected in view 2.
    sampled: Option<SampledTrees>,
    /// Whether the user last turned to a run, rather than to a grammar.
    prefers_sampled: bool,
    /// The first run is selected without the user.
    has_heard_of_run: bool,
    /// Where to go when the parses come.
    awaited: Option<SavedTree>,
    waker: Waker,
}

impl TreesView {
    pub fn new(waker: &Waker) -> Self {
        Self {
            name: None,
            grammar: None,
            broken: false,
            sentences: SentenceList::new(waker),
            asked: None,
            parsing: Job::new(waker),
            parses: None,
            rank: Selection::default(),
            viewport: Viewport::default(),
            focus: Pane::Sentences,
            areas: [Rect::ZERO; 3],
            sampled: None,
            prefers_sampled: true,
            has_heard_of_run: false,
            awaited: None,
            waker: waker.clone(),
        }
    }

    fn shown_samples(&mut self) -> Option<&mut SampledTrees> {
        self.sampled.as_mut().filter(|_| self.prefers_sampled)
    }

    /// Called on drawing, so that nothing is parsed while another view is shown.
    fn ask(&mut self) {
        let (Some(grammar), Some(text)) = (&self.grammar, self.sentences.chosen()) else {
            (self.parses, self.asked) = (None, None);
            return;
        };
        if self.asked.as_deref() != Some(text) {
            let (grammar, text) = (grammar.clone(), text.to_owned());
            self.asked = Some(text.clone());
            self.parsing.request(move || Parses::find(&grammar, &text));
        }
    }

    fn go(&mut self, pane: Pane, motion: Motion) {
        self.awaited = None;
        let sideways = matches!(motion, Motion::Left | Motion::Right);
        match (pane, &self.parses) {
            (Pane::Sentences, _) if !sideways => self.sentences.go(motion),
            (Pane::Parses, Some(Ok(parses))) if !sideways => self.rank.go(motion, parses.best.len()),
            (_, Some(Ok(parses))) => self.viewport.go(motion, &parses.best[self.rank.index].diagram),
            _ => {}
        }
    }

    fn begin_grammar(&mut self, name: String) {
        (self.name, self.grammar, self.broken) = (Some(name), None, false);
        self.sentences.set_tried("");
        self.awaited = None;
        self.prefers_sampled = false;
    }
}

impl View for TreesView {
    fn id(&self) -> ViewId {
        ViewId::Trees
    }

    fn subject(&self) -> String {
        let run = self.sampled.as_ref().filter(|_| self.prefers_sampled).map(SampledTrees::name);
        run.or(self.name.clone()).unwrap_or_default()
    }

    fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if let Some(sampled) = self.shown_samples() {
            return sampled.draw(frame, area);
        }
        self.ask();
        self.draw_panes(frame, area);
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        match (command, self.shown_samples()) {
            (Command::NextPane, Some(sampled)) => return sampled.next_pane(),
            (Command::Move(motion), Some(sampled)) => return sampled.go(motion),
            (Command::Try, Some(sampled)) if sampled.has_derivations() => return sampled.begin_typing(),
            (Command::NextParse | Command::PreviousParse, Some(_)) => {
                return requests.push(Request::Say("A run holds one tree for each sentence.".into()));
            }
            _ => {}
        }
        match command {
            Command::SampledTrees if self.sampled.is_some() => self.prefers_sampled ^= true,
            Command::SampledTrees => {
                requests.push(Request::Say("Select a run that samples trees in view 2 first.".into()))
            }
            Command::NextPane => self.focus = PANES[(self.focus as usize + 1) % PANES.len()],
            Command::Move(motion) => self.go(self.focus, motion),
            Command::NextParse => self.go(Pane::Parses, Motion::Down),
            Command::PreviousParse => self.go(Pane::Parses, Motion::Up),
            Command::Try => requests.extend([Command::Show(ViewId::Grammar), command].map(Request::Perform)),
            _ => {}
        }
    }

    fn hints(&self) -> Option<Vec<(&'static str, &'static str)>> {
        self.sampled.as_ref().filter(|_| self.prefers_sampled).map(SampledTrees::hints)
    }

    fn intercept(&mut self, event: &Event) -> bool {
        if self.shown_samples().is_some_and(|sampled| sampled.type_in(event)) {
            return true;
        }
        let Some(position) = click(event) else { return false };
        if let Some(sampled) = self.shown_samples() {
            return sampled.click(position);
        }
        let Some(place) = self.areas.iter().position(|area| area.contains(position)) else { return false };
        self.focus = PANES[place];
        match (self.focus, &self.parses) {
            (Pane::Sentences, _) => self.sentences.click(position),
            (Pane::Parses, Some(Ok(parses))) => _ = self.rank.click(position, parses.best.len()),
            _ => {}
        }
        true
    }

    fn open(&mut self, target: &Target) {
        match target {
            Target::Grammar(path) => {
                self.begin_grammar(shown_path(path));
                if let Some(corpus) = corpus_beside(path) {
                    self.sentences.load(corpus, TextOptions::default());
                }
            }
            Target::GrammarText { name, .. } => self.begin_grammar(name.clone()),
            Target::Session(_) => self.prefers_sampled = true,
            Target::Corpus(path) => self.sentences.load(path.clone(), TextOptions::default()),
            _ => {}
        }
    }

    fn hear(&mut self, news: &News) {
        match news {
            News::Grammar(None) => self.broken = true,
            News::Grammar(grammar) => {
                (self.grammar, self.broken, self.asked) = (grammar.clone(), false, None)
            }
            News::Tried(text) => {
                self.sentences.set_tried(text);
                self.awaited = None;
                self.prefers_sampled = false;
            }
            News::SavedAs(path) => self.name = Some(shown_path(path)),
            News::Corpus(path, options) => self.sentences.load(path.clone(), *options),
            News::Run(path) => {
                let before = std::mem::replace(&mut self.sampled, SampledTrees::open(path, &self.waker));
                if let (Some(now), Some(before)) = (&mut self.sampled, before) {
                    now.stay_at_sentence_of(&before);
                }
                self.prefers_sampled |= std::mem::replace(&mut self.has_heard_of_run, true);
            }
            News::Intervals(_) | News::Compared(_) | News::Learned(_) => {}
        }
    }

    fn save(&self, saved: &mut Saved) {
        saved.trees = self.saved();
    }

    fn restore(&mut self, saved: &Saved, requests: &mut Requests) {
        self.take_up(&saved.trees);
        let beside_a_file = saved.trees.corpus.clone().filter(|_| saved.grammar.file.is_some());
        requests.extend(beside_a_file.map(|corpus| Request::Follow(Target::Corpus(corpus))));
    }

    fn refresh(&mut self, _: &mut Requests) -> bool {
        let loaded = self.sentences.refresh() | self.sampled.as_mut().is_some_and(SampledTrees::refresh);
        let Some(parses) = self.parsing.take() else { return loaded };
        let (awaited, count) =
            (self.awaited.take().unwrap_or_default(), parses.as_ref().map_or(0, |found| found.best.len()));
        self.rank.index = saved::index(awaited.parse).min(count.saturating_sub(1));
        (self.parses, self.viewport) = (Some(parses), Viewport::scrolled(awaited.scroll));
        true
    }
}
