//! The current tree of each training sentence.

use std::io::Write;
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use serde_json::json;

use super::write_to;
use crate::cli::{Context, output};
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
    let trees = session.current_trees(chain).with_context(|| {
        format!(
            "chain {chain} has published no trees; wait for its next sweep, or run it with `espalier resume`"
        )
    })?;
    write_to(to, |out| {
        trees.iter().try_for_each(|(line, tree)| match context.json {
            true => {
                let tree = tree.nodes().next().map(|_| tree.to_string());
                output::json_line(out, &json!({"line": line, "tree": tree}))
            }
            false => writeln!(out, "{}", visible(&tree.to_string())),
        })
    })
}
