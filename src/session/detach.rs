//! Runners that outlive whoever started them.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::heartbeat::{Heartbeat, Process};
use super::{Session, files};

/// Once an upgrade has replaced the file, Linux marks its name, and the new program is the one to start.
pub fn own_program() -> std::io::Result<PathBuf> {
    let path = std::env::current_exe()?;
    Ok(path.to_str().and_then(|name| name.strip_suffix(" (deleted)")).map_or(path.clone(), PathBuf::from))
}

impl Session {
    /// Runs `espalier resume` with `flags` in a process that has no terminal and logs to `runner.log`.
    /// Returns as soon as it holds a chain or has ended, so a status read after this is not stale.
    pub fn start_runner(&self, flags: &[String]) -> Result<()> {
        let log_path = self.path.join("runner.log");
        let log = File::options().append(true).create(true).open(&log_path);
        let log = log.with_context(|| files::cannot_write(&log_path))?;
        let log_start = log.metadata()?.len() as usize;

        let mut command = Command::new(own_program().context("cannot find the espalier program")?);
        command.arg("resume").args(flags).arg("--").arg(&self.path);
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        // SAFETY: setsid is one system call, which is allowed between fork and exec.
        unsafe { command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?)) };
        let mut child = command.spawn().context("cannot start the runner")?;

        let process = Some(Process::on_this_host(child.id()));
        let is_held = |chain| Heartbeat::read(&chain).is_some_and(|heartbeat| heartbeat.process == process);
        while !self.chains().any(is_held) {
            match child.try_wait()? {
                None => std::thread::sleep(Duration::from_millis(5)),
                // A run that failed at once has started all the same, and its status says so.
                Some(exit) if matches!(exit.code(), Some(0 | 1)) => return Ok(()),
                Some(exit) => {
                    let log = fs::read(&log_path).unwrap_or_default();
                    let said = String::from_utf8_lossy(log.get(log_start..).unwrap_or_default());
                    match said.trim().trim_start_matches("error: ") {
                        "" => bail!("the runner ended at once ({exit})"),
                        said => bail!("{said}"),
                    }
                }
            }
        }
        // A workbench may stay open for weeks, and should not collect dead children.
        std::thread::spawn(move || child.wait());
        Ok(())
    }
}
