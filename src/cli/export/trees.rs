//! The current tree of each training sentence.

use std::io::Write;
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use serde_json::json;

use super::write_to;
use crate::cli::{Context, output};
use crate::data::Tree;
use crate::session::Session;
use crate::text::visible;

pub fn export(session: &Session, chain: Option<usize>, to: Option<&Path>, context: &Context) -> Result<()> {
    let method = &session.settings().method;
    ensure!(
        method.draws_trees(),
        "`train {}` draws no trees; `espalier parse` gives the best trees under a grammar, and `train mcmc` samples them",
        method.name()
    );
    let chain = chain.map_or_else(|| session.best_chain(), Ok)?;
    let trees = current(session, chain, context)?.with_context(|| {
        format!(
            "chain {chain} has published no trees, or its file `hidden` is damaged; wait for its next sweep, \
             or run `espalier resume`"
        )
    })?;
    write_to(to, |out| {
        trees.iter().try_for_each(|(line, tree)| match context.json {
            true => output::json_line(out, &json!({"line": line, "tree": tree})),
            false => writeln!(out, "{}", visible(tree.as_deref().unwrap_or("()"))),
        })
    })
}

/// A sentence's line, and its tree if it has one. In a treebank, a tree's number stands for its line.
type Row = (usize, Option<String>);

fn current(session: &Session, chain: usize, context: &Context) -> Result<Option<Vec<Row>>> {
    if !session.settings().method.is_tig() {
        let row = |(line, tree): (usize, Tree)| (line, tree.nodes().next().map(|_| tree.to_string()));
        return Ok(session.current_trees(chain).map(|trees| trees.into_iter().map(row).collect()));
    }
    let derivations = session.derivations(&session.treebank(context.max_memory)?, chain);
    let rows = derivations
        .map(|all| (1..).zip(all.iter()).map(|(line, one)| Ok((line, Some(one?.to_string())))).collect());
    rows.transpose()
}
