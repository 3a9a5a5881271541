//! The input given back, with each step's state, order and confidence.

use std::io::{self, Write};

use super::{Dataset, Observations};
use crate::text::visible;

impl Dataset {
    /// The slices have one entry for each step of all sequences.
    pub fn write_labelled(
        &self,
        out: &mut dyn Write,
        states: &[u32],
        orders: &[u8],
        confidence: &[f32],
    ) -> io::Result<()> {
        let mut added = (states.iter().zip(orders).zip(confidence)).map(|((state, order), confidence)| {
            [state.to_string(), order.to_string(), confidence.to_string()]
        });
        let corpus = match (&self.sheet, &self.observations) {
            (Some(sheet), _) => return sheet.write(out, added),
            (None, Observations::Words(corpus)) => corpus,
            (None, Observations::Numbers(_)) => {
                return Err(io::Error::other("the numbers came from no file"));
            }
        };
        for (index, sequence) in corpus.sequences().iter().enumerate() {
            if index > 0 {
                writeln!(out)?;
            }
            for (&word, added) in sequence.words.iter().zip(&mut added) {
                writeln!(out, "{}\t{}", visible(corpus.spelling(word)), added.join("\t"))?;
            }
        }
        Ok(())
    }
}
