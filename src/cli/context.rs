//! The flags that apply everywhere, resolved once.

use std::fmt::Display;
use std::num::NonZeroUsize;

use anyhow::Context as _;

use super::flags::positive;
use super::output;
use crate::input::{Encoding, Format, ReadOptions};
use crate::memory::Bytes;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Everywhere", next_display_order = 900)]
pub struct CommonFlags {
    /// Print results as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Seed for everything random [default: a fresh one, which a session records]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Threads to use; results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = positive)]
    threads: Option<NonZeroUsize>,
    /// Print only results and errors
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Refuse work that needs more memory, such as 4G [default: half of the machine's, or of the job's or container's limit]
    #[arg(long, global = true, value_name = "SIZE")]
    max_memory: Option<Bytes>,
    /// The encoding of the inputs, such as latin1 or shift_jis [default: UTF-8, or else a guess]
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<Encoding>,
}

#[derive(Debug)]
pub struct Context {
    pub json: bool,
    pub seed: Option<u64>,
    pub quiet: bool,
    pub max_memory: Bytes,
    pub reading: ReadOptions,
    /// `--threads` and `--max-memory` as given, to hand on to a process that this one starts.
    pub resource_flags: Vec<String>,
}

impl Context {
    /// Also sizes the global thread pool.
    pub fn new(flags: CommonFlags, formats: Vec<Format>) -> anyhow::Result<Self> {
        let mut resource_flags = Vec::new();
        if let Some(threads) = flags.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get());
            pool.build_global().with_context(|| format!("cannot start {threads} threads"))?;
            resource_flags.push(format!("--threads={threads}"));
        }
        resource_flags.extend(flags.max_memory.map(|limit| format!("--max-memory={}", limit.0)));
        flags.max_memory.into_iter().for_each(Bytes::choose_as_limit);
        let max_memory = Bytes::limit();
        let reading = ReadOptions::new(flags.encoding, formats);
        Ok(Self {
            reading,
            json: flags.json,
            seed: flags.seed,
            quiet: flags.quiet,
            max_memory,
            resource_flags,
        })
    }

    /// Prints to standard error as it is, unless `--quiet`.
    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            output::to_stderr(message);
        }
    }

    /// Prints `warning: ...` to standard error, unless `--quiet`.
    pub fn warn(&self, message: impl Display) {
        self.note(format_args!("warning: {message}"));
    }
}
