//! `owner`: a random mark of the runner that took the chain last.
//!
//! A runner looks for its own mark before every write. So one that was frozen, taken for dead and replaced
//! writes nothing when it wakes, and nor does one whose folder was moved and whose path now means another.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};

use super::chain::ChainFolder;
use super::files;

#[derive(Clone)]
pub struct Owner {
    chain: ChainFolder,
    mark: String,
}

#[derive(Debug, thiserror::Error)]
pub enum Ousted {
    #[error("another runner has taken chain {0} over, so this one has stopped writing")]
    Replaced(usize),
    #[error(
        "the folder of chain {0} was moved or deleted during the run; \
         if it was moved, `espalier resume` continues it in its new place"
    )]
    Gone(usize),
}

impl Owner {
    pub fn take(chain: &ChainFolder) -> Result<Self> {
        let (path, mark) = (chain.owner(), format!("{:032x}\n", rand::random::<u128>()));
        // In place: NFS checks a file's contents at each open, but may remember which file a name stood for.
        files::write_durably(&path, mark.as_bytes())?;
        Ok(Self { chain: chain.clone(), mark })
    }

    /// A mark that cannot be read just now ousts nobody.
    pub fn check(&self) -> Result<(), Ousted> {
        match files::if_present(files::read(&self.chain.owner())) {
            Ok(None) => Err(Ousted::Gone(self.chain.number)),
            Ok(Some(mark)) if mark != self.mark.as_bytes() => Err(Ousted::Replaced(self.chain.number)),
            Ok(Some(_)) | Err(_) => Ok(()),
        }
    }

    /// Opens one of the chain's growing files, cut back to `length`.
    pub fn append_to(&self, path: &Path, length: u64) -> Result<OwnedFile> {
        self.check()?;
        let file = File::options().append(true).create(true).open(path);
        let file = file.and_then(|file| file.set_len(length).map(|()| file));
        Ok(OwnedFile { file: file.with_context(|| files::cannot_write(path))?, owner: self.clone() })
    }
}

/// A file that takes writes only from the chain's owner. Put a buffer in front of it.
pub struct OwnedFile {
    file: File,
    owner: Owner,
}

impl OwnedFile {
    /// Returns its length, once it is on the disk.
    pub fn sync(&self) -> io::Result<u64> {
        self.file.sync_data()?;
        Ok(self.file.metadata()?.len())
    }
}

impl Write for OwnedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.owner.check().map_err(io::Error::other)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
