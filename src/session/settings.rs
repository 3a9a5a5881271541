//! `session.toml`: everything that decides the result of a run.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::inputs::InputFile;
use super::{Method, files};
use crate::data::{Cleaning, DataOptions, TextOptions};
use crate::infer::EngineChoice;

pub const FILE: &str = "session.toml";
/// The version of the folder's layout and of every file in it.
pub const FORMAT: u32 = 1;
pub const MAX_CHAINS: usize = 10_000;

/// Unknown keys are refused, since a run resumed without one of its settings would be another run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub format: u32,
    /// The version of the program that made the session.
    pub espalier: String,
    /// In seconds since 1970.
    pub created: u64,
    pub seed: u64,
    pub chains: usize,
    /// For each chain.
    pub iterations: u64,
    /// Seconds between checkpoints. Without it, the runner chooses by what a checkpoint costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checkpoint_every: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub keep_samples: bool,
    pub method: Method,
    #[serde(default)]
    pub grammar: GrammarSettings,
    #[serde(default)]
    pub text: TextOptions,
    /// How the data of a hidden Markov model is read. Its `text` is stored as the field above.
    #[serde(default, skip_serializing_if = "is_default")]
    pub data: DataOptions,
    /// How a treebank is cleaned.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cleaning: Cleaning,
    pub inputs: Vec<InputFile>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GrammarSettings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    pub engine: EngineChoice,
}

/// The keys that every format will have.
#[derive(Deserialize)]
struct Origin {
    format: u32,
    espalier: String,
}

impl Settings {
    pub(super) fn load(session: &Path) -> Result<Self> {
        let path = session.join(FILE);
        let bytes = files::read(&path).with_context(|| files::cannot_read(&path))?;
        let damaged = || {
            format!(
                "{}, which is damaged or was edited; put back a copy of it as it was",
                files::cannot_read(&path)
            )
        };
        let text = String::from_utf8(bytes).with_context(damaged)?;
        let origin: Origin = toml::from_str(&text).with_context(damaged)?;
        refuse_newer(origin.format, &path)?;
        let mut settings: Self = toml::from_str(&text).with_context(|| match origin.espalier.as_str() {
            env!("CARGO_PKG_VERSION") => damaged(),
            other => format!("{}, which espalier {other} wrote; try that version", files::cannot_read(&path)),
        })?;
        settings.validate().with_context(|| files::cannot_read(&path))?;
        settings.data.text = settings.text;
        Ok(settings)
    }

    pub(super) fn save(&self, session: &Path) -> Result<()> {
        let path = session.join(FILE);
        // The tasks of a job array may all set a new total at once.
        let aside = files::aside(&path.with_added_extension(rand::random::<u64>().to_string()));
        files::write_durably(&aside, toml::to_string(self)?.as_bytes())?;
        fs::rename(&aside, &path).with_context(|| files::cannot_write(&path))?;
        files::sync_folder(session);
        Ok(())
    }

    pub(super) fn validate(&self) -> Result<()> {
        ensure!((1..=MAX_CHAINS).contains(&self.chains), "chains must be from 1 to {MAX_CHAINS}");
        ensure!(self.iterations > 0, "iterations must be at least 1");
        ensure!(
            self.method.is_sampler() || !self.keep_samples,
            "`train {}` draws no samples; leave out --keep-samples",
            self.method.name()
        );
        let is_interval = |seconds: f64| seconds >= 0.0 && seconds.is_finite();
        ensure!(self.checkpoint_every.is_none_or(is_interval), "checkpoint_every must be 0 or more seconds");
        Ok(())
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(super) fn refuse_newer(format: u32, path: &Path) -> Result<()> {
    ensure!(
        format <= FORMAT,
        "{} has session format {format}, and espalier {} reads only up to format {FORMAT}; use a newer espalier",
        path.display(),
        env!("CARGO_PKG_VERSION")
    );
    Ok(())
}
