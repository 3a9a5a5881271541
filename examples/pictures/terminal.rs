//! The workbench in a pseudo-terminal, with its screen.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use portable_pty::{Child, CommandBuilder, PtySize, native_pty_system};

/// The workbench sends nothing while nothing changes, so this much silence means that it has drawn all.
const REST: Duration = Duration::from_millis(1500);
const PATIENCE: Duration = Duration::from_secs(60);
const MOST_PRESSES: usize = 60;

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

impl Terminal {
    pub fn open(binary: &Path, arguments: &str, folder: &Path, columns: u16, rows: u16) -> Result<Self> {
        let pair = native_pty_system().openpty(PtySize { rows, cols: columns, ..PtySize::default() })?;
        let mut command = CommandBuilder::new(binary);
        command.args(arguments.split(' '));
        command.cwd(folder);
        command.env_remove("NO_COLOR");
        command.env("LC_ALL", "C.UTF-8");
        command.env("TERM", "xterm-256color");
        command.env("XDG_STATE_HOME", folder.join("state"));
        let child = pair.slave.spawn_command(command)?;
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader()?, channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 14];
            while let Ok(length @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..length].to_vec()).is_ok()
            {}
        });
        let parser = vt100::Parser::new(rows, columns, 0);
        Ok(Self { child, keyboard: pair.master.take_writer()?, output, parser })
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn press(&mut self, keys: &str) -> Result<()> {
        Ok(self.keyboard.write_all(keys.as_bytes())?)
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
            match self.output.recv_timeout(REST) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(RecvTimeoutError::Timeout) if self.screen().contents().contains(text) => return Ok(()),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => bail!("it has ended:\n{}", self.screen().contents()),
            }
            ensure!(start.elapsed() < PATIENCE, "no rest on {text:?} in\n{}", self.screen().contents());
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
