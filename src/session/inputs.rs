//! The files that a run learns from, and the copies that its session keeps.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::{GrammarSettings, files};
use crate::data::{Corpus, DataOptions, Dataset, Observations, TextOptions, Tree};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::input::{Encoding, Format, ReadOptions, Source, treebank_files};
use crate::text::visible;

pub const FOLDER: &str = "inputs";
/// From the reader of one file; a wrong flag can bring thousands.
const MOST_WARNINGS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Grammar,
    /// What is trained on.
    Data,
    Holdout,
}

/// An entry of `session.toml`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InputFile {
    pub role: Role,
    /// What the user called it.
    pub origin: String,
    /// Within the session. It keeps the file's name, which may tell its format.
    pub copy: PathBuf,
    pub crc32: u32,
    /// How it was read, so that no later guess can change the run. UTF-8 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<Encoding>,
    /// If absent, `pcfg` for a grammar and `text` for data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,
}

impl InputFile {
    fn reading(&self) -> ReadOptions {
        let formats = [Format::Pcfg, Format::Text].into_iter().chain(self.format);
        ReadOptions::new(self.encoding.or(Some(Encoding::UTF_8)), formats)
    }
}

/// The inputs of one run, read into memory.
#[derive(Default)]
pub struct Inputs(Vec<(InputFile, Source)>);

impl Role {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Inputs {
    /// Reads the file once, so that a pipe works and the copy is exactly what was checked.
    pub fn add(&mut self, role: Role, path: &Path, options: ReadOptions) -> Result<()> {
        let source = Source::open(path, options)?;
        let name = path
            .file_name()
            .filter(|&name| name != "-")
            .map_or("stdin".into(), |name| name.to_string_lossy());
        let format = if role == Role::Grammar { source.dialect.into() } else { source.format.into() };
        let copy = self.free_place(role, name.into_owned());
        let file = InputFile {
            encoding: Some(source.encoding),
            format: Some(format),
            role,
            origin: source.name.clone(),
            copy,
            crc32: crc32fast::hash(&source.bytes),
        };
        self.0.push((file, source));
        Ok(())
    }

    /// Each path is a file of trees, or a folder of them.
    pub fn add_treebanks(&mut self, role: Role, paths: &[PathBuf], options: ReadOptions) -> Result<()> {
        let first = self.0.len();
        treebank_files(paths)?.iter().try_for_each(|file| self.add(role, file, options))?;
        self.0[first..].iter_mut().for_each(|(file, _)| file.format = Some(Format::Trees));
        Ok(())
    }

    /// Files of several folders may share a name, and some file systems ignore case.
    fn free_place(&self, role: Role, mut name: String) -> PathBuf {
        loop {
            let copy: PathBuf = [FOLDER, &role.name(), &name].iter().collect();
            if !self.0.iter().any(|(file, _)| file.copy.as_os_str().eq_ignore_ascii_case(&copy)) {
                return copy;
            }
            name = format!("{}-{name}", self.0.len() + 1);
        }
    }

    pub(super) fn load(session: &Path, files: &[InputFile]) -> Result<Self> {
        let load = |file: &InputFile| {
            let is_inside = file.copy.components().all(|part| matches!(part, Component::Normal(_)));
            ensure!(is_inside, "session.toml names the input {}, outside the session", file.copy.display());
            let source = Source::open(&session.join(&file.copy), file.reading())?;
            ensure!(
                crc32fast::hash(&source.bytes) == file.crc32,
                "{} has changed since the run began; put back a copy of {} as it was, or start a new run",
                source.name,
                file.origin
            );
            Ok((file.clone(), source))
        };
        files.iter().map(load).collect::<Result<_>>().map(Self)
    }

    pub(super) fn save(&self, session: &Path) -> Result<()> {
        for (file, source) in &self.0 {
            let path = session.join(&file.copy);
            let folder = path.parent().unwrap_or(session);
            fs::create_dir_all(folder).with_context(|| files::cannot_write(folder))?;
            files::write_durably(&path, &source.bytes)?;
            files::sync_folder(folder);
        }
        files::sync_folder(&session.join(FOLDER));
        Ok(())
    }

    pub(super) fn files(&self) -> Vec<InputFile> {
        self.0.iter().map(|(file, _)| file.clone()).collect()
    }

    /// A word to name the session by, from the first input or its folder, that needs no quoting in a shell.
    pub(super) fn title(&self) -> String {
        let first = self.0.first().map(|(file, _)| file);
        let of_several = first.filter(|_| self.sources(Role::Data).count() > 1);
        let folder = of_several.and_then(|file| Path::new(&file.origin).parent()?.file_name());
        let stem = folder.or_else(|| first?.copy.file_stem()).and_then(|stem| stem.to_str()).unwrap_or("run");
        stem.chars().take(40).map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).collect()
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.source(role).is_ok()
    }

    pub(super) fn grammar(&self, settings: &GrammarSettings, warnings: &mut Vec<String>) -> Result<Grammar> {
        let (grammar, diagnostics) = self.source(Role::Grammar)?.grammar(settings.start.as_deref())?;
        self.warn(Role::Grammar, &diagnostics, warnings).map(|()| grammar)
    }

    pub(super) fn corpus(
        &self,
        role: Role,
        options: TextOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Corpus> {
        let (corpus, diagnostics) = self.source(role)?.corpus(options)?;
        self.warn(role, &diagnostics, warnings).map(|()| corpus)
    }

    /// Those of all the files with this role, not yet cleaned.
    pub(super) fn trees(&self, role: Role, warnings: &mut Vec<String>) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        for source in self.sources(role) {
            let (read, mut diagnostics) = source.trees()?;
            diagnostics.extend(read.is_empty().then(|| Diagnostic::note("no-trees", "it holds no trees")));
            warnings.extend(diagnostics.iter().take(MOST_WARNINGS).map(|said| one_line(source, said)));
            trees.extend(read);
        }
        Ok(trees)
    }

    pub fn dataset(&self, role: Role, options: &DataOptions, warnings: &mut Vec<String>) -> Result<Dataset> {
        let (dataset, diagnostics) = self.source(role)?.dataset(options)?;
        self.warn(role, &diagnostics, warnings).map(|()| dataset)
    }

    /// Reads the data, and writes the columns that the reader chose into `options`, so that a later version
    /// resumes with the same ones. Also gives what the reader said of its choice.
    pub fn choose_columns(&self, options: &mut DataOptions) -> Result<(Observations, Vec<String>)> {
        let (dataset, mut said) = self.source(Role::Data)?.dataset(options)?;
        let mut notes = Vec::new();
        if let Observations::Numbers(table) = &dataset.observations
            && let Some(sheet) = dataset.sheet.as_ref().filter(|_| options.columns.is_empty())
            && table.channels.iter().all(|name| sheet.is_unambiguous(name))
        {
            said.retain(|diagnostic| ["columns", "columns-left-out"].contains(&diagnostic.code));
            self.warn(Role::Data, &said, &mut notes)?;
            options.columns = table.channels.clone();
        }
        Ok((dataset.observations, notes))
    }

    pub(super) fn warning(&self, role: Role, diagnostic: &Diagnostic) -> Result<String> {
        Ok(one_line(self.source(role)?, diagnostic))
    }

    fn warn(&self, role: Role, diagnostics: &[Diagnostic], warnings: &mut Vec<String>) -> Result<()> {
        for diagnostic in diagnostics.iter().take(MOST_WARNINGS) {
            warnings.push(self.warning(role, diagnostic)?);
        }
        if diagnostics.len() > MOST_WARNINGS {
            let more = format!("and {} more warnings", diagnostics.len() - MOST_WARNINGS);
            warnings.push(self.warning(role, &Diagnostic::note("more", more))?);
        }
        Ok(())
    }

    fn sources(&self, role: Role) -> impl Iterator<Item = &Source> {
        self.0.iter().filter(move |(file, _)| file.role == role).map(|(_, source)| source)
    }

    fn source(&self, role: Role) -> Result<&Source> {
        let found = self.sources(role).next();
        found.with_context(|| format!("session.toml lists no input with the role {}", role.name()))
    }
}

/// Safe to print: `FILE:LINE: cause; cure`.
fn one_line(source: &Source, diagnostic: &Diagnostic) -> String {
    let line = diagnostic.span.map(|span| format!(":{}", span.line)).unwrap_or_default();
    let cure = diagnostic.cure.as_ref().map(|cure| format!("; {cure}")).unwrap_or_default();
    visible(&format!("{}{line}: {}{cure}", source.name, diagnostic.message)).into_owned()
}
