//! `espalier parse`: the most probable trees of each sequence.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::json;

use super::model::ModelAndData;
use super::{Context, Outcome, output};
use crate::scoring::Parse;
use crate::text::visible;

const EXAMPLES: &str = "Examples:
  espalier parse bear.pcfg bear.txt
  echo 'old stone wall' | espalier parse unsound.pcfg - --best 5 --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: ModelAndData,
    /// Give up to K trees for each sequence, best first, with a blank line between sequences
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    best: u32,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Outcome> {
    let loaded = arguments.input.load(context)?;
    let results = loaded.scorer(context)?.parses(arguments.best as usize);
    let mut out = output::stdout();
    for (index, (sequence, result)) in loaded.corpus().sequences().iter().zip(&results).enumerate() {
        if context.json {
            write_json(&mut out, sequence.line, result)?;
            continue;
        }
        if index > 0 && arguments.best > 1 {
            writeln!(out)?;
        }
        match result {
            Ok(parses) => {
                parses.iter().try_for_each(|parse| writeln!(out, "{}", visible(&parse.tree.to_string())))?
            }
            Err(reason) => {
                writeln!(out, "()")?;
                context.warn(format_args!("{}:{}: no parse: {reason}", visible(&loaded.name), sequence.line));
            }
        }
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn write_json(out: &mut impl Write, line: usize, result: &Result<Vec<Parse>, String>) -> io::Result<()> {
    let entry =
        |parse: &Parse| json!({"tree": parse.tree.to_string(), "log_probability": parse.log_probability});
    let mut row = json!({"line": line, "parses": result.iter().flatten().map(entry).collect::<Vec<_>>()});
    if let Err(reason) = result {
        row["reason"] = json!(reason);
    }
    output::json_line(out, &row)
}
