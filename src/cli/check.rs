//! `espalier check`: is a grammar sound, and does it run in linear time?

use std::io::{self, Write};
use std::path::PathBuf;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde_json::{Map, Value, json};

use super::context::Context;
use super::exit::Outcome;
use super::flags::GrammarFlags;
use super::model::grammar_source;
use super::output;
use crate::analysis::{Hhmm, Moment, Precision, Report, Soundness, analyse};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, terminal_text};

use crate::text::figure;

const EXAMPLES: &str = "Examples:
  espalier check bear.pcfg            the verdicts, and warnings about likely slips
  espalier check bear.pcfg --rules    also how often each rule is used
  espalier check bear.pcfg --json     everything, for a script

The exit code is 1 if the grammar is unsound, and 2 if it cannot be read.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A grammar, a session that has learned one, or - for standard input
    grammar: PathBuf,
    /// List the mean and variance of each rule's uses in a derivation, and the trees needed to estimate it
    #[arg(long)]
    rules: bool,
    /// Count the trees that give each probability to ±X, with 95% confidence; implies --rules [default: 0.01]
    #[arg(long, value_name = "X")]
    precision: Option<Precision>,
    /// List the states of the hierarchical HMM that a left-acyclic grammar equals
    #[arg(long)]
    hhmm: bool,
    #[command(flatten)]
    flags: GrammarFlags,
}

pub fn run(arguments: Arguments, context: &Context) -> anyhow::Result<Outcome> {
    let source = grammar_source(&arguments.grammar, context)?;
    let (grammar, mut diagnostics) = source.grammar(arguments.flags.start.as_deref())?;
    arguments.flags.check_engine(&grammar)?;
    let report = analyse(&grammar);
    diagnostics.extend(report.blame.iter().map(|blame| blame.diagnostic.clone()));

    let mut out = output::stdout();
    let precision = arguments.precision.or(arguments.rules.then(Precision::default));
    let listed_hhmm = report.hhmm.as_ref().filter(|_| arguments.hhmm);
    if context.json {
        let mut json = to_json(&grammar, &report, &diagnostics);
        if let Some(precision) = precision {
            let trees = precision.trees_needed_by_rule(&grammar, &report.moments.rules);
            for (rule, trees) in trees.into_iter().enumerate() {
                json["rules"][rule]["trees_needed"] = json!(trees.is_finite().then_some(trees as u64));
            }
        }
        if let Some(hhmm) = listed_hhmm {
            json["hhmm"]["tables"] = json!(hhmm.tables(&grammar).collect::<Vec<_>>());
        }
        output::json_line(&mut out, &json)?;
    } else {
        context.note(source.render(&diagnostics));
        write_summary(&mut out, &grammar, &report)?;
        if let Some(precision) = precision {
            write_rules(&mut out, &grammar, &report, precision)?;
        }
        if let Some(hhmm) = listed_hhmm {
            write_hhmm(&mut out, &grammar, hhmm)?;
        }
    }
    out.flush()?;
    Ok(if report.soundness == Soundness::Unsound { Outcome::Failure } else { Outcome::Success })
}

fn to_json(grammar: &Grammar, report: &Report, diagnostics: &[Diagnostic]) -> Value {
    let name = |symbol| grammar.nonterminal_name(symbol);
    let texts = |rules: &[RuleId]| rules.iter().map(|&rule| grammar.rule_text(rule)).collect::<Vec<_>>();
    let termination = grammar.nonterminals().map(|s| (name(s).into(), json!(report.termination[s.index()])));
    let rules = grammar.rule_ids().zip(&report.moments.rules).map(|(rule, count)| {
        json!({
            "rule": grammar.rule_text(rule), "probability": grammar.probability(rule),
            "mean": count.mean, "variance": count.variance,
        })
    });
    let diagnostics = diagnostics.iter().map(|diagnostic| {
        json!({
            "severity": diagnostic.severity, "code": diagnostic.code,
            "line": diagnostic.span.map(|span| span.line), "column": diagnostic.span.map(|span| span.column),
            "message": diagnostic.message, "cure": diagnostic.cure,
        })
    });
    let width = |count: &BigUint| count.to_u64().map_or_else(|| json!(count.to_f64()), Value::from);
    let hhmm = report.hhmm.as_ref().map(|hhmm| {
        let levels = hhmm.levels.as_ref().map(|levels| levels.iter().map(width).collect::<Value>());
        json!({ "states": hhmm.state_count(), "levels": levels })
    });
    let blame = report
        .blame
        .iter()
        .map(|blame| json!({ "rule": grammar.rule_text(blame.rule), "repaired": blame.repaired }));
    let cycle = report.lag_cycle.as_ref();
    let self_embedding = report.self_embedding.as_ref();
    json!({
        "start": name(grammar.start()),
        "soundness": report.soundness,
        "termination": termination.collect::<Map<_, _>>(),
        "spectral_radius": report.spectral_radius,
        "length": report.moments.length,
        "entropy_bits": report.moments.entropy_bits,
        "rules": rules.collect::<Value>(),
        "blame": blame.collect::<Value>(),
        "lag": cycle.is_none(),
        "lag_cycle": cycle.map(|cycle| cycle.symbols(grammar).into_iter().map(name).collect::<Value>()),
        "lag_cycle_rules": cycle.map(|cycle| texts(&cycle.rules)),
        "hhmm": hhmm,
        "linear_time": report.linear_time(),
        "self_embedding": self_embedding.map(|it| json!({ "symbol": name(it.symbol), "rules": texts(&it.rules) })),
        "diagnostics": diagnostics.collect::<Value>(),
    })
}

fn write_summary(out: &mut impl Write, grammar: &Grammar, report: &Report) -> io::Result<()> {
    writeln!(out, "{}", report.describe_soundness(grammar))?;
    if let Some(cause) = report.describe_cause(grammar) {
        writeln!(out, "  {cause}")?;
    }
    writeln!(out, "{}\n{}\n", report.describe_lag(grammar), report.describe_time(grammar))?;

    let (rules, nonterminals) = (grammar.rules().len(), grammar.nonterminal_count());
    writeln!(out, "start            {}", grammar.label(grammar.start()))?;
    writeln!(out, "rules            {rules}")?;
    writeln!(out, "nonterminals     {nonterminals}")?;
    writeln!(out, "terminals        {}", grammar.terminal_count())?;
    // Rounded to 1, the radius would contradict any verdict but critical.
    let radius = Some(figure(report.spectral_radius)).filter(|rounded| rounded != "1");
    writeln!(out, "spectral radius  {}", radius.unwrap_or_else(|| report.spectral_radius.to_string()))?;
    let Moment { mean, variance } = report.moments.length;
    let conditional = report.soundness == Soundness::Unsound && !mean.is_nan();
    let among = if conditional { " among derivations that end" } else { "" };
    writeln!(out, "length           mean {}, variance {}{among}", figure(mean), figure(variance))?;
    let entropy = report.moments.entropy_bits;
    writeln!(
        out,
        "entropy          {}{}{among}",
        figure(entropy),
        if entropy.is_finite() { " bits" } else { "" }
    )
}

fn write_rules(
    out: &mut impl Write,
    grammar: &Grammar,
    report: &Report,
    precision: Precision,
) -> io::Result<()> {
    let heading = format!("trees for {precision}");
    writeln!(out, "\n{:>12} {:>12} {:>12} {heading:>17}  rule", "probability", "mean uses", "variance")?;
    let trees = precision.trees_needed_by_rule(grammar, &report.moments.rules);
    for (rule, count) in grammar.rule_ids().zip(&report.moments.rules) {
        let [probability, mean, variance, trees] =
            [grammar.probability(rule), count.mean, count.variance, trees[rule.index()]].map(figure);
        writeln!(
            out,
            "{probability:>12} {mean:>12} {variance:>12} {trees:>17}  {}",
            grammar.rule_text(rule)
        )?;
    }
    Ok(())
}

fn write_hhmm(out: &mut impl Write, grammar: &Grammar, hhmm: &Hhmm) -> io::Result<()> {
    for table in hhmm.tables(grammar) {
        writeln!(out, "\n{}", table.state)?;
        for (state, probability) in &table.calls {
            writeln!(out, "  calls {state} {}", figure(*probability))?;
        }
        for (word, probability) in &table.emits {
            writeln!(out, "  emits {} {}", terminal_text(word), figure(*probability))?;
        }
        for (state, probability) in &table.moves {
            writeln!(out, "  moves to {state} {}", figure(*probability))?;
        }
    }
    Ok(())
}
