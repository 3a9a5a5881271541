//! `espalier eval brackets`: parses against gold trees.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::cli::{Context, Outcome, output};
use crate::data::read_placed_trees;
use crate::eval::brackets::{Evaluation, Parameters, Row, Status, Summary, Treebank};
use crate::input::{Source, treebank_files};

const EXAMPLES: &str = "Examples:
  espalier eval brackets gold.mrg parsed.mrg --sentences
  espalier parse wsj.pcfg dev.txt | espalier eval brackets dev.mrg - --params my.prm";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The gold trees: a file or a folder
    gold: PathBuf,
    /// The parses of the same sentences, in the same order; - is standard input
    test: PathBuf,
    /// A parameter file of EVALB [default: as its COLLINS.prm]
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    params: Option<PathBuf>,
    /// Also give the scores of each sentence
    #[arg(long)]
    sentences: bool,
    /// Score the rest however many sentences are in error, in spite of MAX_ERROR
    #[arg(long)]
    keep_going: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    all: Summary,
    cutoff_length: usize,
    within_cutoff: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    by_sentence: Option<&'a [Row]>,
}

pub fn run(arguments: &Arguments, context: &Context) -> Result<Outcome> {
    super::ensure_one_stdin(&arguments.gold, &arguments.test)?;
    let parameters = match &arguments.params {
        Some(path) => {
            let source = Source::open(path, context.reading)?;
            let (parameters, doubts) = source.accept(Parameters::read(&source.text))?;
            context.note(source.render(&doubts));
            parameters
        }
        None => Parameters::collins(),
    };
    let (gold, test) = (load(&arguments.gold, context)?, load(&arguments.test, context)?);
    let Evaluation { rows, warnings } = Evaluation::new(&gold, &test, &parameters)?;
    let errors: Vec<&str> = rows.iter().filter_map(|row| row.reason.as_deref()).collect();
    ensure!(
        arguments.keep_going || parameters.tolerates(errors.len()),
        "in {} sentences the words differ, and MAX_ERROR is {}; the first is {}\n\
         look for a missing tree or another tokenisation there, or give --keep-going to score the rest",
        errors.len(),
        parameters.max_errors,
        errors[0]
    );
    errors.iter().for_each(|error| context.warn(format_args!("left out {error}")));
    warnings.iter().for_each(|warning| context.warn(warning));

    let report = Report {
        all: Summary::of(rows.iter()),
        cutoff_length: parameters.cutoff_length,
        within_cutoff: Summary::of(rows.iter().filter(|row| row.length <= parameters.cutoff_length)),
        by_sentence: (arguments.sentences || parameters.lists_sentences).then_some(&rows),
    };
    let mut out = output::stdout();
    if context.json {
        output::json_line(&mut out, &report)?;
    } else {
        report.by_sentence.map_or(Ok(()), |rows| write_sentences(&mut out, rows))?;
        write_summary(&mut out, &report)?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn load(path: &Path, context: &Context) -> Result<Treebank> {
    let mut treebank =
        Treebank::new(if path == Path::new("-") { Path::new("<stdin>") } else { path }.display());
    for file in treebank_files(&[path.to_owned()])? {
        let source = Source::open(&file, context.reading)?;

        let (trees, doubts) = source.trees_by(read_placed_trees)?;
        context.note(source.render(&doubts));
        treebank.add_file(&source.name, &source.text, trees);
    }
    Ok(treebank)
}

fn write_sentences(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    writeln!(
        out,
        "sentence  length   status  recall  precision  matched  gold  test  crossing  words  tags"
    )?;
    for Row { sentence, length, status, recall, precision, counts, .. } in rows {
        write!(out, "{sentence:8}{length:8}{:>9}", status.name())?;
        if *status == Status::Valid {
            write!(out, "{:>8}{:>11}", figure(*recall), figure(*precision))?;
            write!(out, "{:9}{:6}{:6}", counts.matched, counts.gold_brackets, counts.test_brackets)?;
            write!(out, "{:10}{:7}{:6}", counts.crossing, counts.words, counts.correct_tags)?;
        }
        writeln!(out)?;
    }
    writeln!(out)
}

fn write_summary(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let column = |summary: &Summary| {
        [
            ("sentences", summary.sentences.to_string()),
            ("  errors", summary.errors.to_string()),
            ("  skipped", summary.skipped.to_string()),
            ("  valid", summary.valid.to_string()),
            ("recall", figure(summary.recall)),
            ("precision", figure(summary.precision)),
            ("F1", figure(summary.f1)),
            ("F1, invalid as missed", figure(summary.f1_all)),
            ("complete match", figure(summary.complete_match)),
            ("average crossing", figure(summary.average_crossing)),
            ("no crossing", figure(summary.no_crossing)),
            ("2 or fewer crossing", figure(summary.two_or_fewer_crossing)),
            ("tagging accuracy", figure(summary.tagging_accuracy)),
        ]
    };
    writeln!(out, "{:22}{:>8}{:>14}", "", "all", format!("length <= {}", report.cutoff_length))?;
    let mut lines = column(&report.all).into_iter().zip(column(&report.within_cutoff));
    lines.try_for_each(|((name, all), (_, short))| writeln!(out, "{name:22}{all:>8}{short:>14}"))
}

fn figure(value: Option<f64>) -> String {
    value.map_or_else(|| "-".into(), |value| format!("{value:.2}"))
}
