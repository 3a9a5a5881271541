//! The notations that grammars come in.

use std::path::Path;

use super::weight::TypedWeight;
use super::{Grammar, assemble, bare, pcfg};
use crate::diagnostic::Reading;
use crate::text::numbered_lines;

/// The rules that are looked at to tell the dialect.
const SAMPLE: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// `A -> B 'c' [0.5]`
    #[default]
    Pcfg,
    /// `0.5 A --> B c`
    Lt,
    /// `0.5 TAB A TAB B c`
    Gr,
}

impl Dialect {
    /// By the extension, or else by the content.
    pub fn detect(path: &Path, text: &str) -> Self {
        Self::of_path(path).or_else(|| Self::of_text(text)).unwrap_or_default()
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Pcfg => ".pcfg",
            Self::Lt => ".lt",
            Self::Gr => ".gr",
        }
    }

    /// A `.gz` after the extension is passed over.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "pcfg" | "cfg" => Some(Self::Pcfg),
            "lt" => Some(Self::Lt),
            "gr" => Some(Self::Gr),
            _ => None,
        }
    }

    /// `None` if the text does not begin like a grammar.
    pub fn of_text(text: &str) -> Option<Self> {
        let lines = numbered_lines(text).map(|(_, line)| line.trim());
        let mut rules =
            lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '%'])).take(SAMPLE).peekable();
        let first = *rules.peek()?;
        let is_number = |word: &str| TypedWeight::parse(word).is_ok();
        let words: Vec<_> = first.split_whitespace().take(3).collect();
        let is_weighted = words.len() == 3 && is_number(words[0]);
        let Some((before, _)) = first.split_once("-->") else {
            let has_arrow = pcfg::ARROWS.iter().any(|arrow| first.contains(arrow));
            let is_gr = is_weighted && !is_number(words[1]) && (first.contains('\t') || words[1] == "ROOT");
            return if has_arrow { Some(Self::Pcfg) } else { is_gr.then_some(Self::Gr) };
        };
        let is_pcfg = |word: &str| {
            let quoted = |quote| word.len() > 2 && word.starts_with(quote) && word[1..].contains(quote);
            quoted('\'')
                || quoted('"')
                || word
                    .split_once('[')
                    .is_some_and(|(_, weight)| is_number(weight.trim_end_matches([']', '!'])))
        };
        let is_lt = (is_weighted && before.split_whitespace().count() > 1)
            || !rules.flat_map(str::split_whitespace).any(is_pcfg);
        Some(if is_lt { Self::Lt } else { Self::Pcfg })
    }
}

/// `start` overrides the start symbol of the text. A line with an error is left out.
pub fn read(text: &str, dialect: Dialect, start: Option<&str>) -> Reading<Grammar> {
    let parsed = match dialect {
        Dialect::Pcfg => pcfg::parse(text),
        Dialect::Lt | Dialect::Gr => bare::parse(text, dialect),
    };
    let mut reading = assemble::assemble(parsed, dialect, start);
    reading.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    reading
}

#[derive(Debug)]
pub struct Written {
    pub text: String,
    /// What had to change to fit the dialect. Safe to print.
    pub notes: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("a {} file cannot hold {what}, as in {rule}; {cure}, or keep to .pcfg", dialect.extension())]
pub struct Unwritable {
    pub(super) dialect: Dialect,
    pub(super) what: &'static str,
    pub(super) rule: String,
    pub(super) cure: &'static str,
}

/// Read back, the text gives every sentence the same probability.
pub fn write(grammar: &Grammar, dialect: Dialect) -> Result<Written, Unwritable> {
    match dialect {
        Dialect::Pcfg => Ok(Written { text: pcfg::write_pcfg(grammar), notes: Vec::new() }),
        Dialect::Lt | Dialect::Gr => bare::write(grammar, dialect),
    }
}
