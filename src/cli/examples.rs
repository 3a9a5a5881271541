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
    /// Write each grammar and its corpus here; files that exist are left alone
    #[arg(value_name = "DIR")]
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
    for Example { name, title, flags, .. } in examples::ALL {
        if context.json {
            output::json_line(&mut out, &json!({"name": name, "title": title, "flags": flags}))?;
        } else {
            let flags = if flags.is_empty() { String::new() } else { format!(" ({})", flags.join(" ")) };
            writeln!(out, "{name:width$}  {title}{flags}")?;
        }
    }
    out.flush()?;
    context.note(match &arguments.folder {
        Some(folder) => format!("Each is in {} as NAME.pcfg, with its corpus as NAME.txt.", folder.display()),
        None => "`espalier examples DIR` writes them into a folder.".to_owned(),
    });
    Ok(Outcome::Success)
}
