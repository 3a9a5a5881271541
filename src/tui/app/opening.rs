//! Hands what is opened to the views, and turns to the one that shows it.

use std::path::Path;

use super::App;
use crate::examples;
use crate::tui::commands::ViewId;
use crate::tui::form::Draft;
use crate::tui::view::{News, Request, Step, Target};
use crate::tui::{targets, timeline};

impl App {
    /// Shows the first target that has a view. A corpus alone has none, and is offered for training.
    pub(super) fn open_all(&mut self, targets: &[Target]) {
        for target in targets.iter().rev() {
            self.open(target);
        }
        let sessions: Vec<_> = targets.iter().filter_map(Target::session).map(Path::to_owned).collect();
        if sessions.len() > 1 {
            self.fulfil(vec![Request::Announce(News::Compared(sessions))]);
            if targets[0].session().is_some() {
                self.show(ViewId::Runs);
            }
        }
        let corpus = targets.iter().find(|target| matches!(target, Target::Corpus(_)));
        if let Some(corpus) = corpus {
            // A corpus that was named wins over one guessed from the grammar.
            self.open(corpus);
            if targets.len() == 1 {
                self.draft.choose_learner();
                self.attempt(Step::NewRun);
            }
        }
    }

    pub(super) fn open(&mut self, target: &Target) {
        self.views.iter_mut().for_each(|view| view.open(target));
        self.draft.follow(target);
        if !matches!(target, Target::GrammarText { .. }) {
            self.turned_to_run = target.session().is_some();
        }
        match target {
            Target::Grammar(_) | Target::GrammarText { .. } => self.show(ViewId::Grammar),
            Target::Session(path) if timeline::exists_for(path) => self.show(ViewId::Timeline),
            Target::Session(_) | Target::SessionFolder(_) => self.show(ViewId::Runs),
            Target::Corpus(_) => {}
            Target::Example(index) => {
                let example = &examples::ALL[*index];
                match targets::unpack(example, &self.session_folder) {
                    Ok(file) => {
                        self.draft = Draft::with_flags(example.flags);
                        self.open_all(&[file]);
                    }
                    Err(error) => self.fulfil(vec![Request::Complain(format!("{error:#}"))]),
                }
            }
        }
    }
}
