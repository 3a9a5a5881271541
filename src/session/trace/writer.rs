//! Appends to a trace.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::{COMMON_COLUMNS, Trace};
use crate::learn::Step;
use crate::session::files;
use crate::session::owner::{OwnedFile, Owner};

pub struct TraceWriter {
    path: PathBuf,
    file: BufWriter<OwnedFile>,
}

impl TraceWriter {
    /// Cuts the trace back to `iteration`. Also returns the last iteration that it still has,
    /// which is lower only if the file was damaged.
    pub fn resume(path: PathBuf, columns: &[&str], iteration: u64, owner: &Owner) -> Result<(Self, u64)> {
        let mut kept = Trace::new(path.clone());
        kept.read_up_to(iteration)?;
        let names = [&COMMON_COLUMNS, columns].concat();
        let usable = kept.names == names;
        let mut file =
            BufWriter::with_capacity(1 << 16, owner.append_to(&path, if usable { kept.length } else { 0 })?);
        if !usable {
            writeln!(file, "{}", names.join(","))
                .and_then(|()| file.flush())
                .with_context(|| files::cannot_write(&path))?;
        }
        Ok((Self { path, file }, if usable { kept.last_iteration() as u64 } else { 0 }))
    }

    pub fn append(&mut self, iteration: u64, seconds: f64, step: &Step) -> Result<()> {
        let values = [seconds, step.log_likelihood].into_iter().chain(step.values.iter().copied());
        write_row(&mut self.file, iteration, values).with_context(|| files::cannot_write(&self.path))
    }

    /// Lets watchers see the rows.
    pub fn flush(&mut self) -> Result<()> {
        self.file.flush().with_context(|| files::cannot_write(&self.path))
    }

    /// Returns once the rows are on the disk.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        self.file.get_ref().sync().map(drop).with_context(|| files::cannot_write(&self.path))
    }
}

/// Numbers are written with the fewest digits that read back exactly.
pub(super) fn write_row(
    out: &mut impl Write,
    iteration: u64,
    mut values: impl Iterator<Item = f64>,
) -> io::Result<()> {
    write!(out, "{iteration}")?;
    values.try_for_each(|value| write!(out, ",{value}"))?;
    out.write_all(b"\n")
}
