//! `samples.jsonl`: with `--keep-samples`, one JSON line for each iteration.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::{Session, files};
use crate::learn::Sample;

pub struct SampleWriter {
    path: PathBuf,
    file: BufWriter<File>,
}

#[derive(Serialize)]
struct Line<'a> {
    iteration: u64,
    #[serde(flatten)]
    sample: &'a Sample,
}

impl SampleWriter {
    /// Cuts the file back to the `length` that it had at a checkpoint. Also says whether it had that much.
    pub fn resume(path: PathBuf, length: u64) -> Result<(Self, bool)> {
        let open = || {
            let file = File::options().append(true).create(true).open(&path)?;
            let is_whole = file.metadata()?.len() >= length;
            let whole_lines = || lines(&path)?.map(|line| Ok(line?.len() as u64)).sum::<io::Result<u64>>();
            file.set_len(if is_whole { length } else { whole_lines()? })?;
            io::Result::Ok((BufWriter::with_capacity(1 << 16, file), is_whole))
        };
        let (file, is_whole) = open().with_context(|| files::cannot_write(&path))?;
        Ok((Self { path, file }, is_whole))
    }

    pub fn append(&mut self, iteration: u64, sample: &Sample) -> Result<()> {
        let written = serde_json::to_writer(&mut self.file, &Line { iteration, sample });
        let written = written.map_err(io::Error::from).and_then(|()| self.file.write_all(b"\n"));
        written.with_context(|| files::cannot_write(&self.path))
    }

    /// Returns the length of the file, once it is on the disk.
    pub fn sync(&mut self) -> Result<u64> {
        let synced = self.file.flush().and_then(|()| self.file.get_ref().sync_data());
        let length = synced.and_then(|()| Ok(self.file.get_ref().metadata()?.len()));
        length.with_context(|| files::cannot_write(&self.path))
    }
}

impl Session {
    /// The kept samples of `chain`, each a JSON line with its newline.
    pub fn samples(&self, chain: usize) -> Result<impl Iterator<Item = io::Result<Vec<u8>>> + use<>> {
        let method = &self.settings.method;
        ensure!(
            method.is_sampler(),
            "`train {}` draws no samples; export its trace or its grammar instead",
            method.name()
        );
        ensure!(
            self.settings.keep_samples,
            "this run kept no samples; train again with --keep-samples (and --seed {} for the same run)",
            self.settings.seed
        );
        let path = self.chain(chain).samples();
        let lines = files::if_present(lines(&path)).with_context(|| files::cannot_read(&path))?;
        Ok(lines.into_iter().flatten())
    }
}

/// A half-written last line is left out.
fn lines(path: &Path) -> io::Result<impl Iterator<Item = io::Result<Vec<u8>>> + use<>> {
    let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
    Ok(std::iter::from_fn(move || {
        let mut line = Vec::new();
        match reader.read_until(b'\n', &mut line) {
            Ok(_) => line.ends_with(b"\n").then_some(Ok(line)),
            Err(error) => Some(Err(error)),
        }
    }))
}
