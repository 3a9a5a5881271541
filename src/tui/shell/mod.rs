//! Everything that touches the terminal, threads and the file watcher, so that views need not.

mod event_loop;
mod job;
mod terminal;
mod watcher;

pub use event_loop::{Waker, run};
pub use job::Job;
pub use watcher::FileWatcher;
