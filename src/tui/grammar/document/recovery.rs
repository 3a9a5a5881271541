//! Copies of what a grammar's file does not hold, named `STEM-KEY-KIND-TIME.EXTENSION`.
//!
//! The key tells files of one name apart. Kind `unsaved` is offered when the grammar is next opened;
//! kind `dropped` is a version that the user gave up, and is only kept.

use std::fs;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::tui::shell::write_privately;

/// Keeps names within what file systems allow.
const LONGEST_STEM: usize = 100;

pub struct Recovery {
    folder: PathBuf,
    prefix: String,
    extension: String,
}

/// In the user's state folder, since the grammar's own may be the thing that cannot be written.
pub fn recovery_folder() -> PathBuf {
    let named = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let state = named.or_else(|| Some(std::env::home_dir()?.join(".local/state")));
    state.unwrap_or_else(std::env::temp_dir).join("espalier/recovery")
}

impl Recovery {
    pub fn new(folder: &Path, grammar: &Path) -> Self {
        let stem = grammar.file_stem().unwrap_or_default().to_string_lossy();
        let key = crc32fast::hash(grammar.as_os_str().as_bytes());
        Self {
            folder: folder.into(),
            prefix: format!("{}-{key:08x}", &stem[..stem.floor_char_boundary(LONGEST_STEM)]),
            extension: grammar.extension().map_or("pcfg".into(), |found| found.to_string_lossy().into()),
        }
    }

    fn new_name(&self, kind: &str) -> PathBuf {
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        self.folder.join(format!("{}-{kind}-{time:x}.{}", self.prefix, self.extension))
    }

    pub fn place_for_unsaved(&self) -> PathBuf {
        self.new_name("unsaved")
    }

    /// The newest unsaved text that another workbench left.
    pub fn left_behind(&self) -> Option<(PathBuf, String)> {
        let prefix = format!("{}-unsaved-", self.prefix);
        let entries = fs::read_dir(&self.folder).ok()?.flatten();
        let ours = entries.filter(|entry| entry.file_name().as_bytes().starts_with(prefix.as_bytes()));
        ours.filter_map(|entry| Some((entry.path(), fs::read_to_string(entry.path()).ok()?))).max()
    }

    pub fn keep_dropped(&self, bytes: &[u8]) -> io::Result<PathBuf> {
        write_privately(&self.new_name("dropped"), bytes)
    }
}
