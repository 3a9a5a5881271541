//! Where an export goes: standard output, a stream, or a file that is replaced whole.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context as _, Result};

use crate::session::user_file;

pub type Writer<'a> = BufWriter<&'a mut dyn Write>;

/// A failed export leaves an existing file alone.
pub fn write_to(path: Option<&Path>, write: impl FnOnce(&mut Writer) -> io::Result<()>) -> Result<()> {
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        write(&mut out)?;
        out.flush()
    };
    let written = match path {
        None => fill(&mut io::stdout().lock()),
        Some(path) if is_stream(path) => File::create(path).and_then(|mut file| fill(&mut file)),
        Some(path) => user_file::write_with(path, fill),
    };
    written.with_context(|| format!("cannot write {}", path.unwrap_or(Path::new("the output")).display()))
}

/// A pipe, a device or an open descriptor, which a new file must not replace.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name))
        || path.metadata().is_ok_and(|found| !found.is_file())
}
