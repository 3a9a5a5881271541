//! The learned grammar, with credible intervals if they are asked for.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context as _, Result};
use serde_json::{Value, json};

use super::write_to;
use crate::cli::{Context, output};
use crate::grammar::{Grammar, RuleId, write_pcfg};
use crate::session::{Session, State};
use crate::text::counted;

pub fn export(
    session: &Session,
    chain: Option<usize>,
    with_intervals: bool,
    to: Option<&Path>,
    context: &Context,
) -> Result<()> {
    let learned = session.learned_rules(chain)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    let (grammar, chain) = (&learned.value.grammar, learned.chain);
    let intervals = with_intervals.then(|| {
        let cure = || format!("chain {chain} has saved no sweep yet; leave out --intervals, or run it first");
        learned.value.intervals().with_context(cure)
    });
    let intervals = intervals.transpose()?;
    note_if_unfinished(session, chain, learned.iteration, context);
    write_to(to, |out| {
        if !context.json {
            return write_text(out, grammar, intervals.as_deref().unwrap_or_default());
        }
        let rule = |rule: RuleId| {
            let mut entry =
                json!({"rule": grammar.rule_text(rule), "probability": grammar.probability(rule)});
            intervals.iter().for_each(|intervals| entry["interval"] = json!(intervals[rule.index()]));
            entry
        };
        let start = grammar.nonterminal_name(grammar.start());
        let rules: Value = grammar.rule_ids().map(rule).collect();
        output::json_line(
            out,
            &json!({"chain": chain, "iteration": learned.iteration, "start": start, "rules": rules}),
        )
    })
}

pub fn note_if_unfinished(session: &Session, chain: usize, iteration: u64, context: &Context) {
    if session.status().chains[chain].state != State::Finished {
        let done = counted(iteration as usize, "iteration");
        context.note(format_args!("Chain {chain} has not finished; this is its grammar after {done}."));
    }
}

/// `intervals` is empty, or has one for each rule. The rules are the last lines of the text.
fn write_text(out: &mut impl Write, grammar: &Grammar, intervals: &[(f64, f64)]) -> io::Result<()> {
    let text = write_pcfg(grammar);
    let first = text.lines().count() - intervals.len();
    let short = |end: f64| if end == 0.0 || end >= 1e-3 { format!("{end:.6}") } else { format!("{end:.3e}") };
    text.lines().enumerate().try_for_each(|(number, line)| match number.checked_sub(first) {
        Some(rule) => {
            writeln!(out, "{line}  # 95%: {} to {}", short(intervals[rule].0), short(intervals[rule].1))
        }
        None => writeln!(out, "{line}"),
    })
}
