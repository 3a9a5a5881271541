//! What a view or a dialog must provide, and what it may ask of the application.
//!
//! Views do not know each other. They meet only through [`Request`]s and [`Target`]s.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::Event;
use ratatui::Frame;
use ratatui::layout::Rect;

use super::commands::{Command, ViewId};
use super::form::Draft;
use super::saved::Saved;
use crate::data::TextOptions;
use crate::grammar::Grammar;

pub trait View {
    fn id(&self) -> ViewId;

    /// What is open, for the right end of the header.
    fn subject(&self) -> String;

    /// Must not wait for a file or a computation: that is for a `Job`.
    fn draw(&mut self, frame: &mut Frame, area: Rect);

    fn perform(&mut self, command: Command, requests: &mut Requests);

    /// Sees input before the table of commands does, for typing and clicks. True if it took it.
    fn intercept(&mut self, event: &Event) -> bool;

    /// Keys for the footer, while they are not those of the table.
    fn hints(&self) -> Option<Vec<(&'static str, &'static str)>> {
        None
    }

    /// Whether Ctrl-C has something to copy, and so does not mean quit.
    fn has_selection(&self) -> bool {
        false
    }

    /// True to ask the user first. The view is then shown, and may request [`Request::Proceed`].
    fn holds_up(&mut self, _step: &Step) -> bool {
        false
    }

    /// Whether it holds a grammar that the one which `run` has learned should not displace unasked.
    fn stands_by_grammar(&self, _run: &Path) -> bool {
        false
    }

    /// The user has quit, and nothing held that up.
    fn close(&mut self) {}

    /// Every view is told of all that is opened, and takes what concerns it.
    fn open(&mut self, target: &Target);

    /// Every view is told all news, too.
    fn hear(&mut self, _news: &News) {}

    /// Picks up the results of background work. True if there is something new to draw.
    fn refresh(&mut self, requests: &mut Requests) -> bool;

    /// Fills in its part of what a session keeps of the screen.
    fn save(&self, _saved: &mut Saved) {}

    /// Asks for what was open when the session was left. `restore` follows once that is done.
    fn reopen(&mut self, _saved: &Saved, _requests: &mut Requests) {}

    /// Goes back to where it was, as far as that still exists.
    fn restore(&mut self, _saved: &Saved, _requests: &mut Requests) {}

    /// A line to leave on the terminal after quitting.
    fn farewell(&self) -> Option<String> {
        None
    }
}

/// A box over the view, which takes all input while it is open.
pub trait Dialog {
    fn draw(&mut self, frame: &mut Frame, area: Rect);

    fn handle(&mut self, event: &Event, requests: &mut Requests);

    /// Keys and what they do, for the footer.
    fn hints(&self) -> Vec<(&'static str, &'static str)>;

    fn refresh(&mut self, _requests: &mut Requests) -> bool {
        false
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Grammar(PathBuf),
    /// A grammar that has no file, such as a learned one.
    GrammarText {
        name: String,
        text: String,
    },
    Corpus(PathBuf),
    Session(PathBuf),
    SessionFolder(PathBuf),
    /// A built-in example, by its place in the list.
    Example(usize),
}

impl Target {
    pub fn session(&self) -> Option<&Path> {
        if let Self::Session(path) = self { Some(path) } else { None }
    }
}

/// What one view has that others may follow.
pub enum News {
    /// The grammar as it now stands in view 1; `None` while its text has errors.
    Grammar(Option<Arc<Grammar>>),
    /// The grammar has a new file.
    SavedAs(PathBuf),
    /// The text of the try line.
    Tried(String),
    /// The corpus that a learned grammar was trained on.
    Corpus(PathBuf, TextOptions),
    /// The run that is selected in view 2.
    Run(PathBuf),
    /// Runs that were opened together.
    Compared(Vec<PathBuf>),
    /// The run whose learned grammar is about to be opened.
    Learned(PathBuf),
    /// Of a learned grammar that is about to be opened.
    Intervals(Arc<Intervals>),
}

/// The 95% credible interval of each rule of a grammar.
pub struct Intervals {
    pub grammar: Grammar,
    pub bounds: Vec<(f64, f64)>,
}

/// What would lose unsaved edits, or go on without them.
#[derive(Clone)]
pub enum Step {
    Quit,
    NewRun,
    Open(Target),
    OutsideEditor,
}

pub type Requests = Vec<Request>;

pub enum Request {
    Open(Target),
    Perform(Command),
    Announce(News),
    /// Takes a step that was held up.
    Proceed(Step),
    /// Hands the terminal to the user's editor.
    EditOutside(PathBuf),
    /// Offers to take this run past the limit that it has reached.
    Extend(PathBuf, u64),
    /// For the next run to start from.
    Follow(Target),
    All(Requests),
    CloseDialog,
    KeepDraft(Draft),
    /// Shown in place of the footer, until the next key.
    Say(String),
    Complain(String),
}
