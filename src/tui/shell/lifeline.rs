//! Gets unsaved text onto the disk however the program ends.
//!
//! A copy follows the typing at a short distance, for the ends that give no warning. On a signal, a
//! dead terminal or a panic, [`rescue`] brings it up to date.

use std::fs::{self, DirBuilder};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::Duration;

const DELAY: Duration = Duration::from_secs(1);

static ALL: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

pub struct Lifeline(Arc<Shared>);

struct Shared {
    path: PathBuf,
    held: Mutex<Held>,
    /// Where the copy is. A lock of its own, so that typing does not wait for the disk.
    written: Mutex<Option<PathBuf>>,
}

#[derive(Default)]
struct Held {
    text: Option<Arc<str>>,
    write_is_due: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lifeline {
    pub fn new(path: PathBuf) -> Self {
        let shared = Arc::new(Shared { path, held: Mutex::default(), written: Mutex::default() });
        let mut all = lock(&ALL);
        all.retain(|other| other.strong_count() > 0);
        all.push(Arc::downgrade(&shared));
        Self(shared)
    }

    pub fn hold(&self, text: Arc<str>) {
        let before =
            std::mem::replace(&mut *lock(&self.0.held), Held { text: Some(text), write_is_due: true });
        if !before.write_is_due {
            let shared = Arc::downgrade(&self.0);
            thread::spawn(move || {
                thread::sleep(DELAY);
                shared.upgrade().map(|shared| shared.write())
            });
        }
    }

    /// The text is safe elsewhere.
    pub fn release(&self) {
        lock(&self.0.held).text = None;
        if let Some(copy) = lock(&self.0.written).take() {
            let _ = fs::remove_file(copy);
        }
    }

    /// Where the text now is, or `None` if none is held.
    pub fn write_now(&self) -> Option<io::Result<PathBuf>> {
        self.0.write()
    }
}

impl Shared {
    fn write(&self) -> Option<io::Result<PathBuf>> {
        let mut written = lock(&self.written);
        let text = {
            let mut held = lock(&self.held);
            held.write_is_due = false;
            held.text.clone()?
        };
        Some(write_privately(&self.path, text.as_bytes()).inspect(|copy| *written = Some(copy.clone())))
    }
}

/// Writes all that is held, and says where it went.
pub fn rescue() -> Vec<String> {
    let all: Vec<_> = lock(&ALL).iter().filter_map(Weak::upgrade).collect();
    let report = |outcome: io::Result<PathBuf>| match outcome {
        Ok(copy) => format!("Unsaved edits are kept in {}.", copy.display()),
        Err(error) => format!("Unsaved edits could not be kept: {error}."),
    };
    all.iter().filter_map(|shared| shared.write()).map(report).collect()
}

/// Writes a file that only the user can read: at `path`, or failing that among the temporary files.
pub fn write_privately(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
    let write_in = |folder: &Path| {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        let path = folder.join(path.file_name().unwrap_or_default());
        file.persist(&path)?;
        Ok(path)
    };
    write_in(path.parent().unwrap_or(path)).or_else(|_: io::Error| write_in(&std::env::temp_dir()))
}
