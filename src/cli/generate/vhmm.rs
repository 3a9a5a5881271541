//! `espalier generate` from a vHMM: lines of words, or a table of numbers.

use std::io::Write;
use std::iter::once;

use anyhow::Result;
use rand::RngExt;
use serde_json::json;

use crate::cli::model::Trained;
use crate::cli::{Context, output};
use crate::data::Observations;
use crate::learn::vhmm::Observation;
use crate::stats::Random;
use crate::text::visible;

/// The model has no end state, so it cannot choose.
#[derive(Clone, Copy)]
pub enum Length {
    Exactly(usize),
    /// That of a random training sequence, cut to this.
    AsInTraining {
        most: usize,
    },
}

pub fn run(
    trained: &Trained,
    number: usize,
    length: Length,
    random: &mut Random,
    context: &Context,
) -> Result<()> {
    let (predictor, training) = (trained.model.predictor(), trained.model.observations());
    let lengths = training.lengths();
    let mut out = output::stdout();
    let mut is_timed = false;
    if let (Observations::Numbers(table), false) = (training, context.json) {
        let options = trained.options();
        let mut name = options.sequence_column.clone().unwrap_or_else(|| "sequence".into());
        while table.channels.contains(&name) {
            name.push('_');
        }
        is_timed = options.time_column.is_some();
        let header = once(&name).chain(&options.time_column).chain(&table.channels);
        let mut writer = csv::Writer::from_writer(&mut out);
        writer.write_record(header.map(|name| visible(name).into_owned()))?;
        writer.flush()?;
        if number > 1 {
            context
                .note(format_args!("to keep the sequences apart, read this with --sequence-column {name}"));
        }
    }
    for sequence in 1..=number {
        let length = match length {
            Length::Exactly(length) => length,
            Length::AsInTraining { most } => lengths[random.random_range(0..lengths.len())].min(most),
        };
        let steps = predictor.generate(random).take(length);
        if context.json {
            output::json_line(&mut out, &json!({ "sequence": steps.collect::<Vec<_>>() }))?;
            continue;
        }
        for (step, observation) in (1..).zip(steps) {
            match observation {
                Observation::Word(word) => {
                    write!(out, "{}{}", visible(&word), if step == length { '\n' } else { ' ' })?;
                }
                Observation::Numbers(values) => {
                    // With a letter, no reader takes the column for a channel.
                    write!(out, "s{sequence}")?;
                    if is_timed {
                        write!(out, ",{step}")?;
                    }
                    values.iter().try_for_each(|value| write!(out, ",{value:?}"))?;
                    writeln!(out)?;
                }
            }
        }
    }
    Ok(out.flush()?)
}
