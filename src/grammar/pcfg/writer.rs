//! Writes grammars so that they read back exactly. No control character is left in the text.

use std::fmt::Write;

use super::lexer::{ARROWS, CURLY_QUOTES};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol};
use crate::text::visible;

/// One rule a line, in the grammar's order, with every digit of its probability.
pub fn write_pcfg(grammar: &Grammar) -> String {
    let mut text = String::new();
    if grammar.rules().first().is_some_and(|first| first.head != grammar.start()) {
        let _ = writeln!(text, "%start {}", grammar.label(grammar.start()));
    }
    for rule in grammar.rule_ids() {
        let pin = if grammar.rule(rule).pinned { "!" } else { "" };
        let _ = writeln!(text, "{} [{}]{pin}", grammar.rule_text(rule), weight_text(grammar, rule));
    }
    text
}

pub fn weight_text(grammar: &Grammar, rule: RuleId) -> String {
    let probability = grammar.probability(rule);
    let typed = grammar.typed_weights.as_ref().and_then(|weights| weights[rule.index()].as_ref());
    match typed.filter(|typed| typed.value() == probability).and_then(|typed| typed.as_fraction()) {
        Some(fraction) => fraction.into(),
        None => decimal_text(probability),
    }
}

/// With every digit. NLTK reads no exponents, so they are kept for what would be mostly zeros.
pub fn decimal_text(probability: f64) -> String {
    if probability > 0.0 && probability < 1e-20 {
        format!("{probability:e}")
    } else {
        probability.to_string()
    }
}

impl Grammar {
    /// As in a file, without the weight: `A -> B 'x'`.
    pub fn rule_text(&self, rule: RuleId) -> String {
        let rule = self.rule(rule);
        let mut text = self.label(rule.head) + " ->";
        for &symbol in &rule.body {
            text.push(' ');
            text += &self.symbol_text(symbol);
        }
        text
    }

    /// For messages: `A -> B 'x' (line 3)`.
    pub fn cite(&self, rule: RuleId) -> String {
        match self.rule(rule).span {
            Some(span) => format!("{} (line {})", self.rule_text(rule), span.line),
            None => self.rule_text(rule),
        }
    }

    pub fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(nonterminal) => self.label(nonterminal),
            Symbol::Terminal(terminal) => terminal_text(self.terminal_name(terminal)),
        }
    }

    /// The name as a file would have it, which is safe to print.
    pub fn label(&self, nonterminal: Nonterminal) -> String {
        label_text(self.nonterminal_name(nonterminal))
    }
}

pub fn label_text(name: &str) -> String {
    // Primes at the end, as in S', need no escape.
    let stem = name.trim_end_matches('\'');
    let bare_from = if stem.is_empty() { name.len() } else { stem.len() };
    let mut text = String::with_capacity(name.len());
    for (at, character) in name.char_indices() {
        let escaped = match character {
            '|' | '[' | ']' | '\\' | '"' | '\'' => at < bare_from,
            '#' | '%' => at == 0,
            '>' => text.ends_with(['-', '–', '—']),
            _ => false,
        };
        let mut buffer = [0; 4];
        let plain = &*character.encode_utf8(&mut buffer);
        let is_syntax =
            ARROWS.contains(&plain) || (at == 0 && CURLY_QUOTES.iter().any(|pair| pair.0 == character));
        if character.is_whitespace() || is_syntax || character == '\u{feff}' || visible(plain) != plain {
            text.extend(character.escape_unicode());
        } else {
            text.extend(escaped.then_some('\\'));
            text.push(character);
        }
    }
    text
}

pub fn terminal_text(name: &str) -> String {
    let quote = if name.contains('\'') && !name.contains('"') { '"' } else { '\'' };
    let escaped = name.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
    format!("{quote}{}{quote}", visible(&escaped))
}
