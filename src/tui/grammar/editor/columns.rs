//! How places in the text map to columns on screen.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::text::visible;

const TAB_STOP: usize = 4;

/// How a letter looks in column `x`. Nothing is invisible, so the cursor can stand on everything.
pub fn shown(grapheme: &str, x: usize) -> Cow<'_, str> {
    match grapheme.as_bytes() {
        [b' '..=b'~'] => grapheme.into(),
        b"\t" => " ".repeat(TAB_STOP - x % TAB_STOP).into(),
        _ if grapheme.width() == 0 => grapheme.escape_unicode().to_string().into(),
        _ => visible(grapheme),
    }
}

/// The columns of letters that never join their neighbours, which spares long lines the slow way.
fn simple_width(letter: char) -> Option<usize> {
    match letter {
        ' '..='~' | 'À'..='ÿ' | 'А'..='я' => Some(1),
        'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='\u{9fff}' => Some(2),
        _ => None,
    }
}

/// The bytes of as much of `line` as fits between the columns `x` and `columns`, and the column where that ends.
pub fn fitting(line: &str, mut x: usize, columns: usize) -> (usize, usize) {
    let mut at = 0;
    while let Some(letter) = line[at..].chars().next() {
        let alone = line[at + letter.len_utf8()..].chars().next().and_then(simple_width).is_some();
        let (length, width) = match simple_width(letter) {
            Some(width) if alone => (letter.len_utf8(), width),
            _ => {
                let grapheme = line[at..].graphemes(true).next().unwrap_or_default();
                (grapheme.len(), shown(grapheme, x).width())
            }
        };
        if x + width > columns {
            return (at, x);
        }
        (at, x) = (at + length, x + width);
    }
    (line.len(), x)
}
