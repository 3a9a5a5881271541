//! The trace, as CSV or JSON lines.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use serde_json::{Map, Value};

use super::write_to;
use crate::cli::{Context, output};
use crate::session::{COMMON_COLUMNS, Session, Trace};

/// Each with its chain.
pub fn read(session: &Session, only: Option<usize>, context: &Context) -> Result<Vec<(usize, Trace)>> {
    let mut traces = Vec::new();
    for chain in only.map_or(0..session.settings().chains, |chain| chain..chain + 1) {
        let saved = session.saved_iteration(chain);
        let mut trace = session.trace(chain);
        trace.refresh()?;
        if let Some(line) = trace.damaged_line() {
            context.warn(format_args!(
                "the trace of chain {chain} is damaged at line {line}; the rest is left out"
            ));
        } else if trace.last_iteration() < saved as f64 {
            context.warn(format_args!(
                "the trace of chain {chain} was cut short, and has {} of {saved} rows",
                trace.rows()
            ));
        }
        traces.push((chain, trace));
    }
    Ok(traces)
}

pub fn export(traces: &[(usize, Trace)], to: Option<&Path>, context: &Context) -> Result<()> {
    write_to(to, |out| {
        if context.json {
            return traces.iter().try_for_each(|(chain, trace)| write_json_rows(out, *chain, trace));
        }
        let names = traces.iter().map(|(_, trace)| trace.names()).find(|names| !names.is_empty());
        writeln!(out, "chain,{}", names.map_or(COMMON_COLUMNS.join(","), |names| names.join(",")))?;
        traces.iter().try_for_each(|(chain, trace)| trace.write_rows(&format!("{chain},"), out))
    })
}

fn write_json_rows(out: &mut impl Write, chain: usize, trace: &Trace) -> io::Result<()> {
    let columns: Vec<_> = trace.names().iter().filter_map(|name| Some((name, trace.column(name)?))).collect();
    (0..trace.rows()).try_for_each(|row| {
        let mut object = Map::from_iter([("chain".to_owned(), chain.into())]);
        for &(name, values) in &columns {
            let value: Value =
                if name == "iteration" { (values[row] as u64).into() } else { values[row].into() };
            object.insert(name.clone(), value);
        }
        output::json_line(out, &object)
    })
}
