//! The workbench in a 160x48 pseudo-terminal, metered.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use portable_pty::{Child, CommandBuilder, PtySize, native_pty_system};

const ROWS: u16 = 48;
const COLUMNS: u16 = 160;
/// Hiding or showing the cursor, of which a frame does exactly one.
const END_OF_FRAME: &[u8] = b"\x1b[?25";

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

/// Each by the second.
pub struct Traffic {
    pub frames: f64,
    pub bytes: f64,
    pub processor_seconds: f64,
}

impl Terminal {
    pub fn open(binary: &Path, folder: &Path, argument: &str) -> Result<Self> {
        let pair =
            native_pty_system().openpty(PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() })?;
        let mut command = CommandBuilder::new(binary);
        command.args(argument.split(' '));
        command.cwd(folder);
        command.env("LC_ALL", "C.UTF-8");
        command.env("XDG_STATE_HOME", tempfile::tempdir_in(folder)?.keep());
        let child = pair.slave.spawn_command(command)?;
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader()?, mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..length].to_vec());
            }
        });
        Ok(Self {
            child,
            keyboard: pair.master.take_writer()?,
            output,
            parser: vt100::Parser::new(ROWS, COLUMNS, 0),
        })
    }

    /// Returns how long it took from the keys until `text` was on screen.
    pub fn press(&mut self, keys: &str, text: &str) -> Result<Duration> {
        let start = Instant::now();
        self.keyboard.write_all(keys.as_bytes())?;
        while !self.parser.screen().contents().contains(text) {
            let bytes = self.output.recv_timeout(Duration::from_secs(60).saturating_sub(start.elapsed()));
            self.parser.process(
                &bytes.with_context(|| format!("no {text:?} in\n{}", self.parser.screen().contents()))?,
            );
        }
        Ok(start.elapsed())
    }

    /// Returns all that came.
    pub fn wait(&mut self, time: Duration) -> Vec<u8> {
        std::thread::sleep(time);
        let bytes: Vec<_> = self.output.try_iter().flatten().collect();
        self.parser.process(&bytes);
        bytes
    }

    pub fn watch(&mut self, time: Duration) -> Result<Traffic> {
        self.wait(Duration::from_secs(2));
        let before = self.processor_seconds()?;
        let bytes = self.wait(time);
        let frames = bytes.windows(END_OF_FRAME.len()).filter(|&window| window == END_OF_FRAME).count();
        let seconds = time.as_secs_f64();
        Ok(Traffic {
            frames: frames as f64 / seconds,
            bytes: bytes.len() as f64 / seconds,
            processor_seconds: (self.processor_seconds()? - before) / seconds,
        })
    }

    /// Of all its threads, as Linux counts them in hundredths.
    fn processor_seconds(&self) -> Result<f64> {
        let stat =
            fs::read_to_string(format!("/proc/{}/stat", self.child.process_id().context("it has ended")?))?;
        let ticks = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(11).take(2);
        Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
