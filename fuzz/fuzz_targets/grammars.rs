#![no_main]

use espalier::fuzzing::{grammars, sow};

libfuzzer_sys::fuzz_target!(
    init: sow(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/grammars"), grammars::seeds()),
    |bytes: &[u8]| grammars::check(bytes)
);
