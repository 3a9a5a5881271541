//! Sleeps until something happens, and draws only if that changed anything.
//!
//! A key is answered at once. News from background threads is paced, to spare slow links.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::outside_editor;
use super::terminal::Screen;
use crate::tui::app::App;

const SHORTEST_FRAME: Duration = Duration::from_millis(100);
/// What a key has set going should show soon, however large its own frame was.
const LONGEST_AFTER_A_KEY: Duration = Duration::from_millis(700);
const PATIENCE_MS: u64 = 15;
/// There is no screen yet to keep alive, and keys that were typed ahead should find the files open.
const PATIENCE_AT_START_MS: u64 = 60_000;
const BYTES_PER_SECOND: f64 = 9_000.0;

pub enum Message {
    Input(Event),
    Wake,
    /// SIGTSTP came.
    Suspend,
    /// The process was stopped, and the terminal is in whatever state the shell left it in.
    Continued,
    /// A signal came, or the terminal is gone.
    Leave,
}

/// Lets a background thread say that a view has something to pick up in its `refresh`.
#[derive(Clone)]
pub struct Waker {
    messages: Sender<Message>,
    patience_ms: Arc<AtomicU64>,
}

impl Waker {
    fn new(messages: Sender<Message>) -> Self {
        Self { messages, patience_ms: Arc::new(PATIENCE_AT_START_MS.into()) }
    }

    pub fn wake(&self) {
        let _ = self.messages.send(Message::Wake);
    }

    /// How long the drawing thread may wait for a job.
    pub fn patience(&self) -> Duration {
        Duration::from_millis(self.patience_ms.load(Ordering::Relaxed))
    }

    #[cfg(test)]
    pub fn unheard() -> Self {
        Self::new(mpsc::channel().0)
    }

    /// With no patience at all, as if every job were slow.
    #[cfg(test)]
    pub fn impatient() -> Self {
        let waker = Self::unheard();
        waker.patience_ms.store(0, Ordering::Relaxed);
        waker
    }
}

/// Runs the application until it quits, and hands it back with the terminal restored.
pub fn run(build: impl FnOnce(&Waker) -> App) -> io::Result<App> {
    let (sender, messages) = mpsc::channel();
    let waker = Waker::new(sender.clone());
    let mut app = build(&waker);
    waker.patience_ms.store(PATIENCE_MS, Ordering::Relaxed);
    let mut screen = Screen::take(&sender)?;
    let (mut changed, mut woken) = (true, false);
    let (mut suspend, mut continued) = (false, false);
    let mut next_frame = Instant::now();
    while !app.has_quit() {
        if let Some(path) = app.take_file_to_edit() {
            let Ok(outcome) = screen.lend(|| outside_editor::edit(&path)) else { break };
            app.come_back(outcome);
            changed = true;
        }
        suspend |= app.take_suspension();
        if suspend || continued {
            let Ok(()) = (if suspend { screen.suspend() } else { screen.lend(|| ()) }) else { break };
            (suspend, continued, changed) = (false, false, true);
        }
        if changed || (woken && Instant::now() >= next_frame) {
            woken = false;
            if app.refresh() || changed {
                let Ok(bytes) = screen.draw(|frame| app.draw(frame)) else { break };
                let pause = Duration::from_secs_f64(bytes as f64 / BYTES_PER_SECOND);
                let longest = if changed { LONGEST_AFTER_A_KEY } else { Duration::MAX };
                next_frame = Instant::now() + pause.clamp(SHORTEST_FRAME, longest);
            }
            changed = false;
        }
        let first = match woken {
            true => messages.recv_timeout(next_frame.saturating_duration_since(Instant::now())).ok(),
            false => messages.recv().ok(),
        };
        for message in first.into_iter().chain(messages.try_iter()) {
            match message {
                Message::Input(event) => changed |= app.handle(&event),
                Message::Wake => woken = true,
                Message::Suspend => suspend = true,
                Message::Continued => continued = true,
                Message::Leave => return Ok(app),
            }
            if app.has_quit() {
                break;
            }
        }
    }
    Ok(app)
}
