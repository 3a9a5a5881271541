//! Checks on data that is not part of the repository:
//! `ESPALIER_DATA=/path/to/data cargo test --test real_data -- --ignored`

mod brackets;
mod em;
mod estimate;
mod grammars;
mod logs;
mod mcmc;
mod readers;
mod sensors;
mod tig_using;
mod toy;

use std::path::{Path, PathBuf};
use std::process::Command;

fn data(path: &str) -> PathBuf {
    let folder = std::env::var_os("ESPALIER_DATA").expect("set ESPALIER_DATA to the folder of test data");
    Path::new(&folder).join(path).canonicalize().unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// Runs the binary in `folder`, expects success, and returns its standard output.
fn espalier(folder: &Path, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_espalier"));
    let output = command.current_dir(folder).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "espalier {arguments}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
