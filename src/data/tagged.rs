//! Words with gold tags: `word TAB tag` columns, `word/TAG`, and CoNLL-U.

use unicode_segmentation::UnicodeSegmentation;

use super::{Corpus, Dataset, TextOptions};
use crate::diagnostic::{Diagnostic, Span};
use crate::text::{composed, numbered_lines};

/// `#` is also a word, but then a tag follows.
pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with('#') && !line.trim_end().contains('\t')
}

pub(super) fn looks_like_conllu(line: &str) -> bool {
    let fields: Vec<_> = line.split('\t').collect();
    fields.len() == 10 && is_id(fields[0]) && fields.contains(&"_")
}

fn is_id(field: &str) -> bool {
    field.splitn(2, ['-', '.']).all(|part| part.parse::<u32>().is_ok())
}

pub(super) fn has_blank_line_within(text: &str) -> bool {
    let blanks = numbered_lines(text).take(1000).map(|(_, line)| line.trim().is_empty());
    blanks.skip_while(|&blank| blank).skip_while(|&blank| !blank).any(|blank| !blank)
}

/// Files joined by `cat` keep their byte-order marks.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    numbered_lines(text).map(|(number, line)| (number, line.trim_start_matches('\u{feff}')))
}

#[derive(Default)]
struct Sentences<'a> {
    options: TextOptions,
    words: Corpus,
    tags: Corpus,
    first_line: usize,
    open: Vec<(&'a str, &'a str)>,
}

impl<'a> Sentences<'a> {
    fn add(&mut self, line: usize, word: &'a str, tag: &'a str) {
        if self.open.is_empty() {
            self.first_line = line;
        }
        if self.options.chars {
            let letters = word.split_whitespace().flat_map(|part| part.graphemes(true));
            self.open.extend(letters.map(|letter| (letter, tag)));
        } else {
            self.open.push((word, tag));
        }
    }

    fn close(&mut self) {
        if !self.open.is_empty() {
            self.words.push(self.first_line, self.open.iter().map(|pair| self.options.normalised(pair.0)));
            self.tags.push(self.first_line, self.open.drain(..).map(|pair| composed(pair.1)));
        }
    }

    fn finish(mut self) -> Result<Dataset, Diagnostic> {
        self.close();
        if self.words.sequences().is_empty() {
            return Err(Diagnostic::error("no-sequences", "the file has no words"));
        }
        let has_tags = self.tags.vocabulary().any(|tag| !tag.is_empty());
        Ok(Dataset { gold: has_tags.then_some(self.tags), ..self.words.into() })
    }
}

/// Columns after the second are ignored, so that what `tag` prints can be read.
pub(super) fn read_columns(
    text: &str,
    options: TextOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<Dataset, Diagnostic> {
    let mut sentences = Sentences { options, ..Sentences::default() };
    let (mut is_first, mut untagged) = (true, None);
    for (number, line) in lines(text) {
        if line.trim().is_empty() {
            sentences.close();
            continue;
        }
        if is_comment(line) {
            continue;
        }
        let mut fields = line.split('\t').map(str::trim);
        let (Some(word), Some(tag)) = (fields.next().filter(|word| !word.is_empty()), fields.next()) else {
            return Err(Diagnostic::error("missing-tag", "this line is not a word, a tab and a tag")
                .at(Span::of(number, line, line))
                .cure("mend it, or start a title with `#`; --format text reads one sequence a line"));
        };
        let (word, tag) = match (unquoted(word), unquoted(tag)) {
            (Some(word), Some(tag)) => (word, tag),
            _ => (word, tag),
        };
        // A spreadsheet's way to write a quotation mark.
        let word = if word == "\"\"\"\"" { "\"" } else { word };
        if std::mem::take(&mut is_first) && is_header(word, tag) {
            notes.push(Diagnostic::note(
                "header",
                format!("line {number} is taken as a header, not as a word"),
            ));
        } else {
            untagged = untagged.or(tag.is_empty().then_some(number));
            sentences.add(number, word, tag);
        }
    }
    notes.extend(untagged.map(|line| {
        Diagnostic::warning(
            "empty-tag",
            "this is the first word whose tag is empty; such words are not scored",
        )
        .at(Span::line(line))
        .cure("if the line is a title, remove it")
    }));
    sentences.finish()
}

fn unquoted(field: &str) -> Option<&str> {
    let inner = field.strip_prefix('"')?.strip_suffix('"').filter(|inner| !inner.is_empty())?;
    Some(if inner == "\"\"" { "\"" } else { inner })
}

fn is_header(word: &str, tag: &str) -> bool {
    let is_among = |field: &str, names: &[&str]| names.iter().any(|name| field.eq_ignore_ascii_case(name));
    is_among(word, &["word", "token", "form"])
        && is_among(tag, &["tag", "pos", "upos", "xpos", "label", "state"])
}

/// The tag follows the last slash, so `1/2/NUM` is the word `1/2`.
pub(super) fn read_slashes(text: &str, options: TextOptions) -> Result<Dataset, Diagnostic> {
    let mut sentences = Sentences { options, ..Sentences::default() };
    for (number, line) in lines(text) {
        for token in line.split_whitespace() {
            let parts = token.rsplit_once('/').filter(|(word, tag)| !word.is_empty() && !tag.is_empty());
            let (word, tag) = parts.ok_or_else(|| {
                Diagnostic::error("missing-tag", format!("`{token}` is not a word, a slash and a tag"))
                    .at(Span::of(number, line, token))
                    .cure("write it as word/TAG")
            })?;
            sentences.add(number, word, tag);
        }
        sentences.close();
    }
    sentences.finish()
}

/// The tag is UPOS, or XPOS where there is none.
pub(super) fn read_conllu(text: &str, options: TextOptions) -> Result<Dataset, Diagnostic> {
    let mut sentences = Sentences { options, ..Sentences::default() };
    for (number, line) in lines(text).filter(|(_, line)| !line.starts_with('#')) {
        let fields: Vec<_> = line.trim().split('\t').map(str::trim).collect();
        match fields[..] {
            [""] => sentences.close(),
            [id, form, _, universal, own, _, _, _, _, _, ..] if is_id(id) && !form.is_empty() => {
                if id == "1" {
                    sentences.close();
                }
                if !id.contains(['-', '.']) {
                    let tag = [universal, own].into_iter().find(|&tag| tag != "_");
                    sentences.add(number, form, tag.unwrap_or_default());
                }
            }
            _ => {
                return Err(Diagnostic::error("conllu-row", "this line is not a row of CoNLL-U")
                    .at(Span::of(number, line, line))
                    .cure(
                        "a row is the word's number and nine more fields, between tabs; write `_` for none",
                    ));
            }
        }
    }
    sentences.finish()
}
