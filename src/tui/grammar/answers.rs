//! Saving, and what each answer to a prompt does.

use std::path::{Path, PathBuf};

use crossterm::event::Event;

use super::desk::Desk;
use super::disk::SaveOutcome;
use super::document::SaveError;
use super::prompt::Prompt;
use crate::tui::commands::{Command, ViewId, key_name};
use crate::tui::view::{Request, Step, Target};
use crate::tui::widgets::{LineInput, shown_path, typed_path};

impl Desk {
    /// True if `step` has to wait for an answer.
    pub fn holds_up(&mut self, step: &Step) -> bool {
        self.follow_disk();
        // Asked twice, it offers a way round a disk that does not answer.
        if self.disk.is_saving() && self.waiting.is_none() {
            self.waiting = Some(step.clone());
            return true;
        }
        let unsaved = self.document.is_unsaved();
        if unsaved {
            (self.prompt, self.waiting) = (Some(Prompt::Unsaved), Some(step.clone()));
        }
        unsaved
    }

    pub fn open_outside_editor(&mut self) {
        if self.holds_up(&Step::OutsideEditor) {
            return;
        }
        self.waiting = Some(Step::OutsideEditor);
        match self.document.path() {
            Some(_) => self.proceed(),
            None => self.save(None, false),
        }
    }

    fn proceed(&mut self) {
        let request = match self.waiting.take() {
            Some(Step::OutsideEditor) => self.document.path().map(|path| Request::EditOutside(path.into())),
            step => step.map(Request::Proceed),
        };
        self.requests.extend(request);
    }

    /// The user may have typed on while the disk was busy.
    pub fn proceed_if_saved(&mut self) {
        if !self.document.is_unsaved() {
            self.prompt.take_if(|prompt| matches!(prompt, Prompt::Unsaved));
            self.proceed();
        } else if self.waiting.is_some() {
            self.prompt = Some(Prompt::Unsaved);
        }
    }

    /// True if the text was saved.
    pub fn report_save(&mut self, (elsewhere, outcome): SaveOutcome) -> bool {
        match outcome {
            Ok(saved) => {
                let copy = self.document.note_saved(saved);
                self.requests.push(Request::Say(format!("Saved {}.", self.document.name)));
                if let Some(copy) = copy {
                    self.tell_of_copy("Saved. The version that it replaces is", &copy);
                }
                self.requests.extend(elsewhere.map(|path| Request::Follow(Target::Grammar(path))));
                return true;
            }
            Err(SaveError::Occupied) => {
                self.prompt = Some(elsewhere.map_or(Prompt::Conflict, Prompt::Replace))
            }
            Err(SaveError::Failed(cause)) => {
                let name = elsewhere.as_deref().map_or(self.document.name.clone(), shown_path);
                let reason = format!(
                    "Cannot save {name}: {cause}. Your edits are still here. Name another file, to be written in UTF-8:"
                );
                self.ask_for_path(reason, Some(name));
            }
        }
        self.requests.push(Request::Perform(Command::Show(ViewId::Grammar)));
        false
    }

    pub fn save_as(&mut self) {
        self.ask_for_path("Name a file, to be written in UTF-8:".into(), None);
    }

    pub fn ask_for_path(&mut self, reason: String, tried: Option<String>) {
        let name = &self.document.name;
        let suggestion = || match self.document.path() {
            Some(_) => name.clone(),
            None => {
                name.replace(['(', ')'], "").replace([' ', '/'], "-").trim_end_matches(".pcfg").to_owned()
                    + ".pcfg"
            }
        };
        self.prompt = Some(Prompt::SaveAs { path: LineInput::new(tried.unwrap_or_else(suggestion)), reason });
    }

    /// Says it now, and again on the terminal after quitting.
    fn tell_of_copy(&mut self, what: &str, copy: &Path) {
        let words = format!("{what} kept in {}", copy.display());
        self.requests.push(Request::Say(words.clone()));
        self.last_copy = Some(words);
    }

    /// False, with a complaint, if there is no copy.
    fn report_copy(&mut self, what: &str, copy: std::io::Result<PathBuf>) -> bool {
        match &copy {
            Ok(copy) => self.tell_of_copy(what, copy),
            Err(error) => self.requests.push(Request::Complain(format!("Cannot keep a copy: {error}."))),
        }
        copy.is_ok()
    }

    pub fn answer(&mut self, prompt: Prompt, event: &Event) {
        let key = event.as_key_event().map(|key| key_name(&key)).unwrap_or_default();
        let offered = prompt.answers(self.waiting.as_ref()).iter().any(|(answer, _)| *answer == key);
        match (prompt, key.as_str()) {
            (Prompt::Find { from, .. }, "Esc") => _ = self.document.source.search("", from),
            (_, "Esc") => self.waiting = None,
            (Prompt::Find { .. }, "Enter") => {}
            (Prompt::Find { mut sought, from, mut found }, key) => {
                if matches!(key, "↓" | "↑" | "Ctrl-G") {
                    found = self.document.source.search_again(key != "↑");
                } else if sought.handle(event) {
                    found = self.document.source.search(sought.text(), from);
                }
                self.prompt = Some(Prompt::Find { sought, from, found });
            }
            (Prompt::SaveAs { path, .. }, "Enter") if !path.text().is_empty() => {
                self.save(Some(typed_path(path.text())), false);
            }
            (Prompt::SaveAs { mut path, reason }, _) => {
                path.handle(event);
                self.prompt = Some(Prompt::SaveAs { path, reason });
            }
            (prompt, _) if !offered => self.prompt = Some(prompt),
            (Prompt::Unsaved, "s") => self.save(None, false),
            (Prompt::Unsaved, "f") => self.proceed(),
            (Prompt::Unsaved, _) => {
                let copy = self.document.drop_edits();
                self.proceed_if_kept(copy);
            }
            (Prompt::Conflict, "m") => self.save(None, true),
            (Prompt::Conflict, "a") => self.save_as(),
            (Prompt::Conflict, _) => {
                let copy = self.document.drop_edits();
                self.look_at_file();
                self.proceed_if_kept(copy);
            }
            (Prompt::Replace(path), _) => self.save(Some(path), true),
            (Prompt::Recover { copy, text }, key) => {
                let other = self.document.settle_left_behind(&copy, &text, key == "r");
                if key == "r" && other.is_ok() {
                    self.requests
                        .push(Request::Say("Restored. Ctrl-S saves the edits; u undoes them.".into()));
                } else {
                    self.report_copy("The dropped edits are", other);
                }
            }
        }
    }

    fn proceed_if_kept(&mut self, copy: std::io::Result<PathBuf>) {
        if self.report_copy("The dropped edits are", copy) {
            self.proceed();
        }
        self.waiting = None;
    }
}
