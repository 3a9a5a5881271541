//! From paths and examples to things that the workbench can open.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::inherited::read_options;
use super::view::Target;
use crate::examples::Example;
use crate::grammar::{self, Dialect};
use crate::input::beginning;
use crate::session::Session;

/// Tells a grammar from a corpus by its extension, or else by how it begins.
/// A path that is named like a grammar need not exist yet.
pub fn identify(path: &Path) -> anyhow::Result<Target> {
    let failure = || format!("cannot open {}", path.display());
    let named_so = Dialect::of_path(path).is_some();
    if named_so && path.try_exists().is_ok_and(|exists| !exists) {
        return Ok(Target::Grammar(path.into()));
    }
    let kind = fs::metadata(path).with_context(failure)?;
    if kind.is_dir() {
        return Ok(if Session::is_session(path) {
            Target::Session(path.into())
        } else {
            Target::SessionFolder(path.into())
        });
    }
    ensure!(
        kind.is_file(),
        "{}: the workbench reads its files again and again, so save this one first",
        failure()
    );
    let options = read_options();
    let is_grammar = named_so || {
        let text = beginning(path, options.encoding).with_context(failure)?;
        Dialect::of_text(&text).is_some()
            || options.dialect.is_some_and(|dialect| !grammar::read(&text, dialect, None).has_errors())
    };
    Ok(if is_grammar { Target::Grammar(path.into()) } else { Target::Corpus(path.into()) })
}

/// The corpus that lies beside a grammar, if its name says that they belong together.
pub fn corpus_beside(grammar: &Path) -> Option<PathBuf> {
    let names = [grammar.with_extension("txt"), grammar.with_file_name("corpus.txt")];
    names.into_iter().find(|corpus| corpus != grammar && corpus.is_file())
}

/// Gives an example real files, to edit and to train on, and returns the one to open.
/// Files that are there already may hold the user's changes, and are kept.
pub fn unpack(example: &Example, session_folder: &Path) -> anyhow::Result<Target> {
    let folder = session_folder.join("examples");
    example.write_into(&folder).context("start espalier in a folder that you may write to")?;
    Ok(match example.grammar {
        Some(_) => Target::Grammar(folder.join(example.grammar_file())),
        None => Target::Corpus(folder.join(example.corpus_file())),
    })
}
