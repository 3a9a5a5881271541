//! The slow part of view 1, which runs off the drawing thread.

use super::insight::Analysed;
use super::verdict::Verdict;
use crate::analysis::analyse;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{self, Dialect};

pub struct Checked {
    /// The gravest first, then in file order.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if the text has errors.
    pub verdict: Option<Verdict>,
    pub analysed: Option<Analysed>,
}

/// `about_file` are the diagnostics of reading the file that `text` belongs to.
pub fn check(text: &str, dialect: Dialect, about_file: Vec<Diagnostic>) -> Checked {
    let mut reading = grammar::read(text, dialect, None);
    if text.is_empty() {
        let empty = Diagnostic::note("empty-grammar", "there are no rules yet")
            .cure(format!("press e and write one, such as {}", example_rule(dialect)));
        reading.diagnostics = about_file.is_empty().then_some(empty).into_iter().collect();
    }
    let mut diagnostics = about_file;
    diagnostics.append(&mut reading.diagnostics);
    let whole = diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
    let found = reading.value.filter(|_| whole).map(|grammar| {
        let mut report = analyse(&grammar);
        diagnostics.append(&mut report.diagnostics);
        diagnostics.extend(report.blame.iter().map(|blame| blame.diagnostic.clone()));
        (Verdict::new(&grammar, &report), Analysed { grammar: grammar.into(), report })
    });
    let (verdict, analysed) = found.unzip();
    diagnostics.sort_by_key(|diagnostic| (diagnostic.severity, diagnostic.span));
    Checked { diagnostics, verdict, analysed }
}

fn example_rule(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Pcfg => "S -> 'a' S [0.5] | 'b' [0.5]",
        Dialect::Lt => "1 S --> a b",
        Dialect::Gr => "1 TAB ROOT TAB a b",
    }
}
