//! Characters that an editor does not show.

use crate::diagnostic::{Diagnostic, Span};
use crate::text::numbered_lines;

/// Without the Ctrl-Z that ends a DOS file, and the byte-order marks of files that `cat` has joined.
pub(super) fn without_file_marks(mut text: String) -> String {
    let end = text.trim_end_matches(['\x1a', '\n']).len();
    if let Some(mark) = text[end..].find('\x1a') {
        text.truncate(end + mark);
    }
    if !text.contains('\u{feff}') {
        return text;
    }
    text.split_inclusive('\n').map(|line| line.trim_start_matches('\u{feff}')).collect()
}

/// The joiners U+200C and U+200D are not among them: they belong to the spelling of words and emoji.
fn name(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{200b}' => "a zero-width space",
        '\u{2060}' => "a word joiner",
        '\u{ad}' => "a soft hyphen",
        '\u{feff}' => "a byte-order mark",
        '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' => "a mark of writing direction",
        '\x1b' => "a terminal's escape code",
        _ if character.is_control() && !character.is_whitespace() => "a control character",
        _ => return None,
    })
}

/// They are kept, since some corpora mean them, but they make tokens differ that look alike.
pub(super) fn first_invisible(text: &str) -> Option<Diagnostic> {
    let (character, name) = text.chars().find_map(|it| Some((it, name(it)?)))?;
    let span = numbered_lines(text)
        .find_map(|(line, text)| Some(Span::of(line, text, text.matches(character).next()?)));
    let message = format!(
        "{name} (U+{:04X}) is read as part of the text, here and wherever else it is",
        character as u32
    );
    Some(Diagnostic::warning("invisible-character", message).at(span).cure("remove it, unless you mean it"))
}
