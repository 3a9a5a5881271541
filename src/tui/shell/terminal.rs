//! Takes the terminal over, and gives it back however the program ends.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{panic, process, thread};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{Signal, kill_current_process_group};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::event_loop::Message;
use super::rescue;
use crate::text::visible;

/// Whether another program has the terminal.
static LENT: AtomicBool = AtomicBool::new(false);

pub struct Screen {
    /// Never dropped: ratatui would report to a dead terminal that it is dead, and panic.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<io::BufWriter<Counted>>>>,
    /// When the input thread lets go, it sends what to drop to make it read again.
    pauses: Receiver<Sender<()>>,
}

impl Screen {
    /// From here on, input and the order to leave arrive through `messages`.
    pub fn take(messages: &Sender<Message>) -> io::Result<Self> {
        let output = io::BufWriter::with_capacity(1 << 16, Counted);
        let (paused, pauses) = mpsc::channel();
        let screen =
            Self { terminal: ManuallyDrop::new(Terminal::new(CrosstermBackend::new(output))?), pauses };
        forward_signals(messages.clone())?;
        end_well_on_panic();
        occupy()?;
        forward_hang_up(messages.clone());
        forward_input(messages.clone(), paused);
        Ok(screen)
    }

    /// Gives the terminal, and all that is typed on it, to `borrower`.
    pub fn lend<T>(&mut self, borrower: impl FnOnce() -> T) -> io::Result<T> {
        LENT.store(true, Ordering::SeqCst);
        let pause = loop {
            // Nothing but an event ends a read, and a resize is one that does no harm.
            signal_hook::low_level::raise(SIGWINCH)?;
            match self.pauses.recv_timeout(Duration::from_millis(50)) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => break answer.map_err(io::Error::other)?,
            }
        };
        restore();
        let outcome = stoppable(borrower);
        occupy()?;
        LENT.store(false, Ordering::SeqCst);
        drop(pause);
        // Forgets the last frame, so that the next one is drawn whole.
        self.terminal.swap_buffers();
        Ok(outcome)
    }

    /// Returns after `fg`; or at once, if there is no shell to say that, since the kernel then drops the signal.
    pub fn suspend(&mut self) -> io::Result<()> {
        Ok(self.lend(|| kill_current_process_group(Signal::TSTP))??)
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

/// Lets SIGTSTP stop the process meanwhile, as it does any other.
fn stoppable<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: all zeros are a valid `sigaction`, and mean the default action.
    let [default, mut ours]: [libc::sigaction; 2] = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are valid for the call.
    unsafe { libc::sigaction(SIGTSTP, &default, &mut ours) };
    let outcome = work();
    // SAFETY: this is the action that was in place.
    unsafe { libc::sigaction(SIGTSTP, &ours, std::ptr::null_mut()) };
    outcome
}

fn end_well_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let kept = rescue();
        // Held to the end, so that no frame follows the message.
        let _output = io::stdout().lock();
        restore();
        report(panic);
        for line in kept {
            let _ = writeln!(io::stderr(), "{}", visible(&line));
        }
        // After a panic in a worker, the drawing thread would go on over the restored screen.
        process::exit(101);
    }));
}

fn occupy() -> io::Result<()> {
    enable_raw_mode()?;
    execute!(
        io::stdout(),
        EnterAlternateScreen,
        Clear(ClearType::All),
        EnableBracketedPaste,
        EnableMouseCapture
    )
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

fn forward_input(messages: Sender<Message>, paused: Sender<Sender<()>>) {
    thread::spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            let _ = messages.send(Message::Input(event));
            if LENT.load(Ordering::SeqCst) {
                let (pause, resumed) = mpsc::channel();
                let _ = paused.send(pause);
                let _ = resumed.recv();
            }
        }
        let _ = messages.send(Message::Leave);
    });
}

fn forward_signals(messages: Sender<Message>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT])?;
    // Ctrl-C in a program that has borrowed the terminal is meant for that program.
    let ours = |signal: &i32| !(LENT.load(Ordering::SeqCst) && [SIGINT, SIGQUIT, SIGCONT].contains(signal));
    let message = |signal| match signal {
        SIGTSTP => Message::Suspend,
        SIGCONT => Message::Continued,
        _ => Message::Leave,
    };
    thread::spawn(move || {
        signals.forever().filter(ours).try_for_each(|signal| messages.send(message(signal)))
    });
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::shell::Lifeline;

    #[test]
    fn a_panic_leaves_its_message_on_a_restored_terminal() {
        const THREAD: &str = "ESPALIER_TEST_PANIC";
        if let Ok(which) = std::env::var(THREAD) {
            let mut screen = Screen::take(&mpsc::channel().0).unwrap();
            for number in 0.. {
                screen.draw(|frame| frame.render_widget(format!("frame {number}"), frame.area())).unwrap();
                match (number, which.as_str()) {
                    (1, "drawing") => _ = screen.draw(|_| panic!("on purpose")),
                    (1, _) => _ = thread::spawn(|| panic!("on purpose")),
                    _ => {}
                }
            }
        }
        for which in ["drawing", "worker"] {
            let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
            let modes = pair.master.get_termios();
            let mut itself = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
            itself.args(["a_panic_leaves_its_message", "--nocapture"]);
            itself.env(THREAD, which);
            itself.env("RUST_BACKTRACE", "0");
            let mut child = pair.slave.spawn_command(itself).unwrap();
            drop(pair.slave);
            let mut terminal = vt100::Parser::default();
            io::copy(&mut pair.master.try_clone_reader().unwrap(), &mut terminal).unwrap();
            assert_eq!(child.wait().unwrap().exit_code(), 101);
            let (screen, text) = (terminal.screen(), terminal.screen().contents());
            assert!(text.contains("on purpose") && !text.contains("frame"), "{which}: {text}");
            assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
            assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
            assert_eq!(pair.master.get_termios(), modes);
        }
    }

    #[test]
    fn a_panic_in_any_thread_keeps_unsaved_text() {
        // The hook ends the process, so the test runs itself in another.
        if let Some(copy) = std::env::var_os("ESPALIER_TEST_COPY") {
            end_well_on_panic();
            let lifeline = Lifeline::new(copy.into());
            lifeline.hold("mine".into());
            let _ = thread::spawn(|| panic!("on purpose")).join();
        }
        let folder = tempfile::tempdir().unwrap();
        let copy = folder.path().join("copy");
        let mut itself = process::Command::new(std::env::current_exe().unwrap());
        let output = itself.arg("a_panic_in_any_thread").env("ESPALIER_TEST_COPY", &copy).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("Unsaved edits are kept in"));
        assert_eq!(std::fs::read_to_string(copy).unwrap(), "mine");
    }
}
