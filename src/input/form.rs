//! From text back to bytes, in the form that the file had.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::Encoding;
use crate::diagnostic::{Diagnostic, Span};
use crate::text::numbered_lines;

/// Everything about a file but its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileForm {
    pub encoding: Encoding,
    pub(super) has_mark: bool,
    pub(super) line_end: &'static str,
    pub(super) is_compressed: bool,
}

impl Default for FileForm {
    fn default() -> Self {
        Self { encoding: Encoding::UTF_8, has_mark: false, line_end: "\n", is_compressed: false }
    }
}

impl FileForm {
    /// The lines of `text` end in LF, as those from [`super::decode`] do.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Diagnostic> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let whole = format!("{mark}{}", text.replace('\n', self.line_end));
        let bytes = if self.encoding.is_utf16() {
            let is_little = self.encoding.0 == encoding_rs::UTF_16LE;
            whole
                .encode_utf16()
                .flat_map(if is_little { u16::to_le_bytes } else { u16::to_be_bytes })
                .collect()
        } else {
            self.exactly(&whole).ok_or_else(|| self.unencodable(text))?
        };
        if !self.is_compressed {
            return Ok(bytes);
        }
        let mut packer = GzEncoder::new(Vec::new(), Compression::default());
        let packed = packer.write_all(&bytes).and_then(|()| packer.finish());
        packed.map_err(|error| Diagnostic::error("compression", format!("cannot compress the text: {error}")))
    }

    /// Encoders replace some characters without a word, as Shift_JIS does ¥, so the bytes are read back.
    fn exactly(&self, text: &str) -> Option<Vec<u8>> {
        let bytes = self.encoding.0.encode(text).0;
        (self.encoding.0.decode_without_bom_handling(&bytes).0 == text).then(|| bytes.into_owned())
    }

    fn unencodable(&self, text: &str) -> Diagnostic {
        let mut characters = numbered_lines(text).flat_map(|(line, text)| {
            (1..)
                .zip(text.chars())
                .map(move |(column, character)| (Span { line, column, length: 1 }, character))
        });
        let found =
            characters.find(|(_, character)| self.exactly(character.encode_utf8(&mut [0; 4])).is_none());
        let what = found.map_or("this text".into(), |(span, character)| {
            format!("{character:?} (U+{:04X}, line {})", character as u32, span.line)
        });
        Diagnostic::error(
            "unencodable",
            format!("the file is in {}, which cannot hold {what}", self.encoding),
        )
        .at(found.map(|(span, _)| span))
        .cure("remove the character, or convert the file to UTF-8")
    }
}
