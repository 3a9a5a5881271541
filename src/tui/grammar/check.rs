//! The slow part of view 1, which runs off the drawing thread.

use std::path::Path;

use super::insight::Analysed;
use super::verdict::Verdict;
use crate::analysis::analyse;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::read_pcfg;
use crate::input::decode;

pub struct Checked {
    /// The gravest first, then in file order.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if the text has errors.
    pub verdict: Option<Verdict>,
    pub analysed: Option<Analysed>,
}

pub fn load(path: &Path) -> Result<String, Diagnostic> {
    let bytes = std::fs::read(path).map_err(|error| {
        Diagnostic::error("unreadable-file", format!("cannot read the file: {error}"))
            .cure("it is loaded again as soon as it is back")
    })?;
    decode(&bytes, None).map(|decoded| decoded.text)
}

pub fn check(text: &str) -> Checked {
    let reading = read_pcfg(text, None);
    let mut diagnostics = reading.diagnostics;
    let whole = diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
    let found = reading.value.filter(|_| whole).map(|grammar| {
        let mut report = analyse(&grammar);
        diagnostics.append(&mut report.diagnostics);
        (Verdict::new(&grammar, &report), Analysed { grammar: grammar.into(), report })
    });
    let (verdict, analysed) = found.unzip();
    diagnostics.sort_by_key(|diagnostic| (diagnostic.severity, diagnostic.span));
    Checked { diagnostics, verdict, analysed }
}
