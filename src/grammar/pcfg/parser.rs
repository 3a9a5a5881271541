//! Turns lines of tokens into rules, each still with the weight that was typed.

use super::label_text;
use super::lexer::{Kind, Lexer, Token};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::assemble::{Alternative, Parsed};
use crate::grammar::weight::TypedWeight;
use crate::grammar::{Nonterminal, Rule, RuleLayout, Symbol};
use crate::text::numbered_lines;

/// What a line that begins with `|` would continue.
#[derive(Clone, Copy)]
enum Above {
    Nothing,
    /// A line whose error has been reported.
    Broken,
    Head(Nonterminal, Span),
}

pub fn parse(text: &str) -> Parsed {
    let mut parsed = Parsed::default();
    let mut above = Above::Nothing;
    let mut lines = numbered_lines(text);
    while let Some(line) = lines.next() {
        let outcome = statement(line, &mut lines).and_then(|tokens| parsed.take(&tokens, above));
        above = outcome.unwrap_or_else(|error| {
            parsed.diagnostics.push(error);
            Above::Broken
        });
    }
    parsed
}

/// The tokens of a line and of those that backslashes join to it, or their first error.
fn statement<'a>(
    first: (usize, &'a str),
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut next = Some(first);
    while let Some((number, line)) = next.take() {
        for token in Lexer::new(number, line) {
            match token {
                Ok(Token { kind: Kind::Continuation, .. }) => next = lines.next(),
                other => tokens.push(other),
            }
        }
    }
    tokens.into_iter().collect()
}

impl Parsed {
    fn take(&mut self, tokens: &[Token], above: Above) -> Result<Above, Diagnostic> {
        let Some(first) = tokens.first() else { return Ok(above) };
        match (&first.kind, tokens.get(1).map(|token| &token.kind)) {
            (Kind::Directive(name), _) => self.directive(name, tokens).map(|()| Above::Nothing),
            (Kind::Label(name), Some(Kind::Arrow)) => {
                check_alternatives(&tokens[2..])?;
                let head = self.builder.nonterminal(name);
                self.add_alternatives(head, first.span, &tokens[1..]);
                Ok(Above::Head(head, first.span))
            }
            (Kind::Bar, _) => {
                check_alternatives(tokens)?;
                match above {
                    Above::Head(head, span) => {
                        self.warn_of_dangling_alternative();
                        self.add_alternatives(head, span, tokens);
                    }
                    Above::Broken => {}
                    Above::Nothing => {
                        return Err(Diagnostic::error("missing-head", "this | continues no rule")
                            .at(first.span)
                            .cure("begin the rule with its left-hand side, as in S -> 'a'"));
                    }
                }
                Ok(above)
            }
            _ => Err(not_a_rule(tokens)),
        }
    }

    fn directive(&mut self, name: &str, tokens: &[Token]) -> Result<(), Diagnostic> {
        let error = |message: String| Diagnostic::error("bad-directive", message).at(tokens[0].span);
        // NLTK allows a space after the percent sign.
        let spaced = name.is_empty() && tokens.get(1).is_some_and(|t| t.kind == Kind::Label("start".into()));
        if name != "start" && !spaced {
            return Err(error(format!("%{name} is not a directive"))
                .cure("the only one is %start; a comment begins with #, and a label with \\%"));
        }
        let [Token { kind: Kind::Label(start), span }] = &tokens[1 + usize::from(spaced)..] else {
            return Err(error("%start takes one nonterminal".into()).cure("write it as in %start S"));
        };
        if let Some((earlier, at)) = self.start.as_ref().filter(|(earlier, _)| earlier != start) {
            return Err(error(format!("line {} already made {} the start", at.line, label_text(earlier)))
                .cure("keep one %start"));
        }
        self.start = Some((start.clone(), *span));
        Ok(())
    }

    /// `tokens` begins with the arrow or bar that opens the first alternative.
    fn add_alternatives(&mut self, head: Nonterminal, head_span: Span, tokens: &[Token]) {
        for tokens in tokens.chunk_by(|_, next| next.kind != Kind::Bar) {
            let first = tokens.get(1).unwrap_or(&tokens[0]).span;
            let span = tokens.iter().skip(1).fold(first, |span, token| span.through(token.span));
            let mut rule = Rule { head, body: Vec::new(), pinned: false, span: Some(span) };
            let mut layout = RuleLayout { head: head_span, body: Vec::new(), weight: None };
            let mut typed = None;
            for token in tokens {
                let symbol = match &token.kind {
                    Kind::Label(name) => Symbol::Nonterminal(self.builder.nonterminal(name)),
                    Kind::Terminal(name) if name.is_empty() => {
                        self.diagnostics.push(empty_terminal(token.span));
                        continue;
                    }
                    Kind::Terminal(name) => Symbol::Terminal(self.builder.terminal(name)),
                    Kind::Weight { weight, number, pinned } => {
                        (typed, layout.weight, rule.pinned) = (Some(weight.clone()), Some(*number), *pinned);
                        continue;
                    }
                    _ => continue,
                };
                rule.body.push(symbol);
                layout.body.push(token.span);
            }
            self.alternatives.push(Alternative { rule, layout, weight: typed });
        }
    }

    fn warn_of_dangling_alternative(&mut self) {
        let bare = |last: &&Alternative| last.rule.body.is_empty() && last.weight.is_none();
        if let Some(last) = self.alternatives.last().filter(bare) {
            self.diagnostics.push(
                Diagnostic::warning("dangling-alternative", "this line ends in an empty alternative")
                    .at(last.rule.span)
                    .cure("if you mean it, give it a weight; if not, drop the | that begins the next line"),
            );
        }
    }
}

fn empty_terminal(span: Span) -> Diagnostic {
    Diagnostic::warning("empty-terminal", "empty quotes are read as no symbol at all")
        .at(span)
        .cure("for an empty alternative write only its weight; the treebank label is written \\'\\'")
}

fn check_alternatives(tokens: &[Token]) -> Result<(), Diagnostic> {
    let mut weighed = false;
    for token in tokens {
        let error = match token.kind {
            Kind::Arrow => Diagnostic::error("second-arrow", "a rule has only one arrow")
                .cure("put each left-hand side on a line of its own; a terminal is written '->'"),
            Kind::Directive(_) => Diagnostic::error("bad-directive", "a directive stands inside a rule")
                .cure("remove the \\ that ends the line above"),
            Kind::Bar => {
                weighed = false;
                continue;
            }
            _ if weighed => Diagnostic::error("after-weight", "the alternative goes on after its weight")
                .cure("put the weight last, and | between alternatives"),
            _ => {
                weighed = matches!(token.kind, Kind::Weight { .. });
                continue;
            }
        };
        return Err(error.at(token.span));
    }
    Ok(())
}

/// Says why a line does not begin with a label and an arrow.
fn not_a_rule(tokens: &[Token]) -> Diagnostic {
    let first = &tokens[0];
    let is_number = matches!(&first.kind, Kind::Label(name) if TypedWeight::parse(name).is_ok());
    let weight_last = "put the weight after the rule, as in S -> NP VP [0.5]";
    match tokens.iter().position(|token| token.kind == Kind::Arrow) {
        Some(0) => Diagnostic::error("missing-head", "the rule has no left-hand side")
            .at(first.span)
            .cure("name a nonterminal before the arrow, or continue the rule above with |"),
        Some(1) => Diagnostic::error("bad-head", "the left-hand side is not a nonterminal")
            .at(first.span)
            .cure("write it without quotes or brackets; in a label, put \\ before each of them"),
        Some(arrow) => Diagnostic::error("bad-head", "the left-hand side has more than one symbol")
            .at(first.span.through(tokens[arrow - 1].span))
            .cure(if is_number { weight_last } else { "keep one nonterminal, with no space in its name" }),
        None => {
            let after_first = Span { column: first.span.column + first.span.length, length: 1, ..first.span };
            let (span, cure) = match (&first.kind, tokens.get(1)) {
                (Kind::Label(_), Some(_)) if is_number => (first.span, weight_last),
                (Kind::Label(_), second) => (
                    second.map_or(after_first, |token| token.span),
                    "write -> after the left-hand side, as in S -> NP VP [0.5]",
                ),
                _ => (first.span, "to continue the rule above, begin with | or end that line with \\"),
            };
            Diagnostic::error("missing-arrow", "this line has no arrow").at(span).cure(cure)
        }
    }
}
