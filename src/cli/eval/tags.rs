//! `espalier eval tags`: states against gold labels.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::cli::flags::DataFlags;
use crate::cli::{Context, Outcome, output};
use crate::data::{DataFormat, Sheet, TextOptions, read_dataset};
use crate::diagnostic::{Diagnostic, Reading};
use crate::eval::{Annotation, TagScores};
use crate::input::{ReadOptions, Source};
use crate::session::Session;

const EXAMPLES: &str = "Examples:
  espalier eval tags gold.conllu sessions/gold-vhmm-1
  espalier tag sessions/walk new.csv | espalier eval tags new.csv - --label-column action";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Tagged text, CoNLL-U, or a table with --label-column
    gold: PathBuf,
    /// A session, what `tag` or `export states` printed, or another labelled file
    test: PathBuf,
    #[command(flatten)]
    data: DataFlags,
}

pub fn run(arguments: &Arguments, context: &Context) -> Result<Outcome> {
    let (gold, test) = arguments.load(context)?;
    if let Some([one, other]) = gold.first_difference(&test) {
        bail!("the two do not label the same steps; they first differ here:\n  {one}\n  {other}");
    }
    let scores = TagScores::new(&gold.labels, &test.numbered());
    ensure!(scores.steps > 0, "no step of {} has a label", gold.name);
    let mut out = output::stdout();
    if context.json {
        output::json_line(&mut out, &scores)?;
    } else {
        let TagScores { many_to_one, one_to_one, v_measure, states, labels, steps } = scores;
        writeln!(
            out,
            "many-to-one  {many_to_one:.4}\none-to-one   {one_to_one:.4}\nV-measure    {v_measure:.4}"
        )?;
        writeln!(out, "states       {states}\ngold labels  {labels}\nsteps        {steps}")?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

impl Arguments {
    fn load(&self, context: &Context) -> Result<(Annotation, Annotation)> {
        super::ensure_one_stdin(&self.gold, &self.test)?;
        let options = self.data.options();
        let column = options.label_column.as_deref();
        let source = Source::open(&self.gold, context.reading)?;
        let sheet =
            (column.is_some() || source.format == DataFormat::Table).then(|| Sheet::new(&source.text));
        let gold = match &sheet {
            Some(sheet) => accept(&source, of_table(&source, sheet, None, column), context)?,
            None => of_words(&source, source.format, options.text, context)?,
        };
        if self.test.is_dir() {
            return Ok((gold, of_session(&self.test, context)?));
        }
        // `--format` is about GOLD, unless TEST has none of the forms that we print.
        let source = Source::open(&self.test, ReadOptions { data: None, ..context.reading })?;
        let first_line = source.text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
        let test = if first_line.trim_start().starts_with('{') && !first_line.contains('\t') {
            accept(&source, Annotation::of_json(&source.name, &source.text), context)?
        } else if let Some(gold) = &sheet {
            let sheet = Sheet::new(&source.text);
            let states = sheet.state_column(gold.names().len());
            accept(&source, of_table(&source, &sheet, states, column), context)?
        } else {
            let format = match source.format {
                DataFormat::Conllu => DataFormat::Conllu,
                _ if first_line.contains('\t') => DataFormat::Tagged,
                detected => context.reading.data.unwrap_or(detected),
            };
            of_words(&source, format, options.text, context)?
        };
        Ok((gold, test))
    }
}

fn of_session(path: &Path, context: &Context) -> Result<Annotation> {
    let session = Session::open(path)?;
    let learned = session.learned_labelling(None)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    context.note(format_args!("the states of chain {} after iteration {}", learned.chain, learned.iteration));
    let name = format!("the data of {}", path.display());
    Ok(Annotation::of_states(&name, session.dataset()?, &learned.value.0.states))
}

fn accept(source: &Source, read: Result<Annotation, Diagnostic>, context: &Context) -> Result<Annotation> {
    let diagnostics = read.as_ref().err().cloned().into_iter().collect();
    let (annotation, doubts) = source.accept(Reading { value: read.ok(), diagnostics })?;
    context.note(source.render(&doubts));
    Ok(annotation)
}

fn of_words(source: &Source, format: DataFormat, text: TextOptions, context: &Context) -> Result<Annotation> {
    let (dataset, diagnostics) = source.accept(read_dataset(&source.text, format, &text.into()))?;
    let unlabelled = Diagnostic::error("no-labels", "the file has no labels").cure(
        "give `word TAB tag` lines, CoNLL-U, word/TAG with --format slash, or a table with --label-column",
    );
    let Some(annotation) = Annotation::of_gold(&source.name, dataset) else {
        return accept(source, Err(unlabelled), context);
    };
    context.note(source.render(&diagnostics));
    Ok(annotation)
}

fn of_table(
    source: &Source,
    sheet: &Sheet,
    states: Option<usize>,
    labels: Option<&str>,
) -> Result<Annotation, Diagnostic> {
    let column = match (states, labels) {
        (Some(column), _) => column,
        (None, Some(name)) => sheet.find(name)?,
        (None, None) => {
            return Err(Diagnostic::error(
                "no-labels",
                "the file is a table, and no column is named as its labels",
            )
            .cure(format!("give --label-column with one of {}", sheet.names().join(", "))));
        }
    };
    Annotation::of_column(&source.name, sheet, column)
}
