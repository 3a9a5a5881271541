//! A session of `train vhmm`, and new data read as that session read its own.

use std::path::Path;

use anyhow::Result;

use super::session_of;
use crate::cli::Context;
use crate::cli::flags::DataFlags;
use crate::data::{DataFormat, DataOptions, Dataset, Observations};
use crate::input::{Format, Source};
use crate::learn::vhmm::Vhmm;
use crate::session::{Method, Role, Session};

pub struct Trained {
    pub model: Vhmm,
    session: Session,
}

/// None for a grammar, or for a session that learns one.
pub fn vhmm_session(model: &Path) -> Result<Option<Session>> {
    session_of(model, |method| matches!(method, Method::Vhmm(_)))
}

impl Trained {
    /// Without a chain, the best one.
    pub fn load(session: Session, chain: Option<usize>, context: &Context) -> Result<Self> {
        let learned = session.learned_vhmm(chain, context.max_memory)?;
        learned.warning.iter().for_each(|warning| context.warn(warning));
        context.note(format_args!("the model of chain {} after sweep {}", learned.chain, learned.iteration));
        Ok(Self { model: learned.value, session })
    }

    pub fn options(&self) -> &DataOptions {
        &self.session.settings().data
    }

    pub fn read(&self, data: &Path, flags: &DataFlags, context: &Context) -> Result<Dataset> {
        let mut source = Source::open(data, context.reading)?;
        let mut options = flags.over(self.options());
        match self.model.observations() {
            // A channel may well be constant in new data, and must not be left out for that.
            Observations::Numbers(table) if flags.options().columns.is_empty() => {
                options.columns.clone_from(&table.channels);
            }
            Observations::Words(_) if context.reading.data.is_none() => {
                self.settle_format(&mut source, &options)
            }
            _ => {}
        }
        let (dataset, diagnostics) = source.dataset(&options)?;
        context.note(source.render(&diagnostics));
        Ok(dataset)
    }

    /// `word/TAG` is never guessed, so a session that read it goes on doing so wherever it fits.
    fn settle_format(&self, source: &mut Source, options: &DataOptions) {
        let mut inputs = self.session.settings().inputs.iter();
        let had_slashes = inputs.any(|file| file.role == Role::Data && file.format == Some(Format::Slash));
        if had_slashes && source.format == DataFormat::Text {
            source.format = DataFormat::Slash;
            if source.dataset(options).is_err() {
                source.format = DataFormat::Text;
            }
        }
        // Symbols that are numbers, one a line, look like a table.
        if source.format == DataFormat::Table && !source.text.contains([',', ';', '\t']) {
            source.format = DataFormat::Text;
        }
    }
}
