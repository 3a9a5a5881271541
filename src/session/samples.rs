//! `samples.jsonl`: with `--keep-samples`, one JSON line for each iteration.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::owner::{OwnedFile, Owner};
use super::{Session, files};
use crate::learn::Sample;

pub struct SampleWriter {
    path: PathBuf,
    file: BufWriter<OwnedFile>,
}

#[derive(Serialize)]
struct Line<'a> {
    iteration: u64,
    #[serde(flatten)]
    sample: &'a Sample,
}

impl SampleWriter {
    /// Cuts the file back to the `length` that it had at a checkpoint. Also says whether it had that much.
    pub fn resume(path: PathBuf, length: u64, owner: &Owner) -> Result<(Self, bool)> {
        let measure = || {
            let found = files::if_present(File::open(&path))?.map(|file| file.metadata()).transpose()?;
            match found.map_or(0, |found| found.len()) {
                found if found >= length => Ok(length),
                0 => Ok(0),
                _ => lines(&path)?.map(|line| Ok(line?.len() as u64)).sum::<io::Result<u64>>(),
            }
        };
        let kept = measure().with_context(|| files::cannot_read(&path))?;
        let file = BufWriter::with_capacity(1 << 16, owner.append_to(&path, kept)?);
        Ok((Self { path, file }, kept == length))
    }

    pub fn append(&mut self, iteration: u64, sample: &Sample) -> Result<()> {
        let written = serde_json::to_writer(&mut self.file, &Line { iteration, sample });
        let written = written.map_err(io::Error::from).and_then(|()| self.file.write_all(b"\n"));
        written.with_context(|| files::cannot_write(&self.path))
    }

    /// Returns the length of the file, once it is on the disk.
    pub fn sync(&mut self) -> Result<u64> {
        let length = self.file.flush().and_then(|()| self.file.get_ref().sync());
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
