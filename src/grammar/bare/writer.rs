//! Writes a grammar without quotes or escapes. What that cannot hold is worked around, or refused.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::reader::is_space;
use super::{ARROW, ROOT};
use crate::grammar::pcfg::decimal_text;
use crate::grammar::{Dialect, Grammar, RuleId, Symbol, Unwritable, Written};
use crate::text::{composed, counted, visible};

pub fn write(grammar: &Grammar, dialect: Dialect) -> Result<Written, Unwritable> {
    grammar.rule_ids().try_for_each(|rule| check_rule(grammar, rule, dialect))?;
    let mut notes = Vec::new();
    let names = bare_names(grammar, dialect, &mut notes);
    let start = &names[grammar.start().index()];
    let mut text = String::new();
    let mut order: Vec<_> = grammar.rule_ids().collect();
    if dialect == Dialect::Gr && start != ROOT {
        let _ = writeln!(text, "1\t{ROOT}\t{start}");
        notes.push(format!("a .gr grammar starts from {ROOT}, so the rule {ROOT} -> {start} is added"));
    } else if dialect == Dialect::Lt && grammar.rules()[0].head != grammar.start() {
        order.sort_by_key(|&rule| grammar.rule(rule).head != grammar.start());
        notes.push(format!("a .lt grammar starts from its first rule, so those of {start} are moved up"));
    }
    for id in order {
        let rule = grammar.rule(id);
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Nonterminal(nonterminal) => names[nonterminal.index()].as_str(),
            Symbol::Terminal(terminal) => grammar.terminal_name(terminal),
        };
        let body = rule.body.iter().map(name).collect::<Vec<_>>().join(" ");
        let (weight, head) = (decimal_text(grammar.probability(id)), &names[rule.head.index()]);
        let _ = match dialect {
            Dialect::Gr => writeln!(text, "{weight}\t{head}\t{body}"),
            _ => writeln!(text, "{weight} {head} {ARROW} {body}"),
        };
    }
    let mut typed = grammar.typed_weights.iter().flat_map(|weights| weights.iter().flatten());
    if typed.any(|weight| weight.as_fraction().is_some()) {
        notes.push("fractions are written as decimals, which can tip a critical grammar".into());
    }
    Ok(Written { text, notes })
}

fn check_rule(grammar: &Grammar, id: RuleId, dialect: Dialect) -> Result<(), Unwritable> {
    let refuse = |what, cure| Err(Unwritable { dialect, what, rule: grammar.cite(id), cure });
    let rule = grammar.rule(id);
    if rule.pinned {
        return refuse("a pinned weight", "remove the !");
    }
    if rule.body.is_empty() {
        return refuse("an empty rule", "write the rules that use it with and without that symbol");
    }
    for &symbol in &rule.body {
        match symbol {
            Symbol::Nonterminal(child) if grammar.rules_of(child).is_empty() => {
                return refuse(
                    "a nonterminal without rules",
                    "give it a rule, or quote it if it is a terminal",
                );
            }
            Symbol::Nonterminal(_) => {}
            Symbol::Terminal(terminal) => {
                let name = grammar.terminal_name(terminal);
                if name.contains(is_space) || visible(name) != name {
                    return refuse("a terminal with a space or a control character", "split or respell it");
                }
                if name == if dialect == Dialect::Gr { ROOT } else { ARROW } {
                    return refuse("a terminal spelled as its start symbol or arrow", "respell it");
                }
            }
        }
    }
    Ok(())
}

/// One per nonterminal. Another name changes no sentence's probability, as another terminal would.
fn bare_names(grammar: &Grammar, dialect: Dialect, notes: &mut Vec<String>) -> Vec<String> {
    let mut given = FxHashSet::default();
    let mut renamed = Vec::new();
    let name = |symbol| {
        let old = grammar.nonterminal_name(symbol);
        let mut name = visible(&old.replace(is_space, "_")).replace(ARROW, "__>");
        let is_reserved = dialect == Dialect::Gr
            && (["->", "→"].contains(&old) || (old == ROOT && symbol != grammar.start()));
        if name == old && !is_reserved && grammar.find_terminal(old).is_none() {
            return name;
        }
        name = grammar.unused_name(composed(&name).into_owned());
        while !given.insert(name.clone()) {
            name = grammar.unused_name(name + "_");
        }
        renamed.push(format!("{} to {name}", grammar.label(symbol)));
        name
    };
    let names = grammar.nonterminals().map(name).collect();
    if !renamed.is_empty() {
        let shown = renamed[..renamed.len().min(5)].join(", ") + if renamed.len() > 5 { ", ..." } else { "" };
        let count = counted(renamed.len(), "nonterminal");
        notes.push(format!("renamed {count} that would be misread without quotes: {shown}"));
    }
    names
}
