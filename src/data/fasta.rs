//! FASTA: a line that starts with `>` names a sequence, and each letter below it is a token.

use super::{Corpus, TextOptions};
use crate::diagnostic::{Diagnostic, Span};
use crate::text::numbered_lines;

fn is_residue(character: char) -> bool {
    character.is_ascii_alphabetic() || "*-.".contains(character)
}

/// `lines` are trimmed and not blank.
pub(super) fn looks_like(lines: &[&str]) -> bool {
    let mut lines = lines.iter().filter(|line| !line.starts_with(';'));
    lines.next().is_some_and(|line| line.starts_with('>')) && {
        let body: Vec<_> = lines.filter(|line| !line.starts_with('>')).collect();
        body.iter().filter(|line| line.chars().all(is_residue)).count() * 2 > body.len()
    }
}

pub(super) fn read(
    text: &str,
    options: TextOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<Corpus, Diagnostic> {
    let mut records: Vec<(usize, String)> = Vec::new();
    for (number, line) in numbered_lines(text) {
        let trimmed = line.trim_start_matches('\u{feff}').trim();
        if trimmed.starts_with('>') {
            records.push((number, String::new()));
        } else if !trimmed.is_empty() && !trimmed.starts_with(';') {
            let Some((_, letters)) = records.last_mut() else {
                return Err(Diagnostic::error("fasta-name", "this sequence has no `>` line above it")
                    .at(Span::of(number, line, trimmed))
                    .cure("add one, or read one sequence a line with --format text --chars"));
            };
            if let Some(odd) = trimmed.matches(|it: char| !is_residue(it) && !it.is_whitespace()).next() {
                return Err(Diagnostic::error(
                    "fasta-letter",
                    format!("`{odd}` is not a letter of a sequence"),
                )
                .at(Span::of(number, line, odd))
                .cure("FASTA has letters, `*`, `-` and `.`; remove anything else"));
            }
            letters.extend(trimmed.split_whitespace());
        }
    }
    let mut corpus = Corpus::default();
    for (line, letters) in records {
        if letters.is_empty() {
            let warning =
                Diagnostic::warning("empty-sequence", "this record has no letters, and is left out");
            notes.push(warning.at(Span::line(line)));
        } else {
            corpus.push(line, options.normalised(&letters).matches(is_residue));
        }
    }
    if corpus.sequences().is_empty() {
        return Err(Diagnostic::error("no-sequences", "the file has no sequences")
            .cure("write each as a line `>name`, with its letters below"));
    }
    Ok(corpus)
}
