//! The user's files: opened, decoded, handed to a reader, and quoted in messages.

mod decode;
mod render;

pub use decode::decode;

use std::io::{self, Read};
use std::path::Path;

use crate::analysis;
use crate::data::{Corpus, TextOptions, read_text_corpus};
use crate::diagnostic::{Diagnostic, Reading};
use crate::grammar::{Grammar, read_pcfg};
use crate::text::visible;

/// Input that cannot be used. The message is safe to print, and has no `error:` before its first line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// As they were on disk.
    pub bytes: Vec<u8>,
    pub text: String,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            ("<stdin>".into(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let bytes = bytes.map_err(|error| unreadable(&name, &error))?;
        match decode::decode(&bytes) {
            Ok(text) => Ok(Self { name, bytes, text }),
            Err(problem) => Err(Self::from_text(name, String::from_utf8_lossy(&bytes)).failure(&[problem])),
        }
    }

    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { name: name.into(), bytes: text.clone().into_bytes(), text }
    }

    /// The grammar, with the reader's warnings and those of [`analysis::lint`].
    pub fn grammar(&self, start: Option<&str>) -> anyhow::Result<(Grammar, Vec<Diagnostic>)> {
        let (grammar, mut diagnostics) = self.accept(read_pcfg(&self.text, start))?;
        diagnostics.extend(analysis::lint(&grammar));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        Ok((grammar, diagnostics))
    }

    pub fn corpus(&self, options: TextOptions) -> anyhow::Result<(Corpus, Vec<Diagnostic>)> {
        self.accept(read_text_corpus(&self.text, options))
    }

    /// Each diagnostic with its place, the line it is about, and its cure. Empty, or ends in a newline.
    pub fn render(&self, diagnostics: &[Diagnostic]) -> String {
        render::render(&self.name, &self.text, diagnostics)
    }

    /// The value of a reading without errors.
    pub fn accept<T>(&self, reading: Reading<T>) -> anyhow::Result<(T, Vec<Diagnostic>)> {
        let failed = reading.has_errors();
        match reading.value {
            Some(value) if !failed => Ok((value, reading.diagnostics)),
            _ => Err(self.failure(&reading.diagnostics)),
        }
    }

    fn failure(&self, diagnostics: &[Diagnostic]) -> anyhow::Error {
        let rendered = self.render(diagnostics);
        InputError(rendered.strip_prefix("error: ").unwrap_or(&rendered).trim_end().into()).into()
    }
}

fn unreadable(name: &str, error: &io::Error) -> InputError {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::IsADirectory => "it is a folder; name a file in it".into(),
        io::ErrorKind::PermissionDenied => "you have no permission to read it".into(),
        _ => error.to_string(),
    };
    InputError(format!("cannot read {}: {cause}", visible(name)))
}
