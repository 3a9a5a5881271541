//! Runs this program's own commands, so that the workbench does exactly what the command line does.

use std::ffi::OsStr;
use std::process::{Command, Stdio};

/// Standard output, or on failure what the command said about it.
pub fn run(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String, String> {
    let output = crate::session::own_program()
        .and_then(|binary| Command::new(binary).args(arguments).stdin(Stdio::null()).output())
        .map_err(|error| format!("cannot start espalier: {error}"))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let said = said.split("\nFor more information").next().unwrap_or_default().trim();
    Err(if said.is_empty() { format!("espalier ended with {}", output.status) } else { said.to_owned() })
}
