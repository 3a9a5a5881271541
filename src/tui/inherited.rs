//! The flags that the workbench was started with, which hold for every file it opens and every run it starts.

use std::sync::OnceLock;

use crate::input::ReadOptions;

#[derive(Debug, Default)]
pub struct Inherited {
    pub reading: ReadOptions,
    pub seed: Option<u64>,
    /// `--threads` and `--max-memory`, as given.
    pub resource_flags: Vec<String>,
}

static INHERITED: OnceLock<Inherited> = OnceLock::new();

/// Once, before any file is opened.
pub fn inherit(flags: Inherited) {
    INHERITED.get_or_init(|| flags);
}

pub fn inherited() -> &'static Inherited {
    INHERITED.get_or_init(Inherited::default)
}

pub fn read_options() -> ReadOptions {
    inherited().reading
}
