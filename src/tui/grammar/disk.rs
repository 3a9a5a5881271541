//! Reloading and saving, off the drawing thread. On a quick disk each is done before the next key.

use std::io;
use std::path::{Path, PathBuf};

use super::desk::Desk;
use super::document::{SaveError, Saved};
use crate::session::user_file;
use crate::tui::shell::{Job, Waker};

/// The other file that was named, if any, and what came of saving.
pub type SaveOutcome = (Option<PathBuf>, Result<Saved, SaveError>);

pub struct Disk {
    reading: Job<io::Result<Option<Vec<u8>>>>,
    saving: Job<SaveOutcome>,
    /// A save has to know what the one before it wrote, so it waits here.
    next_save: Option<(Option<PathBuf>, bool)>,
}

impl Disk {
    pub fn new(waker: &Waker) -> Self {
        Self { reading: Job::new(waker), saving: Job::new(waker), next_save: None }
    }

    pub fn is_saving(&self) -> bool {
        self.saving.is_busy()
    }
}

impl Desk {
    pub fn look_at_file(&mut self) {
        if let Some(path) = self.document.path().map(Path::to_owned) {
            self.disk.reading.request(move || user_file::read(&path));
            self.disk.reading.linger();
            self.take_reading();
        }
    }

    /// Not while a save is under way, since it may be of the file before or after that.
    fn take_reading(&mut self) {
        if !self.disk.is_saving()
            && let Some(read) = self.disk.reading.take()
        {
            self.document.compare_with(read);
            self.conflict_to_ask = true;
        }
    }

    /// With `replacing`, contents that the document has not seen are written over.
    pub fn save(&mut self, elsewhere: Option<PathBuf>, replacing: bool) {
        if self.disk.is_saving() {
            self.disk.next_save = Some((elsewhere, replacing));
        } else if let Some(order) = self.document.order_save(elsewhere.as_deref(), replacing) {
            self.disk.saving.request(move || (elsewhere, order.carry_out()));
            self.disk.saving.linger();
            self.take_saving();
        } else {
            self.ask_for_path("This grammar has no file yet. Name one:".into(), None);
        }
    }

    fn take_saving(&mut self) -> bool {
        let Some(outcome) = self.disk.saving.take() else { return false };
        let saved = self.report_save(outcome);
        // This overtakes any reading from before the save.
        self.look_at_file();
        match self.disk.next_save.take().filter(|_| saved) {
            Some((elsewhere, replacing)) => self.save(elsewhere, replacing),
            None if saved => self.proceed_if_saved(),
            None => {}
        }
        true
    }

    /// True if a save has ended.
    pub fn follow_disk(&mut self) -> bool {
        if self.document.file_has_changed() {
            self.look_at_file();
        }
        self.take_reading();
        self.take_saving()
    }
}
