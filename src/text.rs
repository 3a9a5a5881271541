//! Users' text on its way to a terminal.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;

/// Shows control characters instead of sending them, so that data cannot drive the terminal.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.chars().any(drives_terminal) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if drives_terminal(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// "1 sentence", "2 sentences".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Six significant digits, without trailing zeros.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded {
        _ if value.is_nan() => "unknown".into(),
        f64::INFINITY => "infinite".into(),
        0.0 | 1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// With just enough decimals to tell apart values that differ by `step`.
pub fn to_resolution(value: f64, step: f64) -> String {
    let decimals = (-step.log10().floor()).clamp(0.0, 12.0) as usize;
    match value.abs() {
        size if size >= 1e12 || (size > 0.0 && size < 1e-5) => format!("{value:.2e}"),
        _ => format!("{value:.decimals$}"),
    }
}

/// Composes accents (NFC), so that both spellings of `é` are one symbol.
pub fn composed(text: &str) -> Cow<'_, str> {
    use unicode_normalization::{UnicodeNormalization, is_nfc};
    if text.is_ascii() || is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// The lines of a file with their numbers, whether they end in LF, CRLF or CR, less a byte-order mark.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    (1..).zip(text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')))
}

/// One letter at most, with all its accents.
pub fn is_character(token: &str) -> bool {
    token.graphemes(true).nth(1).is_none()
}

pub fn drives_terminal(character: char) -> bool {
    let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || reorders
}

#[cfg(test)]
mod tests {
    use super::visible;

    #[test]
    fn escapes_are_shown_and_ordinary_text_is_kept() {
        assert_eq!(visible("a\x1b[2Jb"), "a\\u{1b}[2Jb");
        assert_eq!(visible("熊 café"), "熊 café");
    }
}
