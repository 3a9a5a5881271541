//! Notices when a file changes.
//!
//! Editors save by rename, so the parent folder is watched; network file systems send no events,
//! so the file is polled as well. Either way, only a difference in its stamp counts as a change.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{fs, thread};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::Waker;

const POLL: Duration = Duration::from_millis(400);
/// A save is often several steps: truncate and write, or move aside and create.
const SETTLE: Duration = Duration::from_millis(30);

pub struct FileWatcher {
    changes: Receiver<()>,
    /// Dropping these two ends the thread.
    _senders: (Sender<()>, Option<RecommendedWatcher>),
}

impl FileWatcher {
    pub fn new(path: &Path, waker: &Waker) -> Self {
        let (nudge, nudges) = mpsc::channel();
        let (changed, changes) = mpsc::channel();
        let events = watch_parent(path, nudge.clone());
        let (mut seen, path, waker) = (stamp(path), path.to_owned(), waker.clone());
        thread::spawn(move || {
            loop {
                match nudges.recv_timeout(POLL) {
                    Ok(()) => thread::sleep(SETTLE),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                nudges.try_iter().for_each(drop);
                let now = stamp(&path);
                if now != seen {
                    seen = now;
                    let _ = changed.send(());
                    waker.wake();
                }
            }
        });
        Self { changes, _senders: (nudge, events) }
    }

    /// Whether the file has changed since the last call.
    pub fn take_change(&self) -> bool {
        self.changes.try_iter().count() > 0
    }
}

/// `None` when the system has no watch to spare; polling then does the job alone.
fn watch_parent(path: &Path, nudge: Sender<()>) -> Option<RecommendedWatcher> {
    let config = Config::default().with_event_kinds(EventKindMask::CORE);
    let mut watcher = RecommendedWatcher::new(move |_| _ = nudge.send(()), config).ok()?;
    watcher.watch(fs::canonicalize(path).ok()?.parent()?, RecursiveMode::NonRecursive).ok()?;
    Some(watcher)
}

fn stamp(path: &Path) -> Option<(u64, u64, i64, i64)> {
    let file = fs::metadata(path).ok()?;
    // NFS answers a bare `stat` from its cache, for up to a minute; opening asks the server.
    let opened = file.is_file().then(|| fs::File::open(path).ok()?.metadata().ok());
    let file = opened.flatten().unwrap_or(file);
    Some((file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}
