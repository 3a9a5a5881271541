//! Making a new session.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::heartbeat::unix_time;
use super::method::Problem;
use super::settings::FORMAT;
use super::{DEFAULT_FOLDER, GrammarSettings, Inputs, Method, Session, Settings, WARNINGS};
use super::{files, inputs};
use crate::data::{Cleaning, DataOptions, TextOptions};
use crate::memory::Bytes;

/// A run as the user asked for it. The fields are those of [`Settings`].
pub struct Draft {
    pub method: Method,
    pub inputs: Inputs,
    pub seed: Option<u64>,
    pub chains: usize,
    pub iterations: u64,
    pub checkpoint_every: Option<f64>,
    pub grammar: GrammarSettings,
    pub text: TextOptions,
    pub data: DataOptions,
    pub cleaning: Cleaning,
    pub keep_samples: bool,
}

impl Draft {
    /// Makes the session in `folder`, or under a fresh name. Inputs that cannot be used leave nothing behind.
    pub fn create(self, folder: Option<&Path>, limit: Bytes) -> Result<(Session, Problem)> {
        let is_free =
            |folder: &Path| fs::read_dir(folder).map_or(!folder.exists(), |mut all| all.next().is_none());
        if let Some(folder) = folder {
            ensure!(is_free(folder), already_exists(folder));
        }
        let settings = Settings {
            format: FORMAT,
            espalier: env!("CARGO_PKG_VERSION").to_owned(),
            created: unix_time(),
            // Short enough to type again, and to pass through any JSON reader.
            seed: self.seed.unwrap_or_else(|| rand::random::<u32>().into()),
            chains: self.chains,
            iterations: self.iterations,
            checkpoint_every: self.checkpoint_every,
            method: self.method,
            grammar: self.grammar,
            text: self.text,
            data: self.data,
            cleaning: self.cleaning,
            keep_samples: self.keep_samples,
            inputs: self.inputs.files(),
        };
        settings.validate()?;
        let problem = Problem::new(&settings, &self.inputs, limit)?;
        let was_there = folder.is_some_and(Path::exists);
        let path = match folder {
            Some(folder) => {
                ensure!(reserve(folder)?, already_exists(folder));
                folder.to_owned()
            }
            None => reserve_fresh(&format!("{}-{}", self.inputs.title(), settings.method.name()))?,
        };
        let fill = || {
            self.inputs.save(&path)?;
            files::replace_json(&path.join(WARNINGS), &problem.warnings)?;
            // The settings come last, since they are what makes a folder a session.
            settings.save(&path)
        };
        fill().inspect_err(|_| release(&path, was_there))?;
        Ok((Session { path, settings }, problem))
    }
}

/// Of several processes that want the same folder, only one can create its `inputs`.
fn reserve(folder: &Path) -> Result<bool> {
    fs::create_dir_all(folder).with_context(|| cannot_create(folder))?;
    match fs::create_dir(folder.join(inputs::FOLDER)) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        created => created.map(|()| true).with_context(|| cannot_create(folder)),
    }
}

/// Takes back a half-made session, which would hold its name and its space.
fn release(folder: &Path, was_there: bool) {
    let _ = fs::remove_file(folder.join(WARNINGS));
    let _ = fs::remove_dir_all(folder.join(inputs::FOLDER));
    if !was_there {
        let _ = fs::remove_dir(folder);
    }
}

fn reserve_fresh(stem: &str) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let folder = Path::new(DEFAULT_FOLDER).join(format!("{stem}-{number}"));
        if !folder.exists() && reserve(&folder)? {
            return Ok(folder);
        }
        number += 1;
    }
}

fn already_exists(folder: &Path) -> String {
    let or_resume = if Session::is_session(folder) { ", or continue it with `espalier resume`" } else { "" };
    format!(
        "{} already exists and is never overwritten; give --session a new name{or_resume}",
        folder.display()
    )
}

fn cannot_create(folder: &Path) -> String {
    format!("cannot create {} (--session chooses another place)", folder.display())
}
