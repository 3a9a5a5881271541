//! The elementary trees of a tree insertion grammar, with their counts.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use super::grammar::note_if_unfinished;
use super::write_to;
use crate::cli::{Context, output};
use crate::learn::Elementary;
use crate::session::Session;
use crate::text::visible;

pub fn export(session: &Session, chain: Option<usize>, to: Option<&Path>, context: &Context) -> Result<()> {
    let learned = session.elementary_trees(&session.treebank(context.max_memory)?, chain)?;
    learned.warning.iter().for_each(|warning| context.warn(warning));
    note_if_unfinished(session, learned.chain, learned.iteration, context);
    write_to(to, |out| {
        if context.json {
            let trees: Value = learned.value.iter().map(to_json).collect();
            let whole = json!({"chain": learned.chain, "iteration": learned.iteration, "trees": trees});
            return output::json_line(out, &whole);
        }
        writeln!(out, "kind\tcount\tprobability\trules\ttree")?;
        learned.value.iter().try_for_each(
            |elementary @ Elementary { tree, count, probability, rules, .. }| {
                writeln!(out, "{}\t{count}\t{probability:?}\t{rules}\t{}", kind(elementary), visible(tree))
            },
        )
    })
}

fn kind(elementary: &Elementary) -> &'static str {
    if elementary.auxiliary { "auxiliary" } else { "initial" }
}

fn to_json(elementary: &Elementary) -> Value {
    let Elementary { tree, count, probability, rules, .. } = elementary;
    json!({"kind": kind(elementary), "count": count, "probability": probability, "rules": rules, "tree": tree})
}
