//! How a command ends: 0 on success, 1 for a bad verdict or a failed run, 2 for an error.

use std::io;
use std::process::ExitCode;

use super::output;
use crate::session::files;

/// The end of a command that did its work. One that could not returns an error instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Success,
    /// The grammar is unsound or the run failed, and the command has said so.
    Failure,
}

pub fn code(result: anyhow::Result<Outcome>) -> ExitCode {
    match result {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Failure) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let message = files::explain(&error);
            // Rendered diagnostics bring their own labels.
            let labelled =
                ["error:", "error[", "warning:", "warning["].iter().any(|l| message.starts_with(l));
            output::to_stderr(format_args!("{}{message}", if labelled { "" } else { "error: " }));
            ExitCode::from(2)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
