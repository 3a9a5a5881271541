//! Saves what is on screen in a session that is left, and brings it back when that is opened.

use std::path::{Path, PathBuf};

use super::App;
use crate::session::user_file::resolved;
use crate::tui::commands::ViewId;
use crate::tui::saved::{self, Saved, SavedTrees};
use crate::tui::sessions::canonical;
use crate::tui::timeline;
use crate::tui::view::{Request, Requests, Target};

const VIEWS: [ViewId; 4] = [ViewId::Grammar, ViewId::Runs, ViewId::Timeline, ViewId::Trees];
const VIEW_NAMES: [&str; 4] = ["grammar", "runs", "timeline", "trees"];

/// Where the user has been.
#[derive(Default)]
pub struct Whereabouts {
    /// The session that was last opened or started.
    home: Option<PathBuf>,
    /// Never the start screen, which only leads elsewhere.
    view: Option<ViewId>,
    /// Until then, the selected run is merely the newest, and none of the user's business.
    has_seen_runs: bool,
}

impl Whereabouts {
    pub fn visit(&mut self, view: ViewId) {
        self.view = Some(view).filter(|view| VIEWS.contains(view)).or(self.view);
        self.has_seen_runs |= matches!(view, ViewId::Runs | ViewId::Timeline);
    }
}

impl App {
    fn on_screen(&self) -> Saved {
        let view = VIEWS.iter().position(|&view| Some(view) == self.whereabouts.view);
        let mut saved = Saved { view: view.map(|place| VIEW_NAMES[place].into()), ..Saved::default() };
        self.views.iter().for_each(|view| view.save(&mut saved));
        saved
    }

    /// Saves into the session that was opened and the run that is selected, since either may be named next time.
    pub fn leave_session(&self) {
        self.leave_for(None);
    }

    fn leave_for(&self, next: Option<&PathBuf>) {
        let saved = self.on_screen();
        let Whereabouts { home, has_seen_runs, .. } = &self.whereabouts;
        let selected = saved
            .runs
            .selected
            .as_ref()
            .filter(|&run| *has_seen_runs && ![home.as_ref(), next].contains(&Some(run)));
        // A session that is only there to be read is no fault of the reader's, so failures pass in silence.
        if let Some(run) = selected {
            let _ = saved::write(run, laid_over(saved.clone(), saved::read(run).0.unwrap_or_default()));
        }
        if let Some(home) = home {
            let _ = saved::write(home, saved);
        }
    }

    /// Opens `targets`, and around them what was on screen when the first session among them was left.
    pub(super) fn open_as_left(&mut self, targets: &[Target]) {
        let Some(session) = targets.iter().find_map(Target::session).map(canonical) else {
            return self.open_all(targets);
        };
        self.leave_for(Some(&session));
        self.open_all(targets);
        let (saved, remark) = saved::read(&session);
        if let Some(mut saved) = saved {
            give_way(&mut saved, targets, &session);
            self.restore(&saved);
        }
        (self.whereabouts.home, self.turned_to_run) =
            (Some(session), targets.iter().all(|it| it.session().is_some()));
        self.fulfil(Vec::from_iter(remark.map(Request::Complain)));
    }

    fn restore(&mut self, saved: &Saved) {
        let shown = self.views[self.current].id();

        // In order, since each view follows what those before it announce.
        for place in 0..self.views.len() {
            let mut requests = Requests::new();
            self.views[place].reopen(saved, &mut requests);
            self.fulfil(std::mem::take(&mut requests));
            self.views[place].restore(saved, &mut requests);
            self.fulfil(requests);
        }
        let view = saved::named(&saved.view, VIEW_NAMES, VIEWS);
        self.show(view.filter(|&view| view != ViewId::Grammar || saved.grammar.is_open()).unwrap_or(shown));
    }

    /// For `watch`: turns to the opened session, unless what came back shows it already.
    pub fn show_run(&mut self) {
        let (Some(home), now) = (self.whereabouts.home.clone(), self.on_screen()) else { return };
        let is_of_a_run = match self.views[self.current].id() {
            ViewId::Runs => true,
            ViewId::Timeline => timeline::exists_for(&home),
            ViewId::Trees => now.trees.shows_sampled == Some(true),
            _ => false,
        };
        if !is_of_a_run || now.runs.selected.as_ref() != Some(&home) {
            self.open(&Target::Session(home));
        }
    }
}

/// A run that was only selected never had its screen brought back, so it keeps what was not replaced.
fn laid_over(mut now: Saved, before: Saved) -> Saved {
    if !now.grammar.is_open() {
        now.grammar = before.grammar;
        now.trees =
            SavedTrees { sampled: now.trees.sampled, shows_sampled: now.trees.shows_sampled, ..before.trees };
    }
    if now.runs.pinned.is_empty() {
        now.runs.pinned = before.runs.pinned;
    }
    if now.timeline.cursor.is_none() && before.runs.selected == now.runs.selected {
        now.timeline = before.timeline;
    }
    now
}

/// What is named now wins over what was saved.
fn give_way(saved: &mut Saved, targets: &[Target], session: &Path) {
    if targets.len() > 1 {
        saved.view = None;
    }
    for target in targets {
        match target {
            Target::Grammar(path) if saved.grammar.file.as_deref().map(resolved) != Some(resolved(path)) => {
                (saved.grammar, saved.trees.corpus, saved.trees.best) = Default::default();
            }
            Target::Corpus(_) => (saved.trees.corpus, saved.trees.best) = Default::default(),
            Target::Session(other) if canonical(other) != session => {
                saved.runs.pinned.clear();
                saved.runs.pane = None;
                saved.forget_run();
            }
            _ => {}
        }
    }
}
