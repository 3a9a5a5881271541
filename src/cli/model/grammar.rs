//! A grammar file, or a session that has learned a grammar.

use std::path::Path;

use anyhow::{Result, ensure};

use super::ModelAndData;
use crate::cli::Context;

use crate::data::{Corpus, TextOptions};
use crate::grammar::{Grammar, write_pcfg};
use crate::input::Source;
use crate::scoring::Scorer;
use crate::session::Session;

pub struct Loaded {
    pub grammar: Grammar,
    corpus: Corpus,
    engine: crate::infer::EngineChoice,
    /// What messages call the data.
    pub name: String,
}

impl ModelAndData {
    pub fn load(&self, context: &Context) -> Result<Loaded> {
        ensure!(
            [&self.model, &self.data].iter().any(|path| *path != Path::new("-")),
            "the grammar and the data cannot both come from standard input; put one in a file"
        );
        let (grammar, trained) = load_grammar(&self.model, self.grammar.start.as_deref(), context)?;
        let source = Source::open(&self.data, context.reading)?;
        let (corpus, diagnostics) = source.corpus(self.text.over(trained))?;
        context.note(source.render(&diagnostics));
        Ok(Loaded { grammar, corpus, engine: self.grammar.engine, name: source.name })
    }
}

impl Loaded {
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    pub fn scorer(&self, context: &Context) -> Result<Scorer<'_>> {
        Ok(Scorer::new(&self.grammar, &self.corpus, self.engine, context.max_memory)?)
    }
}

/// The grammar, and how its session read text.
pub fn load_grammar(model: &Path, start: Option<&str>, context: &Context) -> Result<(Grammar, TextOptions)> {
    if !model.is_dir() {
        let source = Source::open(model, context.reading)?;
        let (grammar, diagnostics) = source.grammar(start)?;
        context.note(source.render(&diagnostics));
        return Ok((grammar, TextOptions::default()));
    }
    let (grammar, options) = learned_grammar(model, context)?;
    if start.is_none() {
        return Ok((grammar, options));
    }
    // The reader is what knows how to choose a start symbol, and what to say about a wrong one.
    Ok((as_source(model, &grammar).grammar(start)?.0, options))
}

/// For a session, the text that `export grammar` writes.
pub fn grammar_source(model: &Path, context: &Context) -> Result<Source> {
    if model.is_dir() {
        return Ok(as_source(model, &learned_grammar(model, context)?.0));
    }
    Source::open(model, context.reading)
}

fn learned_grammar(session: &Path, context: &Context) -> Result<(Grammar, TextOptions)> {
    let session = Session::open(session)?;
    let learned = session.learned_grammar(None)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    context
        .note(format_args!("the grammar of chain {} after iteration {}", learned.chain, learned.iteration));
    Ok((learned.value, session.settings().text))
}

fn as_source(session: &Path, grammar: &Grammar) -> Source {
    Source::from_text(session.display().to_string(), write_pcfg(grammar))
}
