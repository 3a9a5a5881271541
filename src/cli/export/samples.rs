//! The lines that `--keep-samples` has kept.

use std::io::Write;
use std::path::Path;

use anyhow::Result;

use super::write_to;
use crate::cli::Context;
use crate::session::Session;

pub fn export(session: &Session, chain: usize, to: Option<&Path>, context: &Context) -> Result<()> {
    let saved = session.saved_iteration(chain);
    let mut lines = session.samples(chain)?;
    let (mut whole, mut damaged) = (0, 0);
    write_to(to, |out| {
        lines.try_for_each(|line| {
            let line = line?;
            if serde_json::from_slice::<serde::de::IgnoredAny>(&line).is_err() {
                damaged += 1;
                return Ok(());
            }
            whole += 1;
            out.write_all(&line)
        })
    })?;
    let expected = saved.max(whole + damaged);
    if whole < expected {
        context
            .warn(format_args!("the samples of chain {chain} are damaged; {whole} of {expected} are left"));
    }
    Ok(())
}
