//! Writing files so that a reader sees the old contents or the new, and never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

const STALE_RETRIES: usize = 4;

/// For files that can be made again, and have one writer: it does not wait for the disk.
pub fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let aside = aside(path);
    let written = fs::write(&aside, contents).and_then(|()| fs::rename(&aside, path));
    written.inspect_err(|_| drop(fs::remove_file(&aside))).with_context(|| cannot_write(path))
}

/// [`replace`], which returns once the contents are on the disk.
pub fn replace_durably(path: &Path, contents: &[u8]) -> Result<()> {
    let aside = aside(path);
    write_durably(&aside, contents)?;
    fs::rename(&aside, path).with_context(|| cannot_write(path))
}

pub fn replace_json(path: &Path, value: &impl Serialize) -> Result<()> {
    replace(path, &serde_json::to_vec(value)?)
}

/// Where the next version of `path` is written before it takes its place.
pub fn aside(path: &Path) -> PathBuf {
    path.with_added_extension("new")
}

/// Returns once the contents are on the disk. A partial file is removed, since the disk may be full.
pub fn write_durably(path: &Path, contents: &[u8]) -> Result<()> {
    let mut file = File::create(path).with_context(|| cannot_write(path))?;
    let written = file.write_all(contents).and_then(|()| file.sync_all());
    written.inspect_err(|_| drop(fs::remove_file(path))).with_context(|| cannot_write(path))
}

/// Makes the renames in `folder` last. Some file systems cannot, and then there is nothing more to do.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// On NFS, a file that another host replaces goes stale under its reader, who has to open it again.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let is_stale = |read: &io::Result<_>| {
        read.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::StaleNetworkFileHandle)
    };
    (0..STALE_RETRIES).map(|_| fs::read(path)).find(|read| !is_stale(read)).unwrap_or_else(|| fs::read(path))
}

/// `None` for a file that is missing or unreadable.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&read(path).ok()?).ok()
}

/// Turns "no such file" into `None`.
pub fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

/// The error with its causes, and with the cure if a disk would not take a write.
pub fn explain(error: &anyhow::Error) -> String {
    use io::ErrorKind::{FileTooLarge, PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
    let message = format!("{error:#}");
    let cure = match error.chain().find_map(|cause| cause.downcast_ref::<io::Error>()).map(io::Error::kind) {
        Some(StorageFull | QuotaExceeded) => "free some space or use another disk, and try again",
        Some(FileTooLarge) => "raise the limit on file size (`ulimit -f`) or use another disk, and try again",
        Some(ReadOnlyFilesystem | PermissionDenied) if message.starts_with("cannot write") => {
            "make it writable, or work in a place that is (a session can be copied)"
        }
        _ => return message,
    };
    format!("{message}; {cure}")
}
