//! `espalier examples`: lists the built-in examples, or writes them into a folder.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::{Context, Outcome, output};
use crate::examples::{self, Example};

const EXAMPLES: &str = "Examples:
  espalier examples                         list them
  espalier examples lessons                 write them into the folder `lessons`";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write the files of each example here; files that exist are left alone
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

pub fn run(arguments: Arguments, context: &Context) -> anyhow::Result<Outcome> {
    if let Some(folder) = &arguments.folder {
        for example in examples::ALL {
            for kept in example.write_into(folder)? {
                context.warn(format_args!("kept {}, which differs from the example", kept.display()));
            }
        }
    }
    let mut out = output::stdout();
    let width = examples::ALL.iter().map(|example| example.name.len()).max().unwrap_or(0);
    for example @ Example { name, title, method, flags, .. } in examples::ALL {
        if context.json {
            let (grammar, data) = (example.grammar.map(|_| example.grammar_file()), example.corpus_file());
            let line = json!({"name": name, "title": title, "method": method, "flags": flags, "grammar": grammar, "data": data});
            output::json_line(&mut out, &line)?;
        } else {
            let flags = if flags.is_empty() { String::new() } else { format!(" ({})", flags.join(" ")) };
            writeln!(out, "{name:width$}  {title}{flags}")?;
        }
    }
    out.flush()?;
    context.note(match &arguments.folder {
        Some(folder) => format!(
            "Each is in {} as NAME.pcfg with NAME.txt, for `train vhmm` as NAME.csv or NAME.tsv, or for `train tig` as NAME.mrg.",
            folder.display()
        ),
        None => "`espalier examples DIR` writes them into a folder.".to_owned(),
    });
    Ok(Outcome::Success)
}
