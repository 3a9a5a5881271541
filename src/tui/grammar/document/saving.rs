//! The part of saving that waits for the disk.

use std::io;
use std::path::PathBuf;

use super::recovery::Recovery;
use crate::input::FileForm;
use crate::session::user_file;

/// All that a save needs, so that the text may go on changing meanwhile.
pub struct SaveOrder {
    pub(super) path: PathBuf,
    pub(super) is_elsewhere: bool,
    pub(super) text: String,
    pub(super) form: FileForm,
    /// What the file is known to hold.
    pub(super) known: Option<Vec<u8>>,
    pub(super) is_unsaved: bool,
    /// Whether to write over contents that are not the known ones.
    pub(super) replacing: bool,
    pub(super) recovery_folder: PathBuf,
}

pub struct Saved {
    pub(super) order: SaveOrder,
    pub(super) bytes: Vec<u8>,
    /// Where the contents that were written over are kept.
    pub(super) copy: Option<PathBuf>,
}

pub enum SaveError {
    /// The file holds something that the document has not seen.
    Occupied,
    Failed(String),
}

impl From<io::Error> for SaveError {
    fn from(error: io::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl SaveOrder {
    pub fn carry_out(self) -> Result<Saved, SaveError> {
        let found = match user_file::read(&self.path)? {
            found if found != self.known => found,
            Some(bytes) if !self.is_unsaved => return Ok(Saved { order: self, bytes, copy: None }),
            _ => None,
        };
        let bytes = self.form.encode(&self.text).map_err(|problem| SaveError::Failed(problem.message))?;
        let copy = match found.filter(|unseen| *unseen != bytes) {
            Some(_) if !self.replacing => return Err(SaveError::Occupied),
            Some(theirs) => Some(
                Recovery::new(&self.recovery_folder, &user_file::resolved(&self.path))
                    .keep_dropped(&theirs)?,
            ),
            None => None,
        };
        user_file::write(&self.path, &bytes)?;
        Ok(Saved { order: self, bytes, copy })
    }
}
