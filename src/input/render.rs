//! Diagnostics as the command line shows them.

use std::collections::BTreeMap;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::text::{numbered_lines, visible};

/// More than this many of one kind are counted instead of shown.
const SHOWN_PER_KIND: usize = 5;
/// In characters.
const LONGEST_MESSAGE: usize = 400;

pub fn render(name: &str, text: &str, diagnostics: &[Diagnostic]) -> String {
    let name = visible(name);
    let mut ordered: Vec<_> = diagnostics.iter().collect();
    ordered.sort_by_key(|diagnostic| diagnostic.severity);
    let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut blocks = Vec::new();
    for diagnostic in ordered {
        let kind = kinds.entry((diagnostic.severity, diagnostic.code)).or_default();
        kind.push(diagnostic);
        if kind.len() <= SHOWN_PER_KIND {
            blocks.push(block(&name, text, diagnostic));
        }
    }
    for ((_, code), kind) in kinds.iter().filter(|(_, kind)| kind.len() > SHOWN_PER_KIND) {
        let from = kind[SHOWN_PER_KIND].span.map(|span| format!(", from line {} on", span.line));
        let more = kind.len() - SHOWN_PER_KIND;
        blocks.push(format!("note: {name} has {more} more of the kind {code}{}\n", from.unwrap_or_default()));
    }
    blocks.join("\n")
}

fn block(name: &str, text: &str, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(shortened(&diagnostic.message)));
    let quoted = diagnostic.span.and_then(|span| Some((span, numbered_lines(text).nth(span.line - 1)?.1)));
    group = match quoted {
        Some((span, line)) => {
            let (line, marked) = mark(line, span);
            let snippet = Snippet::source(line).path(name).line_start(span.line);
            group.element(snippet.annotation(AnnotationKind::Primary.span(marked)))
        }
        None => group.element(Origin::path(name)),
    };
    if let Some(cure) = &diagnostic.cure {
        group = group.element(Level::HELP.message(shortened(cure)));
    }
    Renderer::plain().render(&[group]) + "\n"
}

fn shortened(message: &str) -> String {
    let Some((cut, _)) = message.char_indices().nth(LONGEST_MESSAGE) else { return visible(message).into() };
    format!("{}...", visible(&message[..cut]))
}

/// The line made safe, and the bytes of the span in it. One character stays one, to keep the column true.
fn mark(line: &str, span: Span) -> (String, std::ops::Range<usize>) {
    let safe = |character: char| match character {
        '\t' => character,
        '\0'..' ' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if visible(character.encode_utf8(&mut [0; 4])).chars().count() > 1 => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let line: String = line.chars().map(safe).collect();
    let byte = |column: usize| line.char_indices().nth(column - 1).map_or(line.len(), |(at, _)| at);
    let marked = byte(span.column)..byte(span.column + span.length);
    (line, marked)
}

#[cfg(test)]
mod tests {
    use crate::input::{InputError, Source};

    fn failure(text: &str) -> String {
        let error = Source::from_text("g.pcfg", text).grammar(None).unwrap_err();
        error.downcast::<InputError>().unwrap().to_string()
    }

    #[test]
    fn an_error_has_place_cause_and_cure_and_no_control_character() {
        let message = failure("S -> A\r\nA -> '熊\x1b[2J\u{9b}' [0,5]\r\n");
        for part in ["g.pcfg:2:15", "decimal comma", "write [0.5]", "␛[2J"] {
            assert!(message.contains(part), "{part} in {message}");
        }
        assert!(!message.contains(['\x1b', '\u{9b}', '\r']));
    }

    #[test]
    fn many_of_one_kind_are_counted() {
        let message = failure(&"the little bear\n".repeat(1000));
        assert_eq!(message.matches("no arrow").count(), 5);
        assert!(message.contains("995 more of the kind missing-arrow, from line 6 on"), "{message}");
    }
}
