//! Holds the views, routes input to them, and carries out what they request.

mod opening;
mod reopening;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout};

use super::chrome::{self, Header, Notice};
use super::commands::{self, Command, ViewId};
use super::dialogs::{Export, Extend, Help, Palette, Picker, list_motion};
use super::form::{Draft, RunForm};
use super::grammar::GrammarView;
use super::runs::RunsView;
use super::shell::Waker;
use super::start::StartView;

use super::theme::Theme;
use super::timeline::TimelineView;
use super::trees::TreesView;
use super::view::{Dialog, News, Request, Requests, Step, Target, View};
use super::widgets::click;

use crate::grammar::Grammar;
use reopening::Whereabouts;

pub struct App {
    views: Vec<Box<dyn View>>,
    current: usize,
    dialog: Option<Box<dyn Dialog>>,
    notice: Option<Notice>,
    header: Header,
    /// What the form for a new run opens with.
    draft: Draft,
    session_folder: PathBuf,
    theme: Theme,
    waker: Waker,
    /// For the event loop to hand to the user's editor.
    file_to_edit: Option<PathBuf>,
    /// The run that is selected in view 2.
    run: Option<PathBuf>,
    /// Whether the user has turned to that run since they last opened a file or filled in the form.
    turned_to_run: bool,
    /// That of view 1, unless it has errors.
    grammar: Option<Arc<Grammar>>,
    suspend: bool,
    whereabouts: Whereabouts,
    quit: bool,
}

impl App {
    pub fn new(
        session_folder: &Path,
        recovery_folder: &Path,
        targets: Vec<Target>,
        theme: Theme,
        waker: &Waker,
    ) -> Self {
        let views: Vec<Box<dyn View>> = vec![
            Box::new(StartView::new(session_folder, waker)),
            Box::new(GrammarView::new(recovery_folder, waker)),
            Box::new(RunsView::new(session_folder, waker)),
            Box::new(TimelineView::new(waker)),
            Box::new(TreesView::new(waker)),
        ];
        let mut app = Self {
            views,
            current: 0,
            dialog: None,
            notice: None,
            header: Header::default(),
            draft: Draft::default(),
            session_folder: session_folder.to_owned(),
            theme,
            waker: waker.clone(),
            file_to_edit: None,
            run: None,
            turned_to_run: false,
            grammar: None,
            suspend: false,
            whereabouts: Whereabouts::default(),
            quit: false,
        };
        app.open_as_left(&targets);
        app
    }

    pub fn has_quit(&self) -> bool {
        self.quit
    }

    pub fn take_file_to_edit(&mut self) -> Option<PathBuf> {
        self.file_to_edit.take()
    }

    /// Whether the user has asked for the shell since the last call.
    pub fn take_suspension(&mut self) -> bool {
        std::mem::take(&mut self.suspend)
    }

    /// From the user's editor.
    pub fn come_back(&mut self, outcome: Result<(), String>) {
        self.notice = outcome.err().map(|text| Notice { text, failure: true });
    }

    pub fn farewell(&self) -> Vec<String> {
        self.views.iter().filter_map(|view| view.farewell()).collect()
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)];
        let [header, body, footer] = Layout::vertical(rows).areas(frame.area());
        self.header.draw(frame, header, &self.views, self.current);
        let view = &mut self.views[self.current];
        view.draw(frame, body);
        if let Some(dialog) = &mut self.dialog {
            dialog.draw(frame, body);
            chrome::draw_hints(frame, footer, &dialog.hints());
        } else if let Some(hints) = view.hints() {
            chrome::draw_hints(frame, footer, &hints);
        } else {
            chrome::draw_footer(frame, footer, view.id());
        }
        if let Some(notice) = &self.notice {
            notice.draw(frame, body.union(footer));
        }
        self.theme.apply(frame.buffer_mut());
    }

    /// Picks up background work. True if the screen has changed.
    pub fn refresh(&mut self) -> bool {
        let mut requests = Requests::new();
        let mut changed = self.dialog.as_mut().is_some_and(|dialog| dialog.refresh(&mut requests));
        for (index, view) in self.views.iter_mut().enumerate() {
            changed |= view.refresh(&mut requests) && index == self.current;
        }
        changed |= !requests.is_empty();
        self.fulfil(requests);
        changed
    }

    /// True if the screen may have changed.
    pub fn handle(&mut self, event: &Event) -> bool {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => return false,
            Event::Key(_) | Event::Paste(_) => {}
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Drag(MouseButton::Left) => {}
            Event::Mouse(_) if click(event).is_some() || list_motion(event).is_some() => {}
            _ => return event.is_resize(),
        }
        self.notice = None;
        let selected = self.run.clone().filter(|_| self.dialog.is_none());
        let mut requests = Requests::new();
        let key = event.as_key_event();
        let copies = self.dialog.is_none() && self.views[self.current].has_selection();
        if !copies && key.is_some_and(|key| commands::key_name(&key) == "Ctrl-C") {
            self.perform(Command::Quit, &mut requests);
        } else if let Some(dialog) = &mut self.dialog {
            dialog.handle(event, &mut requests);
        } else if !self.views[self.current].intercept(event) {
            let command = match (key, click(event)) {
                (Some(key), _) => commands::for_key(&key, self.views[self.current].id()),
                (_, Some(position)) => self.header.view_at(position).map(Command::Show),
                _ => list_motion(event).map(Command::Move),
            };
            requests.extend(command.map(Request::Perform));
        }
        self.fulfil(requests);
        // At once: the next key may depend on it, and an edit must be safe before anything else happens.
        self.refresh();
        self.turned_to_run |= selected.is_some() && selected != self.run;
        true
    }

    fn perform(&mut self, command: Command, requests: &mut Requests) {
        let view = &mut self.views[self.current];
        match command {
            Command::Show(id) => {
                if (view.id(), id) == (ViewId::Runs, ViewId::Trees) && self.may_parse_with_run() {
                    self.views[self.current].perform(command, requests);
                }
                self.show(id);
            }
            Command::Quit => self.attempt(Step::Quit),
            Command::Suspend => self.suspend = true,
            Command::Export => match Export::new(self.run.as_deref(), &self.waker) {
                Ok(export) => self.dialog = Some(Box::new(export)),
                Err(error) => requests.push(Request::Complain(format!("{error:#}"))),
            },
            Command::Help => self.dialog = Some(Box::new(Help::new(view.id()))),
            Command::Palette => self.dialog = Some(Box::new(Palette::new(view.id()))),
            Command::OpenFile => self.dialog = Some(Box::new(Picker::new("Open", ""))),
            Command::NewRun => {
                // The view may first open what is selected in it, for the form to start from.
                let mut first = Requests::new();
                view.perform(command, &mut first);
                let opens = |request: &Request| match request {
                    Request::Open(target) => Some(Step::Open(target.clone())),
                    _ => None,
                };
                if !first.iter().filter_map(opens).any(|step| self.is_held_up(&step)) {
                    self.fulfil(first);
                    self.attempt(Step::NewRun);
                }
            }
            _ => view.perform(command, requests),
        }
    }

    fn fulfil(&mut self, mut requests: Requests) {
        while !requests.is_empty() {
            match requests.remove(0) {
                Request::Open(target) => self.attempt(Step::Open(target)),
                Request::Proceed(step) => self.take(step),
                Request::EditOutside(path) => self.file_to_edit = std::path::absolute(path).ok(),
                Request::Follow(target) => {
                    self.draft.follow(&target);
                    if let Target::Grammar(path) = target {
                        requests.push(Request::Announce(News::SavedAs(path)));
                    }
                }
                Request::Perform(command) => self.perform(command, &mut requests),
                Request::Announce(news) => {
                    self.views.iter_mut().for_each(|view| view.hear(&news));
                    match news {
                        News::Run(run) => self.run = Some(run),
                        News::Grammar(grammar) => self.grammar = grammar,
                        News::Learned(_) => self.turned_to_run = true,
                        _ => {}
                    }
                }
                Request::Extend(run, limit) => {
                    self.dialog = Some(Box::new(Extend::new(&run, limit, &self.waker)))
                }
                Request::All(several) => self.fulfil(several),
                Request::CloseDialog => self.dialog = None,
                Request::KeepDraft(draft) => (self.draft, self.turned_to_run) = (draft, false),
                Request::Say(text) => self.notice = Some(Notice { text, failure: false }),
                Request::Complain(text) => self.notice = Some(Notice { text, failure: true }),
            }
        }
    }

    fn may_parse_with_run(&self) -> bool {
        self.run.as_ref().is_some_and(|run| !self.views.iter().any(|view| view.stands_by_grammar(run)))
    }

    fn attempt(&mut self, step: Step) {
        if !self.is_held_up(&step) {
            self.take(step);
        }
    }

    fn is_held_up(&mut self, step: &Step) -> bool {
        let Some(asking) = self.views.iter_mut().position(|view| view.holds_up(step)) else { return false };
        (self.current, self.dialog) = (asking, None);
        true
    }

    fn take(&mut self, step: Step) {
        match step {
            Step::Quit => {
                self.leave_session();
                self.views.iter_mut().for_each(|view| view.close());
                self.quit = true;
            }
            Step::NewRun => {
                let mut draft = self.draft.clone();
                let is_on_run = self.turned_to_run && self.views[self.current].id() != ViewId::Grammar;
                match (&self.run, &self.grammar) {
                    (Some(run), _) if is_on_run || draft.is_blank() => draft.start_from(run),
                    (_, Some(grammar)) => draft.suit_grammar(grammar),
                    _ => {}
                }
                self.dialog = Some(Box::new(RunForm::new(&draft, &self.waker)));
            }
            Step::Open(target) => self.open_as_left(&[target]),
            Step::OutsideEditor => {}
        }
    }

    fn show(&mut self, id: ViewId) {
        self.whereabouts.visit(id);
        self.current = self.views.iter().position(|view| view.id() == id).unwrap_or(self.current);
    }
}
