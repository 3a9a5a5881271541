//! The text being edited, and how it stands to its file. No version is given up without a copy.

mod recovery;
mod saving;

pub use recovery::recovery_folder;
pub use saving::{SaveError, Saved};

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::SourcePane;
use crate::diagnostic::Diagnostic;
use crate::grammar::Dialect;
use crate::input::{FileForm, decode};
use crate::session::user_file;
use crate::tui::inherited::read_options;
use crate::tui::shell::{FileWatcher, Lifeline, Waker};
use crate::tui::widgets::shown_path;
use recovery::Recovery;
use saving::SaveOrder;

pub struct Document {
    pub name: String,
    pub source: SourcePane,
    /// Why the file does not hold a text just now.
    pub trouble: Option<Diagnostic>,
    /// What was guessed in decoding it.
    pub doubts: Vec<Diagnostic>,
    /// Whether the file and the text have both changed.
    pub in_conflict: bool,
    file: Option<(PathBuf, FileWatcher)>,
    form: FileForm,
    /// The file as it was last read or written, and the text in that.
    bytes: Option<Vec<u8>>,
    saved: String,
    recovery_folder: PathBuf,
    recovery: Recovery,
    lifeline: Lifeline,
    /// Of the text that `take_change` last gave.
    revision: Option<u64>,
    waker: Waker,
}

impl Document {
    pub fn without_file(name: &str, text: &str, recovery_folder: &Path, waker: &Waker) -> Self {
        let recovery = Recovery::new(recovery_folder, Path::new(name));
        let mut source = SourcePane::default();
        source.set_text(text);
        Self {
            name: name.into(),
            source,
            trouble: None,
            doubts: Vec::new(),
            in_conflict: false,
            file: None,
            form: FileForm::default(),
            bytes: None,
            saved: text.into(),
            recovery_folder: recovery_folder.into(),
            lifeline: Lifeline::new(recovery.place_for_unsaved()),
            recovery,
            revision: None,
            waker: waker.clone(),
        }
    }

    /// The file need not exist yet. This waits for the disk.
    pub fn open(path: &Path, recovery_folder: &Path, waker: &Waker) -> Self {
        let mut document = Self::without_file("", "", recovery_folder, waker);
        // Watch first, so that a save during the first read is not missed.
        document.belong_to(path);
        document.compare_with(user_file::read(path));
        document.source.set_text(&document.saved);
        document
    }

    fn belong_to(&mut self, path: &Path) {
        self.lifeline.release();
        self.name = shown_path(path);
        self.file = Some((path.into(), FileWatcher::new(path, &self.waker)));
        self.recovery = Recovery::new(&self.recovery_folder, &user_file::resolved(path));
        self.lifeline = Lifeline::new(self.recovery.place_for_unsaved());
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|(path, _)| path.as_path())
    }

    pub fn file_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    pub fn dialect(&self) -> Dialect {
        self.path().map_or(Dialect::Pcfg, |path| {
            read_options().dialect.unwrap_or_else(|| Dialect::detect(path, &self.saved))
        })
    }

    fn is_modified(&self) -> bool {
        self.source.text() != self.saved
    }

    /// Whether the text would be gone if the document were.
    pub fn is_unsaved(&self) -> bool {
        self.is_modified() || (self.trouble.is_some() && !self.saved.is_empty())
    }

    /// To follow its name.
    pub fn state(&self) -> &'static str {
        match () {
            () if self.in_conflict => " (modified, and changed on disk)",
            () if self.is_modified() => " (modified)",
            () if self.is_unsaved() => " (not on disk)",
            () if self.file.is_some() && self.bytes.is_none() && self.trouble.is_none() => " (new)",
            () => "",
        }
    }

    /// The text, if it or its file has changed since the last call. From then on it survives a crash.
    pub fn take_change(&mut self) -> Option<Arc<str>> {
        if self.revision.replace(self.source.revision()) == self.revision {
            return None;
        }
        let text = Arc::<str>::from(self.source.text());
        if self.is_unsaved() {
            self.lifeline.hold(text.clone());
        } else {
            self.lifeline.release();
        }
        Some(text)
    }

    pub fn file_has_changed(&self) -> bool {
        self.file.as_ref().is_some_and(|(_, watcher)| watcher.take_change())
    }

    /// Takes up what was read from the file, unless that would replace edits.
    pub fn compare_with(&mut self, read: io::Result<Option<Vec<u8>>>) {
        (self.revision, self.trouble, self.in_conflict) = (None, None, false);
        let unreadable = |cause: String| {
            Diagnostic::error("unreadable-file", format!("cannot read the file: {cause}"))
                .cure("it is loaded again as soon as it is back; Ctrl-S writes the text shown here")
        };
        match read {
            Ok(bytes) if bytes == self.bytes => {}
            Ok(None) => self.trouble = Some(unreadable("it was deleted or moved".into())),
            Err(error) => self.trouble = Some(unreadable(error.to_string())),
            Ok(Some(bytes)) => match decode(&bytes, read_options().encoding) {
                Err(problem) => self.trouble = Some(problem),
                Ok(theirs)
                    if self.is_modified() && ![&self.saved, self.source.text()].contains(&&*theirs.text) =>
                {
                    self.in_conflict = true;
                }
                Ok(theirs) => {
                    if !self.is_modified() {
                        self.source.rewrite(&theirs.text);
                    }
                    (self.bytes, self.saved) = (Some(bytes), theirs.text);
                    (self.form, self.doubts) = (theirs.form, theirs.diagnostics);
                }
            },
        }
    }

    /// Returns where they are kept.
    pub fn drop_edits(&mut self) -> io::Result<PathBuf> {
        let copy = self.recovery.keep_dropped(self.source.text().as_bytes())?;
        self.source.rewrite(&self.saved);
        self.in_conflict = false;
        Ok(copy)
    }

    /// After `drop_edits` or a save, when the user leaves the document.
    pub fn close(self) -> SourcePane {
        self.lifeline.release();
        self.source
    }

    /// For its own file in that file's form, or for `elsewhere` in UTF-8. `None` if there is neither.
    pub fn order_save(&self, elsewhere: Option<&Path>, replacing: bool) -> Option<SaveOrder> {
        Some(SaveOrder {
            path: elsewhere.or(self.path())?.to_owned(),
            is_elsewhere: elsewhere.is_some(),
            text: self.source.text().into(),
            form: if elsewhere.is_some() { FileForm::default() } else { self.form },
            known: self.bytes.clone().filter(|_| elsewhere.is_none()),
            is_unsaved: self.is_unsaved(),
            replacing,
            recovery_folder: self.recovery_folder.clone(),
        })
    }

    /// Returns where the contents that were written over are kept, if it had not seen them.
    pub fn note_saved(&mut self, Saved { order, bytes, copy }: Saved) -> Option<PathBuf> {
        if order.is_elsewhere {
            self.belong_to(&order.path);
            self.doubts.clear();
        }
        (self.form, self.bytes, self.saved) = (order.form, Some(bytes), order.text);
        (self.revision, self.trouble, self.in_conflict) = (None, None, false);
        copy
    }

    /// The copy and the text of edits that an earlier workbench could not save.
    pub fn left_behind(&self) -> Option<(PathBuf, String)> {
        let (copy, text) = self.recovery.left_behind()?;
        if text == self.saved && self.trouble.is_none() {
            return fs::remove_file(copy).ok().and_then(|()| self.left_behind());
        }
        Some((copy, text))
    }

    /// Takes up what `left_behind` found, or sets it aside. Returns where the other version is kept.
    pub fn settle_left_behind(&mut self, copy: &Path, text: &str, restore: bool) -> io::Result<PathBuf> {
        // The file may have changed since those edits were made.
        let other = self.recovery.keep_dropped(if restore { self.source.text() } else { text }.as_bytes())?;
        if restore {
            self.source.rewrite(text);
            self.lifeline.hold(text.into());
            self.lifeline.write_now().transpose()?;
        }
        let _ = fs::remove_file(copy);
        Ok(other)
    }
}
