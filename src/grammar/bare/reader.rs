//! Reads one rule a line, and then tells terminals from nonterminals.

use rustc_hash::FxHashSet;

use super::{ARROW, ROOT};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::assemble::{Alternative, Parsed};
use crate::grammar::weight::{TypedWeight, WeightError};
use crate::grammar::{Dialect, Rule, RuleLayout, Symbol};
use crate::text::{composed, numbered_lines};

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    span: Span,
}

struct Line<'a> {
    numbers: Vec<Word<'a>>,
    head: Word<'a>,
    body: Vec<Word<'a>>,
}

pub fn parse(text: &str, dialect: Dialect) -> Parsed {
    let mut parsed = Parsed::default();
    let mut lines = Vec::new();
    for (number, text) in numbered_lines(text).filter(|(_, text)| !is_ignored(text, dialect)) {
        match if dialect == Dialect::Lt { lt_line(number, text) } else { gr_line(number, text) } {
            Ok(line) => lines.push(line),
            Err(error) => parsed.diagnostics.push(error),
        }
    }
    let heads: FxHashSet<_> = lines.iter().map(|line| composed(line.head.text)).collect();
    for line in &lines {
        let weights: Result<Vec<_>, _> = line.numbers.iter().map(|&word| weight(word)).collect();
        let Ok(weights) = weights.map_err(|error| parsed.diagnostics.push(error)) else { continue };
        let head = parsed.builder.nonterminal(&composed(line.head.text));
        let symbol = |word: &Word| match composed(word.text) {
            name if heads.contains(&name) => Symbol::Nonterminal(parsed.builder.nonterminal(&name)),
            name => Symbol::Terminal(parsed.builder.terminal(&name)),
        };
        let body = line.body.iter().map(symbol).collect();
        let spans: Vec<_> = line.body.iter().map(|word| word.span).collect();
        let span = spans.iter().copied().reduce(Span::through).unwrap_or(line.head.span);
        parsed.alternatives.push(Alternative {
            rule: Rule { head, body, pinned: false, span: Some(span) },
            layout: RuleLayout {
                head: line.head.span,
                body: spans,
                weight: line.numbers.first().map(|word| word.span),
            },
            weight: weights.into_iter().next(),
        });
    }
    if dialect == Dialect::Gr {
        let root = lines.iter().find(|line| line.head.text == ROOT);
        parsed.start = root.map(|line| (ROOT.into(), line.head.span));
    }
    parsed.diagnostics.extend(doubts(&lines, dialect));
    parsed
}

/// Blank lines and comments. In `# --> x`, the sign is a left-hand side.
fn is_ignored(text: &str, dialect: Dialect) -> bool {
    let text = text.trim_start_matches(is_space);
    let is_comment = |rest: &str| dialect == Dialect::Gr || !rest.trim_start().starts_with(ARROW);
    text.is_empty() || text.strip_prefix('#').is_some_and(is_comment)
}

/// Files joined by `cat` keep their byte-order marks.
pub(super) fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// Of a stretch that begins at `column`.
fn words(line: usize, mut column: usize, text: &str) -> Vec<Word<'_>> {
    let word = |text| {
        let span = Span { line, column, length: str::chars(text).count() };
        column += span.length + 1;
        Word { text, span }
    };
    text.split(is_space).map(word).filter(|word| !word.text.is_empty()).collect()
}

fn lt_line(line: usize, text: &str) -> Result<Line<'_>, Diagnostic> {
    let whole = Span { line, column: 1, length: text.chars().count() };
    let Some((before, after)) = text.split_once(ARROW) else {
        return Err(Diagnostic::error("missing-arrow", "this line has no -->")
            .at(whole)
            .cure("write a rule as in 0.5 S --> NP VP, or name another dialect with --format"));
    };
    let mut numbers = words(line, 1, before);
    let body = words(line, before.chars().count() + ARROW.len() + 1, after);
    let Some(head) = numbers.pop() else {
        return Err(Diagnostic::error("missing-head", "the rule has no left-hand side")
            .at(whole)
            .cure("name a nonterminal before the arrow"));
    };
    if let Some(arrow) = body.iter().find(|word| word.text == ARROW) {
        return Err(Diagnostic::error("second-arrow", "a rule has only one arrow")
            .at(arrow.span)
            .cure("put each rule on a line of its own"));
    }
    Ok(Line { numbers, head, body })
}

fn gr_line(line: usize, text: &str) -> Result<Line<'_>, Diagnostic> {
    let form =
        "write a rule as weight, tab, left-hand side, tab, symbols; or name another dialect with --format";
    let whole = Span { line, column: 1, length: text.chars().count() };
    let is_arrow = |word: &Word| ["->", ARROW, "→"].contains(&word.text);
    match &words(line, 1, text)[..] {
        [_, second, rest @ ..]
            if is_arrow(second) || (rest.len() > 1 && is_arrow(&rest[0]) && !text.contains('\t')) =>
        {
            Err(Diagnostic::error("stray-arrow", "a rule of a .gr file has no arrow").at(whole).cure(form))
        }
        [number, head, body @ ..] => Ok(Line { numbers: vec![*number], head: *head, body: body.to_vec() }),
        _ => Err(Diagnostic::error("missing-head", "this line is not a rule").at(whole).cure(form)),
    }
}

fn weight(word: Word) -> Result<TypedWeight, Diagnostic> {
    TypedWeight::parse(word.text).map_err(|error| {
        let with_point = word.text.replace(',', ".");
        let (cause, cure) = match error {
            WeightError::NotANumber if TypedWeight::parse(&with_point).is_ok() => {
                ("has a decimal comma", format!("write {with_point}"))
            }
            WeightError::NotANumber => {
                ("is not a number", "begin the rule with its weight, and then one left-hand side".into())
            }
            other => other.explain(),
        };
        Diagnostic::error("bad-weight", format!("the weight {} {cause}", word.text)).at(word.span).cure(cure)
    })
}

/// What may not mean what its author thinks, each at its first place.
fn doubts(lines: &[Line], dialect: Dialect) -> Vec<Diagnostic> {
    let extra = lines.iter().find_map(|line| line.numbers.get(1)).map(|word| {
        Diagnostic::warning(
            "extra-numbers",
            "the first number of a rule is its weight; the others are ignored",
        )
        .at(word.span)
        .cure("pseudo-counts and adaptor parameters are not read from a grammar; remove them")
    });
    let weighted: FxHashSet<_> =
        lines.iter().filter(|line| !line.numbers.is_empty()).map(|line| line.head.text).collect();
    let mixed =
        lines.iter().find(|line| line.numbers.is_empty() && weighted.contains(line.head.text)).map(|line| {
            Diagnostic::warning(
                "missing-weight",
                "this rule has no weight, and shares what the others leave of 1",
            )
            .at(line.head.span)
            .cure("other programs give it the weight 1; write the weight that you mean")
        });
    let empty = lines.iter().find(|line| line.body.is_empty()).map(|line| {
        Diagnostic::warning("empty-rule", "this rule has no symbols, and is read as producing nothing")
            .at(line.head.span)
            .cure("if the line was cut short, complete it")
    });
    let mut inner =
        lines.iter().flat_map(|line| line.body.get(1..line.body.len().saturating_sub(1)).unwrap_or_default());
    let comment = inner.find(|word| word.text == "#").map(|word| {
        Diagnostic::warning("inner-comment", "inside a rule, # and what follows it are symbols")
            .at(word.span)
            .cure("if this is a comment, put it on a line of its own")
    });
    let is_rootless = dialect == Dialect::Gr && lines.iter().all(|line| line.head.text != ROOT);
    let rootless = lines.first().filter(|_| is_rootless).map(|line| {
        Diagnostic::note("no-root", "ROOT has no rules, so this is the start unless --start names another")
            .at(line.head.span)
    });
    [extra, mixed, empty, comment, rootless].into_iter().flatten().collect()
}
