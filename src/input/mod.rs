//! The user's files: opened, decoded, handed to a reader, and quoted in messages.

mod decode;
mod encoding;
mod form;
mod kinds;
mod options;
mod render;
mod room;
#[cfg(test)]
mod tests;
mod treebank;
mod unseen;

pub use decode::{Decoded, decode};
pub use encoding::Encoding;
pub use form::FileForm;
pub use options::{Format, ReadOptions};
pub use treebank::treebank_files;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::analysis;
use crate::data::{
    Corpus, DataFormat, DataOptions, Dataset, TextOptions, Tree, read_corpus, read_dataset, read_treebank,
};
use crate::diagnostic::{Diagnostic, Reading};
use crate::grammar::{self, Dialect, Grammar};
use crate::text::visible;
use room::Use;

/// Input that cannot be used. The message is safe to print, and has no `error:` before its first line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// As they were on disk.
    pub bytes: Vec<u8>,
    pub text: String,
    pub encoding: Encoding,
    /// How it is read if it is a grammar.
    pub dialect: Dialect,
    /// How it is read if it is data.
    pub format: DataFormat,
    /// From decoding. They join those of the reader.
    doubts: Vec<Diagnostic>,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path, options: ReadOptions) -> anyhow::Result<Self> {
        let (name, bytes) = if path == Path::new("-") {
            ("<stdin>".into(), read_standard_input())
        } else {
            (path.display().to_string(), read_file(path))
        };
        let bytes = bytes.map_err(|error| unreadable(&name, &error))?;
        room::check_size(&name, path.metadata().map_or(0, |it| it.len()).max(bytes.len() as u64))?;
        let Decoded { text, form, diagnostics } = decode(&bytes, options.encoding).map_err(|problem| {
            // Only bytes that are close to UTF-8 can be quoted.
            let is_quotable = !bytes.contains(&0) && !bytes.starts_with(decode::GZIP);
            let text = if is_quotable { String::from_utf8_lossy(&bytes) } else { "".into() };
            Self::from_text(name.as_str(), text).failure(&[problem])
        })?;
        let dialect = options.dialect.unwrap_or_else(|| Dialect::detect(path, &text));
        let format = options.data.unwrap_or_else(|| DataFormat::detect(path, &text));
        Ok(Self { name, bytes, text, encoding: form.encoding, dialect, format, doubts: diagnostics })
    }

    /// As a grammar, it is in the `.pcfg` dialect; as data, it is plain text.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let (encoding, dialect) = (Encoding::UTF_8, Dialect::Pcfg);
        Self {
            name: name.into(),
            bytes: text.clone().into_bytes(),
            text,
            encoding,
            dialect,
            format: DataFormat::Text,
            doubts: Vec::new(),
        }
    }

    /// The grammar, with the reader's warnings and those of [`analysis::lint`].
    pub fn grammar(&self, start: Option<&str>) -> anyhow::Result<(Grammar, Vec<Diagnostic>)> {
        self.check_room(Use::Grammar)?;
        let (grammar, mut diagnostics) = self.accept(grammar::read(&self.text, self.dialect, start))?;
        diagnostics.extend(analysis::lint(&grammar));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        Ok((grammar, diagnostics))
    }

    pub fn corpus(&self, options: TextOptions) -> anyhow::Result<(Corpus, Vec<Diagnostic>)> {
        self.check_room(Use::Data { by_character: options.chars })?;
        self.accept(read_corpus(&self.text, self.format, options))
    }

    /// As they are written, before any cleaning.
    pub fn trees(&self) -> anyhow::Result<(Vec<Tree>, Vec<Diagnostic>)> {
        self.trees_by(read_treebank)
    }

    pub fn trees_by<T>(&self, read: fn(&str) -> Reading<T>) -> anyhow::Result<(T, Vec<Diagnostic>)> {
        self.check_room(Use::Trees)?;
        self.accept(read(&self.text))
    }

    /// Words or numbers. A note among the diagnostics says which columns of a table were chosen.
    pub fn dataset(&self, options: &DataOptions) -> anyhow::Result<(Dataset, Vec<Diagnostic>)> {
        self.check_room(Use::Data { by_character: options.text.chars })?;
        self.accept(read_dataset(&self.text, self.format, options))
    }

    /// Each diagnostic with its place, the line it is about, and its cure. Empty, or ends in a newline.
    pub fn render(&self, diagnostics: &[Diagnostic]) -> String {
        render::render(&self.name, &self.text, diagnostics)
    }

    /// The value of a reading without errors.
    pub fn accept<T>(&self, reading: Reading<T>) -> anyhow::Result<(T, Vec<Diagnostic>)> {
        let failed = reading.has_errors();
        let diagnostics = [self.doubts.clone(), reading.diagnostics].concat();
        match reading.value {
            Some(value) if !failed => Ok((value, diagnostics)),
            _ => Err(self.failure(&diagnostics)),
        }
    }

    fn failure(&self, diagnostics: &[Diagnostic]) -> anyhow::Error {
        let rendered = self.render(diagnostics);
        InputError(rendered.strip_prefix("error: ").unwrap_or(&rendered).trim_end().into()).into()
    }
}

/// The first lines of a file of any size, to tell what it is. Empty if it is not text.
pub fn beginning(path: &Path, forced: Option<Encoding>) -> io::Result<String> {
    const LENGTH: usize = 1 << 16;
    let mut bytes = Vec::new();
    File::open(path)?.take(LENGTH as u64).read_to_end(&mut bytes)?;
    if bytes.starts_with(decode::GZIP) {
        bytes.clear();
        flate2::read::MultiGzDecoder::new(File::open(path)?).take(LENGTH as u64).read_to_end(&mut bytes)?;
    }
    // The cut may fall inside a character, and inside a line.
    let decoded = (0..4).find_map(|cut| decode(&bytes[..bytes.len().saturating_sub(cut)], forced).ok());
    let mut text = decoded.map(|decoded| decoded.text).unwrap_or_default();
    if bytes.len() == LENGTH {
        text.truncate(text.rfind('\n').unwrap_or(text.len()));
    }
    Ok(text)
}

fn read_standard_input() -> io::Result<Vec<u8>> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if IS_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(io::Error::other("two inputs cannot both come from standard input; put one in a file"));
    }
    read_up_to_the_limits(io::stdin())
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    if file.metadata()?.len() > decode::LARGEST {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    read_up_to_the_limits(file)
}

/// Stops one byte past what would fit in memory.
fn read_up_to_the_limits(input: impl Read) -> io::Result<Vec<u8>> {
    decode::read_at_most(input.take(room::most_bytes() + 1), decode::LARGEST)
}

fn unreadable(name: &str, error: &io::Error) -> InputError {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::IsADirectory => "it is a folder; name a file in it".into(),
        io::ErrorKind::PermissionDenied => "you have no permission to read it".into(),
        io::ErrorKind::FileTooLarge => format!("it has more than {} MiB; split it", decode::LARGEST >> 20),
        _ => error.to_string(),
    };
    InputError(format!("cannot read {}: {cause}", visible(name)))
}
