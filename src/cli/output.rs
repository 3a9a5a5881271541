//! Writing to the standard streams. `println!` panics on a closed pipe, so commands use these instead.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};

use serde::Serialize;

use crate::data::Dataset;
use crate::learn::vhmm::Labelling;
use crate::text::visible;

/// Buffered standard output. Flush it, or a failed write goes unnoticed.
pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::new(io::stdout().lock())
}

/// Writes one line of JSON. What is infinite or undefined becomes `null`.
pub fn json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// The data given back with its labels, or one line of JSON for each sequence.
pub fn labelling(
    out: &mut impl Write,
    dataset: &Dataset,
    labelling: &Labelling,
    json: bool,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Row<'a> {
        states: &'a [u32],
        orders: &'a [u8],
        confidence: &'a [f32],
    }
    let Labelling { states, orders, confidence } = labelling;
    if !json {
        return dataset.write_labelled(out, states, orders, confidence);
    }
    let mut end = 0;
    dataset.observations.lengths().into_iter().try_for_each(|length| {
        let start = end;
        end += length;
        json_line(
            out,
            &Row {
                states: &states[start..end],
                orders: &orders[start..end],
                confidence: &confidence[start..end],
            },
        )
    })
}

/// Prints a message of any number of lines, with control characters shown instead of sent.
pub fn to_stderr(message: impl Display) {
    let lines: String = message.to_string().trim_end().lines().map(|line| visible(line) + "\n").collect();
    // A run must outlive its terminal long enough to save, and there is nowhere to report this failure.
    let _ = io::stderr().write_all(lines.as_bytes());
}
