//! Writes repaired weights into a grammar's text, and changes nothing else in it.

use crate::analysis;
use crate::diagnostic::Span;
use crate::grammar::{self, Dialect, Grammar, RuleId, weight_text};

pub struct Repaired {
    pub text: String,
    pub weights_changed: usize,
}

pub fn repair(text: &str, dialect: Dialect) -> Result<Repaired, String> {
    let reading = grammar::read(text, dialect, None);
    let whole = !reading.has_errors();
    let old = reading.value.filter(|_| whole).ok_or("the grammar has errors; ] goes to the first")?;
    let new = analysis::repair(&old).map_err(|error| error.to_string())?;
    // All of a head's weights or none, since they may have been typed as counts.
    let differs = |&rule: &RuleId| weight_text(&old, rule) != weight_text(&new, rule);
    let heads = old.nonterminals().map(|head| old.rules_of(head)).filter(|rules| rules.iter().any(differs));
    let edit = |&rule: &RuleId| edit_for(&old, rule, weight_text(&new, rule), dialect);
    let mut edits: Vec<_> = heads.flatten().filter_map(edit).collect();
    edits.sort();
    Ok(Repaired { text: edited(text, &edits), weights_changed: edits.len() })
}

/// What to replace, and by what, for `rule` to have `weight`.
fn edit_for(grammar: &Grammar, rule: RuleId, weight: String, dialect: Dialect) -> Option<(Span, String)> {
    let layout = grammar.layout(rule)?;
    let end = |span: Span| Span { column: span.column + span.length, length: 0, ..span };
    Some(match (layout.weight, dialect) {
        (Some(typed), _) => (typed, weight),
        (None, Dialect::Pcfg) => {
            let parts = layout.body.iter().copied().chain(grammar.rule(rule).span);
            (parts.map(end).max()?, format!(" [{weight}]"))
        }
        (None, Dialect::Lt | Dialect::Gr) => (Span { length: 0, ..layout.head }, weight + "\t"),
    })
}

/// `edits` are in the order of the text.
fn edited(text: &str, edits: &[(Span, String)]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut edits = edits.iter().peekable();
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let (mut rest, mut column) = (line.chars(), 1);
        while let Some((span, new)) = edits.next_if(|(span, _)| span.line == number) {
            result.extend(rest.by_ref().take(span.column - column));
            rest.by_ref().take(span.length).for_each(drop);
            result += new;
            column = span.column + span.length;
        }
        result.extend(rest);
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_weights_of_leaking_heads_change() {
        for (dialect, before, after) in [
            (
                Dialect::Pcfg,
                "熊 -> 熊 熊 [ 3 ]! | A [2] # x\nA -> 'a' [1.0]",
                "熊 -> 熊 熊 [ 0.4 ]! | A [0.6] # x\nA -> 'a' [1.0]",
            ),
            (Dialect::Pcfg, "S -> S S [0.6]\n  | 'a'  # rest\n", "S -> S S [0.4]\n  | 'a' [0.6]  # rest\n"),
            (Dialect::Pcfg, "S -> S S [0.6] |\n", "S -> S S [0.4] | [0.6]\n"),
            (Dialect::Lt, "3 S --> S S\n2 S --> a\n", "0.4 S --> S S\n0.6 S --> a\n"),
            (
                Dialect::Gr,
                "# x\n3\tROOT\tROOT ROOT\n2\tROOT\t#\n",
                "# x\n0.4\tROOT\tROOT ROOT\n0.6\tROOT\t#\n",
            ),
        ] {
            assert_eq!(repair(before, dialect).unwrap().text, after);
            assert_eq!(repair(after, dialect).unwrap().weights_changed, 0);
        }
    }
}
