//! Plain text: one sequence a line.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use super::Corpus;
use crate::diagnostic::{Diagnostic, Reading};
use crate::text::{composed, numbered_lines};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TextOptions {
    /// Each character other than a space is a token, together with its accents.
    pub chars: bool,
    pub lowercase: bool,
}

impl TextOptions {
    pub fn normalised(self, text: &str) -> Cow<'_, str> {
        if self.lowercase { composed(&text.to_lowercase()).into_owned().into() } else { composed(text) }
    }
}

pub fn read_text_corpus(text: &str, options: TextOptions) -> Reading<Corpus> {
    let mut corpus = Corpus::default();
    for (number, line) in numbered_lines(text) {
        // Files joined by `cat` keep their byte-order marks.
        let line = line.trim_start_matches('\u{feff}').trim();
        if line.is_empty() {
            continue;
        }
        let line = options.normalised(line);
        let words = line.split_whitespace();
        if options.chars {
            corpus.push(number, words.flat_map(|word| word.graphemes(true)));
        } else {
            corpus.push(number, words);
        }
    }
    if corpus.sequences().is_empty() {
        let empty = Diagnostic::error("no-sequences", "the corpus has no sequences")
            .cure("write one sequence a line, with spaces between its tokens");
        return Reading { value: None, diagnostics: vec![empty] };
    }
    Reading { value: Some(corpus), diagnostics: Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, options: TextOptions) -> Vec<String> {
        let corpus = read_text_corpus(text, options).value.unwrap();
        let show = |sequence: &crate::data::Sequence| {
            let words: Vec<_> = sequence.words.iter().map(|&word| corpus.spelling(word)).collect();
            format!("{}:{}", sequence.line, words.join("/"))
        };
        corpus.sequences().iter().map(show).collect()
    }

    #[test]
    fn marks_line_ends_and_accents_make_no_difference() {
        let expected = ["1:café/#", "3:%/(/x"];
        for text in ["café #\n\n% ( x\n", "\u{feff}cafe\u{301}\t#\r\n \r\n% ( x", "café #\r\r% ( x\r"] {
            assert_eq!(read(text, TextOptions::default()), expected, "{text:?}");
        }
    }

    #[test]
    fn characters_keep_their_accents() {
        let options = TextOptions { chars: true, lowercase: true };
        assert_eq!(read("E\u{301}a 熊ɛ\u{303}", options), ["1:é/a/熊/ɛ\u{303}"]);
    }

    #[test]
    fn a_blank_file_is_an_error() {
        assert!(read_text_corpus(" \n\n", TextOptions::default()).has_errors());
    }
}
