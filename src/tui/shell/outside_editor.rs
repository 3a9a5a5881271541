//! Runs the user's own editor.

use std::path::Path;
use std::process::Command;

/// Returns when the editor has ended.
pub fn edit(path: &Path) -> Result<(), String> {
    let setting = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = ["VISUAL", "EDITOR"].into_iter().find_map(setting).unwrap_or("vi".into());
    // The setting is a shell command, as for git; the path is an argument, which the shell does not read.
    let status = Command::new("sh").args(["-c", &format!("{editor} \"$1\""), "sh"]).arg(path).status();
    match status {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{editor}` failed ({status}). VISUAL or EDITOR names the editor.")),
        Err(error) => Err(format!("Cannot start `{editor}`: {error}.")),
    }
}
