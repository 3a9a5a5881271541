//! Treebanks, which come as files or as folders of them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rustc_hash::FxHashSet;

use super::unreadable;
use crate::text::visible;

/// How the names begin of files that come along with a treebank, or that a desktop leaves in a folder.
const NO_TREES: [&str; 7] = [".", "readme", "license", "licence", "thumbs.db", "desktop.ini", "icon\r"];

/// The files that the paths name: those of a folder at any depth, by name, without hidden ones and read-mes.
pub fn treebank_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        // Links can lead back to a folder above.
        let mut seen = FxHashSet::default();
        let mut pending = vec![path.clone()];
        while let Some(path) = pending.pop() {
            if !path.is_dir() {
                files.push(path);
            } else if seen.insert(path.canonicalize()?) {
                pending.extend(entries(&path)?.into_iter().rev());
            }
        }
        ensure!(files.len() > before, "the folder {} holds no files", visible(&path.display().to_string()));
    }
    Ok(files)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = listed.map_err(|error| unreadable(&folder.display().to_string(), &error))?;
    entries.retain(|entry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        !(name.ends_with('~') || NO_TREES.iter().any(|it| name.starts_with(it)))
    });
    entries.sort_by_key(fs::DirEntry::file_name);
    Ok(entries.iter().map(fs::DirEntry::path).collect())
}
