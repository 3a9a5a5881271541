//! Takes the terminal over, and gives it back however the program ends.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use std::{panic, process, thread};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::event_loop::Message;

pub struct Screen {
    /// Never dropped: ratatui would report to a dead terminal that it is dead, and panic.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<io::BufWriter<Counted>>>>,
}

impl Screen {
    /// From here on, input and the order to leave arrive through `messages`.
    pub fn take(messages: &Sender<Message>) -> io::Result<Self> {
        let output = io::BufWriter::with_capacity(1 << 16, Counted);
        let screen = Self { terminal: ManuallyDrop::new(Terminal::new(CrosstermBackend::new(output))?) };
        forward_signals(messages.clone())?;
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            // After a panic in a worker, the drawing thread would go on over the restored screen.
            process::exit(101);
        }));
        enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, EnableMouseCapture)?;
        forward_hang_up(messages.clone());
        forward_input(messages.clone());
        Ok(screen)
    }

    /// Returns how many bytes the frame took.
    pub fn draw(&mut self, paint: impl FnOnce(&mut Frame)) -> io::Result<usize> {
        self.terminal.draw(paint)?;
        Ok(BYTES_SENT.swap(0, Ordering::Relaxed))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// Errors are ignored: they mean that there is no terminal left to restore.
fn restore() {
    let _ = execute!(
        io::stdout(),
        DisableMouseCapture,
        DisableBracketedPaste,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = disable_raw_mode();
}

fn forward_input(messages: Sender<Message>) {
    thread::spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            let _ = messages.send(Message::Input(event));
        }
        let _ = messages.send(Message::Leave);
    });
}

fn forward_signals(messages: Sender<Message>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::spawn(move || signals.forever().try_for_each(|_| messages.send(Message::Leave)));
    Ok(())
}

/// SIGHUP does not always come, and crossterm reads a dead terminal for ever without an error.
fn forward_hang_up(messages: Sender<Message>) {
    thread::spawn(move || {
        let output = io::stdout();
        let mut watched = [PollFd::new(&output, PollFlags::HUP)];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            let _ = messages.send(Message::Leave);
        }
    });
}

static BYTES_SENT: AtomicUsize = AtomicUsize::new(0);

/// Standard output, metered.
struct Counted;

impl Write for Counted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = io::stdout().write(bytes)?;
        BYTES_SENT.fetch_add(written, Ordering::Relaxed);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
