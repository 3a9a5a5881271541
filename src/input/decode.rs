//! From bytes to text, for every reader.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::DecoderResult;
use flate2::read::MultiGzDecoder;

use super::kinds::refuse_other_kinds;
use super::unseen::{first_invisible, without_file_marks};
use super::{Encoding, FileForm};
use crate::diagnostic::{Diagnostic, Span};
use crate::text::numbered_lines;

/// The most bytes of one input, also after unpacking.
pub(super) const LARGEST: u64 = 1 << 30;

pub(super) const GZIP: &[u8] = b"\x1f\x8b";

#[derive(Clone, Debug, PartialEq)]
pub struct Decoded {
    /// Without a byte-order mark, and with lines that end in LF.
    pub text: String,
    pub form: FileForm,
    /// What was guessed or is in doubt.
    pub diagnostics: Vec<Diagnostic>,
}

/// A byte-order mark counts for more than `forced`, which is given for all the files of a command.
pub fn decode(bytes: &[u8], forced: Option<Encoding>) -> Result<Decoded, Diagnostic> {
    let is_compressed = bytes.starts_with(GZIP);
    let bytes = if is_compressed {
        Cow::Owned(unpack(bytes, LARGEST.min(super::room::most_bytes()))?)
    } else {
        Cow::Borrowed(bytes)
    };
    refuse_other_kinds(&bytes)?;
    let mark = encoding_rs::Encoding::for_bom(&bytes);
    let body = &bytes[mark.map_or(0, |(_, length)| length)..];
    let known = mark.map(|(encoding, _)| Encoding(encoding)).or(forced);
    let encoding = known.map_or_else(|| guess(body), Ok)?;
    let is_guessed = known.is_none() && encoding != Encoding::UTF_8;

    let text = match encoding.0.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) if text.contains('\0') || (is_guessed && is_noise(&text)) => return Err(not_text()),
        Some(text) => text,
        None if is_guessed && encoding.is_utf16() => return Err(not_text()),
        None => return Err(malformed(body, encoding)),
    };
    let line_end = commonest_line_end(&text);
    let text = without_file_marks(with_line_feeds(text));
    let is_overruled = encoding != Encoding::UTF_8 && !encoding.is_utf16() && !body.is_ascii();
    let doubt = if is_guessed {
        Some(guessed(&text, encoding))
    } else if is_overruled && str::from_utf8(body).is_ok() {
        let message = format!("the file is read as {encoding}, but looks like UTF-8");
        let warning = Diagnostic::warning("doubtful-encoding", message).at(first_beyond_ascii(&text));
        Some(warning.cure("--encoding applies to every input; leave it out, or convert the others to UTF-8"))
    } else {
        None
    };
    let form = FileForm { encoding, has_mark: mark.is_some(), line_end, is_compressed };
    let diagnostics = doubt.into_iter().chain(first_invisible(&text)).collect();
    Ok(Decoded { text, form, diagnostics })
}

/// All the bytes, unless there are more than `limit`.
pub(super) fn read_at_most(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

pub(super) fn unpack(bytes: &[u8], limit: u64) -> Result<Vec<u8>, Diagnostic> {
    // Measuring first refuses what is too large without holding it in memory.
    let size = io::copy(&mut MultiGzDecoder::new(bytes).take(limit + 1), &mut io::sink());
    if size.as_ref().is_ok_and(|&size| size > limit) {
        let message = format!("the file unpacks to more than {} MiB", limit >> 20);
        let cure = if limit < LARGEST {
            "use a part of it, or raise --max-memory"
        } else {
            "split it into smaller files"
        };
        return Err(Diagnostic::error("too-large", message).cure(cure));
    }
    size.and_then(|_| read_at_most(MultiGzDecoder::new(bytes), limit)).map_err(|error| {
        Diagnostic::error("compression", format!("the gzip file is damaged or cut short: {error}"))
            .cure("copy or download it again")
    })
}

fn guess(bytes: &[u8]) -> Result<Encoding, Diagnostic> {
    if bytes.contains(&0) {
        return Encoding::guess_utf16(bytes).ok_or_else(not_text);
    }
    if str::from_utf8(bytes).is_ok() {
        return Ok(Encoding::UTF_8);
    }
    let (mut whole, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    // UTF-8 with a damaged place is to be reported: a code page would garble all the rest.
    Ok(if whole >= broken { Encoding::UTF_8 } else { Encoding::guess_code_page(bytes) })
}

/// Any bytes are text in some code page, but not with this many control characters.
fn is_noise(text: &str) -> bool {
    let is_odd = |&character: &char| {
        character.is_control() && !character.is_whitespace() && !matches!(character, '\x1a' | '\x1b')
    };
    text.chars().filter(is_odd).count() * 50 > text.chars().count()
}

fn not_text() -> Diagnostic {
    Diagnostic::error("not-text", "the file is not text: it has zero bytes or other control characters")
        .cure("save it as plain text in UTF-8, or name its encoding with --encoding")
}

fn malformed(bytes: &[u8], encoding: Encoding) -> Diagnostic {
    let mut decoder = encoding.0.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut before = String::with_capacity(room.unwrap_or(bytes.len()));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut before, true);
    before.push(char::REPLACEMENT_CHARACTER);
    let last = numbered_lines(&before).last().filter(|_| matches!(result, DecoderResult::Malformed(..)));
    let span = last.map(|(line, text)| Span { line, column: text.chars().count(), length: 1 });
    let place = span.map(|span| format!(" in line {}", span.line)).unwrap_or_default();
    Diagnostic::error("encoding", format!("the bytes{place} are not {encoding}"))
        .at(span)
        .cure("if the whole file is in another encoding, name it with --encoding; if not, mend that line")
}

fn guessed(text: &str, encoding: Encoding) -> Diagnostic {
    Diagnostic::warning("guessed-encoding", format!("the file is not in UTF-8; {encoding} is a guess"))
        .at(first_beyond_ascii(text))
        .cure(format!("confirm it with --encoding {encoding}, or name the right one"))
}

fn first_beyond_ascii(text: &str) -> Option<Span> {
    let (line, text) = numbered_lines(text).find(|(_, text)| !text.is_ascii())?;
    Some(Span { line, column: text.chars().take_while(char::is_ascii).count() + 1, length: 1 })
}

fn commonest_line_end(text: &str) -> &'static str {
    if !text.contains('\r') {
        return "\n";
    }
    let both = text.matches("\r\n").count();
    let alone = |end: char| text.matches(end).count() - both;
    [(alone('\r'), "\r"), (both, "\r\n"), (alone('\n'), "\n")]
        .into_iter()
        .max_by_key(|end| end.0)
        .map_or("\n", |end| end.1)
}

fn with_line_feeds(text: Cow<'_, str>) -> String {
    if !text.contains('\r') {
        return text.into_owned();
    }
    let mut lines = String::with_capacity(text.len());
    for (_, line) in numbered_lines(&text) {
        lines.extend([line, "\n"]);
    }
    if !text.ends_with(['\r', '\n']) {
        lines.pop();
    }
    lines
}
