#![no_main]

use espalier::fuzzing::{session, sow};

libfuzzer_sys::fuzz_target!(
    init: sow(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/session"), session::seeds()),
    |bytes: &[u8]| session::check(bytes)
);
