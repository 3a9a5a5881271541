#![no_main]

use espalier::fuzzing::{sow, trees};

libfuzzer_sys::fuzz_target!(
    init: sow(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/trees"), trees::seeds()),
    |bytes: &[u8]| trees::check(bytes)
);
