//! What the scheduler asks of an engine.

use super::circuit::Formula;
use super::number::{Arithmetic, Real, Semiring, Wide};
use super::sentences::Sentence;
use crate::grammar::Terminal;

/// No arithmetic has more lanes.
pub const MOST_LANES: usize = 16;

pub trait Kernel: Sync {
    /// How many vectors of sentences to work on at once: 1 or 2.
    const VECTORS: usize;

    /// The time for one sentence, in units of about a quarter of a nanosecond, or one multiplication. The
    /// factors are a least-squares fit to both engines on 26 grammars and corpora, with AVX-512.
    fn cost(&self, length: usize) -> f64;

    /// How many values are held at once for sentences of this length.
    fn values_held(&self, length: usize) -> f64;

    /// Whether sentences do enough of the same work to share vectors.
    fn suits_lanes(&self) -> bool;

    /// The probability of each sentence, one to a lane, the shortest first. If `uses` is given, the expected uses of each
    /// formula are added to it, for the sentences whose probability is trusted.
    fn run<A: Arithmetic<Weight: Real>>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        batch: &[&Sentence],
        uses: Option<&mut [f64]>,
    ) -> [A::Weight; MOST_LANES];
}

/// The outside value of a whole sentence: copies / probability, or 0 to leave the sentence out.
pub fn outside_of_root<T: Real>(sentence: &Sentence, probability: T) -> T {
    if !probability.is_trusted() {
        return T::ZERO;
    }
    T::from_wide(Wide::new(sentence.copies).over(probability.to_wide()))
}

/// A formula's expected uses are its weight times the derivative of the log-likelihood by it.
#[inline(always)]
pub fn add_uses<A: Arithmetic<Weight: Real>>(
    arithmetic: A,
    weights: &[A::Weight],
    formula: Formula,
    derivative: &A::Value,
    uses: &mut [f64],
) {
    uses[formula.index()] += arithmetic.total(derivative).times(weights[formula.index()]).to_f64();
}

/// The tokens in each lane; none in those past the batch.
pub fn tokens_of<'a>(batch: &[&'a Sentence]) -> [&'a [Terminal]; MOST_LANES] {
    std::array::from_fn(|lane| batch.get(lane).map_or(&[][..], |sentence| &sentence.tokens))
}
