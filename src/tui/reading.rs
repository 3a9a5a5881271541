//! `--encoding` and `--format`, which hold for every file that the workbench opens or trains on.

use std::sync::OnceLock;

use crate::input::ReadOptions;

static OPTIONS: OnceLock<ReadOptions> = OnceLock::new();

/// Once, before any file is opened.
pub fn set_read_options(options: ReadOptions) {
    OPTIONS.get_or_init(|| options);
}

pub fn read_options() -> ReadOptions {
    OPTIONS.get().copied().unwrap_or_default()
}
