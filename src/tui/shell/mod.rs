//! Everything that touches the terminal, threads and the file watcher, so that views need not.

mod event_loop;
mod job;
mod lifeline;
mod outside_editor;
mod terminal;
mod watcher;

pub use event_loop::{Waker, run};
pub use job::Job;
pub use lifeline::{Lifeline, rescue, write_privately};
pub use watcher::FileWatcher;
