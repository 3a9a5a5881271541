//! Cuts one line of a grammar into tokens.

use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::weight::{TypedWeight, WeightError};
use crate::text::composed;

/// The last three are what word processors make of the first two.
pub const ARROWS: [&str; 6] = ["-->", "->", "→", "–>", "—>", "\u{f0e0}"];

/// The quotes that word processors open a terminal with, and those that close it.
pub const CURLY_QUOTES: [(char, char); 4] = [('‘', '’'), ('“', '”'), ('‚', '‘'), ('„', '“')];

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Label(String),
    Terminal(String),
    Directive(String),
    Arrow,
    Bar,
    Weight {
        weight: TypedWeight,
        number: Span,
        pinned: bool,
    },
    /// A backslash that ends the line.
    Continuation,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    column: usize,
}

impl Iterator for Lexer<'_> {
    type Item = Result<Token, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let first_on_line = self.column == 1;
        self.take_while(char::is_whitespace);
        let column = self.column;
        let kind = match self.peek()? {
            '#' => return None,
            '%' if first_on_line => {
                self.eat("%");
                Ok(Kind::Directive(self.take_while(|c| !c.is_whitespace()).into()))
            }
            quote @ ('\'' | '"') => self.terminal(quote),
            '[' => self.weight(),
            _ if self.eat("|") => Ok(Kind::Bar),
            _ if self.eat("]") => Err(self
                .error("stray-bracket", "this ] closes nothing", column)
                .cure("write a weight as [0.5], and a bracket that is a terminal as ']'")),
            _ if self.at_continuation() && self.eat("\\") => Ok(Kind::Continuation),
            _ if ARROWS.iter().any(|arrow| self.eat(arrow)) => Ok(Kind::Arrow),
            _ => self.curly_terminal().map_or_else(|| self.label(), Ok),
        };
        Some(kind.map(|kind| Token { kind, span: self.since(column) }))
    }
}

impl<'a> Lexer<'a> {
    pub fn new(line: usize, text: &'a str) -> Self {
        Self { rest: text, line, column: 1 }
    }

    fn label(&mut self) -> Result<Kind, Diagnostic> {
        let mut name = String::new();
        while let Some(character) = self.peek().filter(|_| !self.at_end_of_label()) {
            self.bump();
            // A backslash before a letter is itself, as in the category S\NP.
            let escapes = |next: char| next.is_ascii_punctuation();
            name.push(match character {
                '\\' if self.rest.starts_with("u{") => self.code_point()?,
                '\\' if self.rest.starts_with(escapes) => self.bump().unwrap_or(character),
                _ => character,
            });
        }
        Ok(Kind::Label(composed(&name).into_owned()))
    }

    fn at_end_of_label(&self) -> bool {
        match self.peek() {
            None | Some('|' | '[' | ']') => true,
            Some('-' | '→' | '–' | '—' | '\u{f0e0}') => {
                ARROWS.iter().any(|arrow| self.rest.starts_with(arrow))
            }
            Some('\\') => self.at_continuation(),
            // The prime of S' belongs to the label; the quotes of A'x' do not.
            Some(quote @ ('\'' | '"')) => {
                let after = &self.rest[1..];
                let stop = after.find(|c: char| c == quote || c == '|' || c == '>' || c.is_whitespace());
                stop.is_some_and(|stop| stop > 0 && after[stop..].starts_with(quote))
            }
            Some(character) => character.is_whitespace(),
        }
    }

    fn at_continuation(&self) -> bool {
        self.rest.strip_prefix('\\').is_some_and(|after| {
            let next = after.trim_start();
            next.is_empty() || (next.starts_with('#') && next.len() < after.len())
        })
    }

    fn terminal(&mut self, quote: char) -> Result<Kind, Diagnostic> {
        let column = self.column;
        self.bump();
        let mut name = String::new();
        while let Some(character) = self.bump() {
            if character == quote {
                return Ok(Kind::Terminal(composed(&name).into_owned()));
            }
            name.push(if character == '\\' { self.escape()? } else { character });
        }
        Err(self.error("unclosed-quote", "this quote is never closed", column).cure(format!(
            "end the terminal with {quote}; inside it, write a quote as \\{quote} and a backslash as \\\\"
        )))
    }

    /// One word, or several with no space beside the quotes. In `“ S ”` the quotes are labels.
    fn curly_terminal(&mut self) -> Option<Kind> {
        let (inside, close) =
            CURLY_QUOTES.iter().find_map(|&(open, close)| Some((self.rest.strip_prefix(open)?, close)))?;
        // An apostrophe, as in ‘don’t’, closes nothing.
        let closes =
            |at: usize| at > 0 && !inside[at + close.len_utf8()..].starts_with(char::is_alphanumeric);
        let name = &inside[..inside.match_indices(close).map(|found| found.0).find(|&at| closes(at))?];
        if name.trim() != name {
            return None;
        }
        self.rest = &inside[name.len() + close.len_utf8()..];
        self.column += name.chars().count() + 2;
        Some(Kind::Terminal(composed(name).into_owned()))
    }

    /// What is no escape keeps its backslash, as the treebank's `1\/2` must.
    fn escape(&mut self) -> Result<char, Diagnostic> {
        let meaning = match self.peek() {
            Some('u') if self.rest.starts_with("u{") => return self.code_point(),
            Some(character @ ('\\' | '\'' | '"')) => character,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            _ => return Ok('\\'),
        };
        self.bump();
        Ok(meaning)
    }

    fn code_point(&mut self) -> Result<char, Diagnostic> {
        let column = self.column - 1;
        self.eat("u{");
        let digits = self.take_while(|c| c.is_ascii_hexdigit());
        let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        character.filter(|_| self.eat("}")).ok_or_else(|| {
            self.error("bad-escape", "this escape names no character", column)
                .cure("give a code point in hexadecimal, such as \\u{e9}")
        })
    }

    fn weight(&mut self) -> Result<Kind, Diagnostic> {
        let column = self.column;
        self.bump();
        self.take_while(char::is_whitespace);
        let number_column = self.column;
        let text = self.take_while(|c| !"[]|!".contains(c)).trim_end();
        let number = Span { line: self.line, column: number_column, length: text.chars().count() };
        let pinned_inside = self.eat_pin();
        self.take_while(char::is_whitespace);
        if !self.eat("]") {
            return Err(self
                .error("unclosed-weight", "this [ is never closed", column)
                .cure("end the weight with ], as in [0.5]; a bracket that is a terminal is written '['"));
        }
        match TypedWeight::parse(text) {
            Ok(weight) => Ok(Kind::Weight { weight, number, pinned: self.eat_pin() || pinned_inside }),
            Err(error) => Err(bad_weight(text, error).at(self.since(column))),
        }
    }

    fn eat_pin(&mut self) -> bool {
        let pinned = self.rest.trim_start().starts_with('!');
        if pinned {
            self.take_while(char::is_whitespace);
            self.bump();
        }
        pinned
    }

    fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn bump(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.rest = &self.rest[character.len_utf8()..];
        self.column += 1;
        Some(character)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(expected) else { return false };
        self.rest = rest;
        self.column += expected.chars().count();
        true
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        self.column += taken.chars().count();
        taken
    }

    fn since(&self, column: usize) -> Span {
        Span { line: self.line, column, length: self.column - column }
    }

    fn error(&self, code: &'static str, message: &str, column: usize) -> Diagnostic {
        Diagnostic::error(code, message).at(self.since(column))
    }
}

fn bad_weight(text: &str, error: WeightError) -> Diagnostic {
    let with_point = text.replace(',', ".");
    let (cause, cure) = match error {
        WeightError::NotANumber if TypedWeight::parse(&with_point).is_ok() => {
            ("has a decimal comma", format!("write [{with_point}]"))
        }

        other => other.explain(),
    };
    Diagnostic::error("bad-weight", format!("the weight [{text}] {cause}")).cure(cure)
}
