//! The trees or derivations that an MCMC run holds just now, one for each sentence.

use std::path::Path;
use std::thread;
use std::time::Duration;

use crossterm::event::{Event, KeyCode};
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::derived::{self, LEGEND, Pieces};
use super::diagram::Diagram;
use super::panes::LISTS_BESIDE_FROM;
use super::reading::{Held, Reading, has_parse};
use super::sentences::SentenceList;
use super::trial::Trial;
use super::viewport::Viewport;
use crate::session::{Role, Session};
use crate::tui::commands::{Command, Motion};
use crate::tui::saved::{self, SavedTree};
use crate::tui::sessions::contents;
use crate::tui::shell::{Job, Waker};
use crate::tui::theme;
use crate::tui::widgets::{LineInput, Scroll, caption, dialog_box, is_small, name_of, pane, placeholder};

const POLL: Duration = Duration::from_millis(300);
/// After a reading it rests this many times as long, so that watching takes little from the run.
const REST: u32 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Pane {
    Sentences,
    Tree,
    /// Only a derivation has them.
    Pieces,
}

const PANES: [Pane; 3] = [Pane::Sentences, Pane::Tree, Pane::Pieces];

/// As they are saved.
const PANE_NAMES: [&str; 3] = ["sentences", "tree", "elementary-trees"];

pub struct SampledTrees {
    session: Session,
    job: Job<Option<Reading>>,
    reading: Option<Reading>,
    sentences: SentenceList,
    trial: Trial,
    /// The error says why there is nothing to draw.
    drawn: Result<(Diagram, Pieces), String>,
    viewport: Viewport,
    pieces: Scroll,
    focus: Pane,
    areas: [Rect; 3],
}

impl SampledTrees {
    /// None unless the run samples trees.
    pub fn open(path: &Path, waker: &Waker) -> Option<Self> {
        let session = Session::open(path).ok().filter(|session| session.settings().method.draws_trees())?;
        Some(Self {
            session,
            job: Job::new(waker),
            reading: None,
            sentences: SentenceList::new(waker),
            trial: Trial::new(waker),
            drawn: Err("Reading…".into()),
            viewport: Viewport::default(),
            pieces: Scroll::default(),
            focus: Pane::Sentences,
            areas: [Rect::ZERO; 3],
        })
    }

    pub fn name(&self) -> String {
        name_of(self.session.path())
    }

    /// If so, it also parses a typed sentence itself.
    pub fn has_derivations(&self) -> bool {
        self.session.settings().method.is_tig()
    }

    pub fn saved(&self) -> SavedTree {
        let pane = Some(PANE_NAMES[self.focus as usize].into());
        SavedTree { sentence: self.sentences.number(), parse: None, scroll: self.viewport.scroll(), pane }
    }

    pub fn take_up(&mut self, saved: &SavedTree) {
        self.choose(|sentences| sentences.turn_to(saved.sentence));
        self.viewport = Viewport::scrolled(saved.scroll);
        let pane = saved::named(&saved.pane, PANE_NAMES, PANES);
        self.focus =
            pane.filter(|&pane| pane != Pane::Pieces || self.has_derivations()).unwrap_or(self.focus);
    }

    /// So that runs on the same data can be compared tree by tree.
    pub fn stay_at_sentence_of(&mut self, other: &Self) {
        let data = |trees: &Self| contents(trees.session.settings(), Role::Data);
        if data(self) == data(other) {
            self.sentences.turn_to(other.sentences.number());
        }
    }

    fn ask(&mut self) {
        let (session, last) = (self.session.clone(), self.reading.as_ref());
        let (before, treebank) = (last.map(|reading| reading.seen), last.and_then(Reading::treebank));
        let pause = last.map_or(Duration::ZERO, |reading| POLL.max(reading.took * REST));
        self.job.request(move || {
            thread::sleep(pause);
            Reading::of(&session, before, treebank)
        });
    }

    /// After a change only drawing asks again, so that no trees are read while another view is shown.
    pub fn refresh(&mut self) -> bool {
        let mut changed = self.trial.refresh();
        match self.job.take() {
            Some(Some(mut reading)) => {
                reading.lines.take().into_iter().for_each(|lines| self.sentences.replace(lines));
                (self.reading, changed) = (Some(reading), true);
            }
            Some(None) => self.ask(),
            None => {}
        }
        if changed {
            self.drawn = self.lay_out_tree();
        }
        changed
    }

    fn lay_out_tree(&self) -> Result<(Diagram, Pieces), String> {
        let Some(index) = self.sentences.place_in_corpus() else {
            return self
                .trial
                .result
                .as_ref()
                .ok_or("Parsing…")?
                .as_ref()
                .map(derived::lay_out)
                .map_err(Clone::clone);
        };
        let too_early = "The trees appear after the first sweep.";
        match &self.reading.as_ref().ok_or("Reading…")?.held {
            Held::Trees(trees) => {
                let tree = trees.get(index).ok_or(too_early)?;
                if !has_parse(tree) {
                    return Err("This sentence has no parse, so the run leaves it out.".into());
                }
                let style = |is_token| if is_token { theme::TERMINAL } else { theme::STRONG };
                let styles: Vec<_> = tree.nodes().map(|node| style(node.is_token())).collect();
                Ok((Diagram::new(tree, |place| styles[place]), Pieces::default()))
            }
            Held::Derivations(_, derivations) => match derivations.as_ref().ok_or(too_early)?.get(index) {
                Ok(derivation) => Ok(derived::lay_out(&derivation)),
                Err(error) => Err(format!("{error:#}")),
            },
            Held::Unreadable(why) => Err(why.clone()),
        }
    }

    fn choose(&mut self, change: impl FnOnce(&mut SentenceList)) {
        let before = self.sentences.place_in_corpus();
        change(&mut self.sentences);
        if before.is_none() || self.sentences.place_in_corpus() != before {
            (self.viewport, self.pieces.top) = (Viewport::default(), 0);
        }
        self.drawn = self.lay_out_tree();
    }

    pub fn next_pane(&mut self) {
        self.focus = PANES[(self.focus as usize + 1) % (2 + usize::from(self.has_derivations()))];
    }

    pub fn go(&mut self, motion: Motion) {
        let sideways = matches!(motion, Motion::Left | Motion::Right);
        match (self.focus, &self.drawn) {
            (Pane::Sentences, _) if !sideways => self.choose(|sentences| sentences.go(motion)),
            (Pane::Pieces, _) if !sideways => self.pieces.go(motion),
            (_, Ok((diagram, _))) => self.viewport.go(motion, diagram),
            _ => {}
        }
    }

    /// True if it was on a pane.
    pub fn click(&mut self, position: Position) -> bool {
        let Some(place) = self.areas.iter().position(|area| area.contains(position)) else { return false };
        self.focus = PANES[place];
        if self.focus == Pane::Sentences {
            self.choose(|sentences| sentences.click(position));
        }
        true
    }

    pub fn begin_typing(&mut self) {
        self.trial.typing = Some(LineInput::new(&self.trial.text));
    }

    /// True if a sentence is being typed, which takes all input.
    pub fn type_in(&mut self, event: &Event) -> bool {
        let Some(typing) = &mut self.trial.typing else { return false };
        let read = self.reading.as_ref().and_then(|reading| Some((reading.treebank()?, reading.seen)));
        match (event.as_key_event().map(|key| key.code), read) {
            (Some(KeyCode::Esc), _) => self.trial.typing = None,
            (Some(KeyCode::Enter), Some((treebank, seen))) => {
                self.trial.submit(&self.session, treebank, seen);
                let text = self.trial.text.clone();
                self.choose(|sentences| sentences.set_tried(&text));
            }
            _ => _ = typing.handle(event),
        }
        true
    }

    /// Keys for the footer. There is one tree for each sentence, so no next parse.
    pub fn hints(&self) -> Vec<(&'static str, &'static str)> {
        if self.trial.typing.is_some() {
            return vec![("Enter", "parse"), ("Ctrl-U", "clear"), ("Esc", "close")];
        }
        let hints = [
            (Command::Try, "try"),
            (Command::SampledTrees, "best parses"),
            (Command::NextPane, "pane"),
            (Command::Palette, "commands"),
            (Command::Help, "help"),
            (Command::Quit, "quit"),
        ];
        let applies =
            |(command, _): &(Command, _)| *command != Command::SampledTrees || !self.has_derivations();
        hints.into_iter().filter(applies).map(|(command, hint)| (command.key(), hint)).collect()
    }

    fn lay_out(&self, area: Rect) -> [Rect; 3] {
        if is_small(area) {
            return PANES.map(|pane| if pane == self.focus { area } else { Rect::ZERO });
        }
        let is_wide = area.width >= LISTS_BESIDE_FROM;
        let height = if self.focus == Pane::Pieces { area.height / 2 } else { area.height / 4 };
        let [lists, tree] = match is_wide {
            true => Layout::horizontal([Length(44), Fill(1)]).areas(area),
            false => Layout::vertical([Length(height), Fill(1)]).areas(area),
        };
        let [sentences, pieces] = match (self.has_derivations(), is_wide) {
            (false, _) => [lists, Rect::ZERO],
            (true, true) => Layout::vertical([Fill(2), Fill(3)]).areas(lists),
            (true, false) => Layout::horizontal([Fill(2), Fill(3)]).areas(lists),
        };
        [sentences, tree, pieces]
    }

    pub fn draw(&mut self, frame: &mut Frame, area: Rect) {
        if !self.job.is_busy() {
            self.ask();
        }
        self.areas = self.lay_out(area);
        let [sentences, tree, pieces] = self.areas;
        self.sentences.draw(frame, sentences, self.focus == Pane::Sentences);
        self.draw_tree(frame, tree);
        let inside = pane(frame, pieces, "Elementary trees", self.focus == Pane::Pieces);
        if let Ok((_, pieces)) = &self.drawn {
            self.pieces.draw(frame, inside, pieces.lines(inside.width));
        }
        if let Some(typing) = &self.trial.typing {
            let title = "A sentence to parse, with spaces between its tokens";
            let inside = dialog_box(frame, area, title, area.width.saturating_sub(12).min(100), 3);
            typing.draw(frame, inside);
        }
    }

    fn draw_tree(&mut self, frame: &mut Frame, area: Rect) {
        let focused = self.focus == Pane::Tree;
        let (kind, remark) =
            if self.has_derivations() { ("Derivation", LEGEND) } else { ("Sampled tree", "") };
        let title = match (&self.reading, self.sentences.place_in_corpus()) {
            (_, None) => "Likeliest derivation of the best parse".to_owned(),
            (Some(reading), _) => format!("{kind}: {}", reading.progress),
            (None, _) => kind.to_owned(),
        };
        let inside = pane(frame, area, &title, focused);
        match &self.drawn {
            Ok((diagram, _)) => {
                let more = self.viewport.draw(frame, inside, diagram);
                let more =
                    (!more.is_empty()).then(|| format!("more {more}{}", if focused { "" } else { " (Tab)" }));
                let remarks = more.as_deref().into_iter().chain((!remark.is_empty()).then_some(remark));
                caption(frame, area, &remarks.collect::<Vec<_>>().join(" · "));
            }
            Err(why) => placeholder(frame, inside, why),
        }
    }
}
