//! A line of progress on standard error, if that is a terminal.
//!
//! It stops short of the right edge, so that the `^C` which the terminal echoes cannot move the cursor to
//! the next line and leave this one behind.

use std::io::{self, Write};

const BAR_WIDTH: usize = 16;
const ROOM_FOR_ECHO: usize = 5;
const CLEAR_TO_END: &str = "\x1b[K";

/// Erases itself when dropped.
pub struct ProgressLine {
    is_shown: bool,
}

impl ProgressLine {
    pub fn new(quiet: bool) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        Self { is_shown: !quiet && !is_dumb && io::IsTerminal::is_terminal(&io::stderr()) }
    }

    pub fn show(&self, fraction: f64, message: &str) {
        let columns = rustix::termios::tcgetwinsize(io::stderr()).map_or(0, |size| usize::from(size.ws_col));
        let room = if columns == 0 { 80 } else { columns }.saturating_sub(ROOM_FOR_ECHO);
        let bar = "=".repeat((fraction * BAR_WIDTH as f64) as usize) + ">";
        let line = format!("[{bar:BAR_WIDTH$.BAR_WIDTH$}] {message}");
        self.replace(&format!("{line:.room$}"));
    }

    fn replace(&self, line: &str) {
        if self.is_shown {
            // The terminal may be gone, and the run goes on.
            let _ = io::stderr().write_all(format!("\r{line}{CLEAR_TO_END}").as_bytes());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.replace("");
    }
}
