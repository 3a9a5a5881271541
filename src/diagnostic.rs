//! Messages about a place in the user's text, shared by the command line and the editor.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// A stretch of one line. Lines and columns count from 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub line: usize,
    pub column: usize,
    pub length: usize,
}

impl Span {
    /// The start of a line.
    pub fn line(line: usize) -> Self {
        Self { line, column: 1, length: 1 }
    }

    /// Where `part`, a slice of the line's `text`, lies.
    pub fn of(line: usize, text: &str, part: &str) -> Self {
        let before = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
        Self { line, column: before.chars().count() + 1, length: part.chars().count() }
    }

    /// From the start of this span to the end of `last`, if that is on the same line.
    pub fn through(self, last: Self) -> Self {
        if last.line != self.line {
            return self;
        }
        Self { length: last.column + last.length - self.column, ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for scripts, such as `undefined-symbol`.
    pub code: &'static str,
    pub span: Option<Span>,
    /// The cause.
    pub message: String,
    /// What the user can do about it.
    pub cure: Option<String>,
}

impl Diagnostic {
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message.into())
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message.into())
    }

    pub fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message.into())
    }

    fn new(severity: Severity, code: &'static str, message: String) -> Self {
        Self { severity, code, span: None, message, cure: None }
    }

    pub fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    pub fn cure(mut self, cure: impl Into<String>) -> Self {
        self.cure = Some(cure.into());
        self
    }
}

/// What a reader could make of its text, with everything it has to say about it.
#[derive(Clone, Debug)]
pub struct Reading<T> {
    /// `None` when nothing usable was found. It may be present in spite of errors.
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> Reading<T> {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}
