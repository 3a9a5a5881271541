//! Whether an input fits in memory, judged before it is read. The factors are measured peaks, rounded.

use super::{InputError, Source};
use crate::data::DataFormat;
use crate::memory::Bytes;
use crate::text::visible;

/// Any input below this passes, so that a tiny limit is first met by the work, whose message says more.
const ALWAYS_ALLOWED: u64 = 16 << 20;
/// The file, its text, and the text with its accents composed.
const COPIES: u64 = 3;

#[derive(Clone, Copy)]
pub(super) enum Use {
    Grammar,
    Trees,
    Data { by_character: bool },
}

/// The most bytes that are worth reading.
pub(super) fn most_bytes() -> u64 {
    (Bytes::limit().0 / COPIES).max(ALWAYS_ALLOWED)
}

pub(super) fn check_size(name: &str, bytes: u64) -> Result<(), InputError> {
    if bytes <= most_bytes() { Ok(()) } else { Err(refusal(name, "at least", bytes * COPIES)) }
}

fn refusal(name: &str, how: &str, needed: u64) -> InputError {
    InputError(format!(
        "reading {} needs {how} {}, over the limit of {}; use a part of it, or raise --max-memory",
        visible(name),
        Bytes(needed),
        Bytes::limit()
    ))
}

impl Source {
    pub(super) fn check_room(&self, purpose: Use) -> Result<(), InputError> {
        let count = |wanted: &[u8]| self.text.bytes().filter(|byte| wanted.contains(byte)).count() as u64;
        let size = self.text.len() as u64;
        let needed = match (purpose, self.format) {
            (Use::Grammar, _) => 50 * size,
            (Use::Trees, _) => 16 * size,
            (_, DataFormat::Table) => COPIES * size + 60 * count(b"\n") + 12 * count(b",;\t"),
            (_, DataFormat::Tagged | DataFormat::Conllu) => COPIES * size + 20 * count(b"\n"),
            (_, DataFormat::Fasta) => (COPIES + 8) * size,
            (Use::Data { by_character }, _) => {
                COPIES * size + 150 * count(b"\n") + 8 * if by_character { size } else { count(b" \t") }
            }
        };
        if needed <= Bytes::limit().0.max(ALWAYS_ALLOWED) {
            Ok(())
        } else {
            Err(refusal(&self.name, "about", needed))
        }
    }
}
