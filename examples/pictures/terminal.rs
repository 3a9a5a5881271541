//! Steps through the workbench until it shows what is wanted.

use std::io::Write;
use std::path::Path;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};

use crate::pty::Pty;

/// The workbench sends nothing while nothing changes, so this much silence means that it has drawn all.
const REST: Duration = Duration::from_millis(1500);
const PATIENCE: Duration = Duration::from_secs(60);
const MOST_PRESSES: usize = 60;

pub struct Terminal(Pty);

impl Terminal {
    pub fn open(binary: &Path, arguments: &str, folder: &Path, columns: u16, rows: u16) -> Result<Self> {
        Pty::open(binary, arguments, folder, columns, rows).map(Self)
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.0.parser.screen()
    }

    pub fn press(&mut self, keys: &str) -> Result<()> {
        Ok(self.0.keyboard.write_all(keys.as_bytes())?)
    }

    pub fn seek(&mut self, key: &str, text: &str) -> Result<()> {
        for _ in 0..MOST_PRESSES {
            if self.screen().contents().contains(text) {
                return Ok(());
            }
            self.press(key)?;
            self.rest_on("")?;
        }
        bail!("{key:?} never leads to {text:?} in\n{}", self.screen().contents())
    }

    /// Waits until the screen shows `text` and has stopped changing.
    pub fn rest_on(&mut self, text: &str) -> Result<()> {
        let start = Instant::now();
        loop {
            match self.0.output.recv_timeout(REST) {
                Ok(bytes) => self.0.parser.process(&bytes),
                Err(RecvTimeoutError::Timeout) if self.screen().contents().contains(text) => return Ok(()),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => bail!("it has ended:\n{}", self.screen().contents()),
            }
            ensure!(start.elapsed() < PATIENCE, "no rest on {text:?} in\n{}", self.screen().contents());
        }
    }
}
