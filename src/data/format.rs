//! The formats of data: telling them apart, and choosing the reader.

use std::path::Path;

use super::table::{self, Layout};
use super::{Corpus, DataOptions, Dataset, Observations, TextOptions, fasta, read_text_corpus, tagged};
use crate::diagnostic::{Diagnostic, Reading};
use crate::text::numbered_lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataFormat {
    Text,
    Tagged,
    Slash,
    Conllu,
    Fasta,
    Table,
}

impl DataFormat {
    pub fn detect(path: &Path, text: &str) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
        let lines = numbered_lines(text).take(1000).map(|(_, line)| line.trim());
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
        let rows: Vec<_> = lines.iter().copied().filter(|line| !tagged::is_comment(line)).collect();
        let count = |test: &dyn Fn(&str) -> bool| rows.iter().filter(|row| test(row)).count();
        let most = |test: &dyn Fn(&str) -> bool| count(test) * 3 > rows.len() * 2;
        let tabs = |row: &str| row.matches('\t').count();

        if extension == "conllu" || most(&tagged::looks_like_conllu) {
            return Self::Conllu;
        }
        if ["fa", "fasta", "fna", "faa", "fas"].contains(&extension) || fasta::looks_like(&lines) {
            return Self::Fasta;
        }
        let is_named = ["tsv", "tab", "tagged", "pos", "conll"].contains(&extension);
        let has_sentences = tagged::has_blank_line_within(text);
        let layout = Layout::of(text);
        if layout.holds_measurements(is_named || extension == "csv", has_sentences) {
            return Self::Table;
        }
        let has_columns = match rows.first() {
            _ if is_named => count(&|row| tabs(row) > 0) * 2 >= rows.len().max(1),
            Some(first) if has_sentences && tabs(first) > 1 => count(&|row| tabs(row) != tabs(first)) == 0,
            _ => rows.len() > 1 && most(&|row| tabs(row) == 1),
        };
        match extension {
            _ if has_columns => Self::Tagged,
            "csv" if layout.width() > 1 => Self::Table,
            _ => Self::Text,
        }
    }
}

pub fn read_dataset(text: &str, format: DataFormat, options: &DataOptions) -> Reading<Dataset> {
    let mut notes = Vec::new();
    let mut read = || match format {
        DataFormat::Text | DataFormat::Tagged | DataFormat::Table if options.names_columns() => {
            table::read(text, options, &mut notes)
        }
        _ if options.names_columns() => Err(Diagnostic::error("not-a-table", "the file is not a table")
            .cure("leave out the flags that name columns, or give --format table")),
        // Strings of digits look like a column of numbers.
        DataFormat::Table if !options.text.chars => table::read(text, options, &mut notes),
        DataFormat::Text | DataFormat::Table => {
            let Reading { value, mut diagnostics } = read_text_corpus(text, options.text);
            notes.extend(value.as_ref().and_then(doubt_about_text));
            value.map(Dataset::from).ok_or_else(|| diagnostics.remove(0))
        }
        DataFormat::Tagged => tagged::read_columns(text, options.text, &mut notes),
        DataFormat::Slash => tagged::read_slashes(text, options.text),
        DataFormat::Conllu => tagged::read_conllu(text, options.text),
        DataFormat::Fasta => fasta::read(text, options.text, &mut notes).map(Dataset::from),
    };
    match read() {
        Ok(dataset) => Reading { value: Some(dataset), diagnostics: notes },
        Err(error) => Reading { value: None, diagnostics: vec![error] },
    }
}

/// Anything can be read as text, also columns with a separator that no other format has.
fn doubt_about_text(corpus: &Corpus) -> Option<Diagnostic> {
    let all = corpus.vocabulary().len();
    let most = |test: fn(&str) -> bool| corpus.vocabulary().filter(|word| test(word)).count() * 2 > all;
    if most(|word| word.contains('.') && word.parse::<f64>().is_ok()) {
        let warning = Diagnostic::warning("numbers-as-symbols", "the numbers are read as symbols");
        return Some(warning.cure("if they are measurements, put commas or tabs between the columns"));
    }
    let is_one_a_line = corpus.sequences().iter().all(|sequence| sequence.words.len() == 1);
    (is_one_a_line && most(|word| word.trim_matches([',', ';']).contains([',', ';']))).then(|| {
        Diagnostic::warning(
            "columns-as-symbols",
            "each line is read as one token, with its commas or semicolons",
        )
        .cure("put spaces between tokens, or a tab between a word and its tag")
    })
}

/// The symbols alone, for a grammar. To it, one number a line is a sequence of one symbol.
pub fn read_corpus(text: &str, format: DataFormat, options: TextOptions) -> Reading<Corpus> {
    if format == DataFormat::Table && (options.chars || Layout::of(text).width() == 1) {
        return read_text_corpus(text, options);
    }
    if format != DataFormat::Table {
        let Reading { value, diagnostics } = read_dataset(text, format, &options.into());
        let value = value.and_then(|dataset| match dataset.observations {
            Observations::Words(corpus) => Some(corpus),
            Observations::Numbers(_) => None,
        });
        return Reading { value, diagnostics };
    }
    let error =
        Diagnostic::error("not-symbols", "the file is a table, and a grammar needs sequences of symbols")
            .cure("--format text reads each line as a sequence; `espalier train vhmm` models tables");
    Reading { value: None, diagnostics: vec![error] }
}
