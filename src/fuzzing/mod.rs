//! What must hold of each reader on any bytes, for the fuzz targets in `fuzz/` and for seeded tests.
//!
//! Each module has a `check`, which panics if something is wrong, and the `seeds` that mutations start from.
//! The first byte of an input chooses the options, and the rest is the file.

pub mod data;
pub mod grammars;
pub mod session;
#[cfg(test)]
mod tests;
pub mod trees;

use crate::diagnostic::Diagnostic;
use crate::input::{Source, decode};

/// Writes the seeds that a fuzzer's corpus lacks.
#[cfg(fuzzing)]
pub fn sow(corpus: &str, seeds: Vec<Vec<u8>>) {
    std::fs::create_dir_all(corpus).unwrap();
    for seed in seeds {
        let path = std::path::Path::new(corpus).join(format!("seed-{:08x}", crc32fast::hash(&seed)));
        if !path.exists() {
            std::fs::write(path, seed).unwrap();
        }
    }
}

fn seed(choice: u8, file: impl AsRef<[u8]>) -> Vec<u8> {
    [&[choice], file.as_ref()].concat()
}

/// The choice of options and the text, unless the file is refused.
fn decoded(bytes: &[u8]) -> Option<(u8, String)> {
    let (&choice, file) = bytes.split_first()?;
    match decode(file, None) {
        Ok(decoded) => {
            check_diagnostics(&decoded.text, &decoded.diagnostics);
            Some((choice, decoded.text))
        }
        Err(problem) => {
            check_diagnostics(&String::from_utf8_lossy(file), &[problem]);
            None
        }
    }
}

fn check_diagnostics(text: &str, diagnostics: &[Diagnostic]) {
    let shown = Source::from_text("file", text).render(diagnostics);
    assert_eq!(shown.is_empty(), diagnostics.is_empty());
    assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "a control character in {shown:?}");
}
