//! Runs a program to its end and takes its peak memory from the kernel.

use std::io::{self, Read, Seek};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub struct Finished {
    /// Standard output and standard error together.
    pub output: String,
    pub peak_megabytes: f64,
    /// On the processor, so waiting for it does not count.
    pub seconds: f64,
}

pub fn run(command: &mut Command) -> Result<Finished> {
    run_on(command, Stdio::null())
}

pub fn run_on(command: &mut Command, input: Stdio) -> Result<Finished> {
    // On Linux a child starts with the peak of this process as its own. This forgets that peak.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let mut log = tempfile::tempfile()?;
    command.stdin(input).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let pid = command.spawn().with_context(|| format!("cannot start {command:?}"))?.id() as libc::pid_t;
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers are to live locals.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(pid, &mut status, 0, &mut usage), usage)
    };
    ensure!(waited == pid, io::Error::last_os_error());
    let mut output = String::new();
    log.rewind()?;
    log.read_to_string(&mut output)?;
    ensure!(status == 0, "{command:?} failed:\n{output}");
    let units_per_megabyte = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    let seconds = [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
        .sum();
    Ok(Finished { output, seconds, peak_megabytes: usage.ru_maxrss as f64 / f64::from(units_per_megabyte) })
}
