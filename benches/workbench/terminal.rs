//! The workbench in a 160x48 pseudo-terminal, metered.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::pty::Pty;

const ROWS: u16 = 48;
const COLUMNS: u16 = 160;
/// Hiding or showing the cursor, of which a frame does exactly one.
const END_OF_FRAME: &[u8] = b"\x1b[?25";

pub struct Terminal(Pty);

/// Each by the second.
pub struct Traffic {
    pub frames: f64,
    pub bytes: f64,
    pub processor_seconds: f64,
}

impl Terminal {
    pub fn open(binary: &Path, folder: &Path, argument: &str) -> Result<Self> {
        Pty::open(binary, argument, folder, COLUMNS, ROWS).map(Self)
    }

    /// Returns how long it took from the keys until `text` was on screen.
    pub fn press(&mut self, keys: &str, text: &str) -> Result<Duration> {
        let start = Instant::now();
        self.0.keyboard.write_all(keys.as_bytes())?;
        while !self.0.parser.screen().contents().contains(text) {
            let bytes = self.0.output.recv_timeout(Duration::from_secs(60).saturating_sub(start.elapsed()));
            self.0.parser.process(
                &bytes.with_context(|| format!("no {text:?} in\n{}", self.0.parser.screen().contents()))?,
            );
        }
        Ok(start.elapsed())
    }

    /// Returns all that came.
    pub fn wait(&mut self, time: Duration) -> Vec<u8> {
        std::thread::sleep(time);
        let bytes: Vec<_> = self.0.output.try_iter().flatten().collect();
        self.0.parser.process(&bytes);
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
            fs::read_to_string(format!("/proc/{}/stat", self.0.child.process_id().context("it has ended")?))?;
        let ticks = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(11).take(2);
        Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
    }
}
