//! The labelling of a vHMM's training data.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};

use super::{timeline, write_to};
use crate::cli::{Context, output, report};
use crate::data::Dataset;
use crate::learn::vhmm::Labelling;
use crate::session::Session;

pub fn export(session: &Session, chain: Option<usize>, to: Option<&Path>, context: &Context) -> Result<()> {
    let (dataset, labelling, _) = read(session, chain, context)?;
    write_to(to, |out| output::labelling(out, &dataset, &labelling, context.json))
}

pub fn draw(
    session: &Session,
    chain: Option<usize>,
    steps: Option<Range<usize>>,
    context: &Context,
) -> Result<String> {
    let (dataset, labelling, chain) = read(session, chain, context)?;
    let count = labelling.states.len();
    let steps = steps.map_or(0..count, |steps| steps.start..steps.end.min(count));
    ensure!(!steps.is_empty(), "--steps starts after the end of the data, which is step {count}");
    Ok(timeline::draw(&format!("{}, chain {chain}", report::name(session)), &dataset, &labelling, steps))
}

/// Also returns the chain.
fn read(session: &Session, chain: Option<usize>, context: &Context) -> Result<(Dataset, Labelling, usize)> {
    let learned = session.learned_labelling(chain)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    let ((labelling, sweeps), chain, last) = (learned.value, learned.chain, learned.iteration);
    let dataset = session.dataset()?;
    ensure!(
        dataset.observations.lengths().iter().sum::<usize>() == labelling.states.len(),
        "the checkpoint of chain {chain} does not fit the data; put session.toml back as it was"
    );
    let (first, total) = (last.saturating_add(1).saturating_sub(sweeps), session.settings().iterations);
    if last < total {
        context.note(format_args!(
            "Chain {chain} has not finished; these are its states in sweeps {first} to {last}."
        ));
    } else if first != last / 2 + 1 {
        context.note(format_args!(
            "The total was changed, so these are the states of chain {chain} in sweeps {first} to {last}."
        ));
    }
    Ok((dataset, labelling, chain))
}
