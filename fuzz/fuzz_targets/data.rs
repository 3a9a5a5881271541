#![no_main]

use espalier::fuzzing::{data, sow};

libfuzzer_sys::fuzz_target!(
    init: sow(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/data"), data::seeds()),
    |bytes: &[u8]| data::check(bytes)
);
