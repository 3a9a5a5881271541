//! Reads a file of the user's, and replaces it so that it is never seen, or left, half written.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use super::files::{if_present, sync_folder};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// `None` if there is no such file.
pub fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    // Reading a pipe could wait for ever.
    if if_present(fs::metadata(path))?.is_some_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if_present(fs::read(path))
}

/// The file that `path` stands for, even if that does not exist yet.
pub fn resolved(path: &Path) -> PathBuf {
    let mut path = std::path::absolute(path).unwrap_or(path.into());
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.with_file_name(target);
    }
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map(|(folder, name)| folder.join(name)).unwrap_or(path)
}

pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_with(path, |file| file.write_all(bytes))
}

pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let path = resolved(path);
    let folder = path.parent().unwrap_or(&path);
    let old = if_present(fs::metadata(&path))?;
    if let Some(old) = &old {
        // A rename would get round the file's own protection.
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        File::options().append(true).open(&path)?;
    } else if !folder.is_dir() {
        return Err(io::Error::other("its folder does not exist"));
    }
    let mode = Permissions::from_mode(if old.is_some() { 0o600 } else { 0o666 });
    let new = tempfile::Builder::new().prefix(".espalier-").permissions(mode).tempfile_in(folder);
    // Without the name of the temporary file, which would only puzzle.
    let new = new.map_err(|error| io::Error::from(error.kind()))?;
    let mut file = new.as_file();
    fill(&mut file)?;
    if let Some(old) = old {
        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        file.set_permissions(old.permissions())?;
    }
    file.sync_all()?;
    new.persist(&path).map_err(|failure| failure.error)?;
    sync_folder(folder);
    Ok(())
}
