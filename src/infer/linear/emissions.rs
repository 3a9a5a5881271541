//! The weights of tokens, into the lanes of frames and their counts out again.
//!
//! This is the only work that is done lane by lane, and in a small automaton it is most of the work. It goes along
//! each sentence: sorted sentences begin alike, so going across them would add to one count many times in a row.

use super::network::{Network, Term};
use crate::grammar::Terminal;
use crate::infer::circuit::Formula;
use crate::infer::number::{Arithmetic, Real};
use crate::infer::rows::Rows;

/// For each class, the weight of each terminal. Its loops have no branch to mispredict.
#[derive(Clone, Debug)]
pub struct ClassTable(Vec<Vec<Formula>>);

impl ClassTable {
    /// None unless every class has every terminal, as in a hidden Markov model.
    pub fn new(lexicon: &Rows<Term>, classes: usize) -> Option<Self> {
        let of_class =
            |class: usize| (0..lexicon.len()).map(|terminal| lexicon[terminal][class].weight).collect();
        (classes * lexicon.len() == lexicon.entries().len())
            .then(|| Self((0..classes).map(of_class).collect()))
    }
}

impl Network {
    /// Fills the places of the classes, in one frame for each token.
    #[inline(always)]
    pub(super) fn read_tokens<A: Arithmetic>(
        &self,
        arithmetic: A,
        weights: &[A::Weight],
        (lane, tokens): (usize, &[Terminal]),
        frames: &mut [A::Value],
    ) {
        let Some(ClassTable(table)) = &self.class_table else {
            for (frame, token) in frames.chunks_exact_mut(self.frame_size).zip(tokens) {
                for class in &self.lexicon[token.index()] {
                    arithmetic.set(&mut frame[class.place as usize], lane, weights[class.weight.index()]);
                }
            }
            return;
        };
        for (mut place, class) in (self.start() + 1..).zip(table) {
            for token in tokens {
                arithmetic.set(&mut frames[place], lane, weights[class[token.index()].index()]);
                place += self.frame_size;
            }
        }
    }

    /// The places of the classes hold each class's share of the token.
    #[inline(always)]
    pub(super) fn count_tokens<A: Arithmetic<Weight: Real>>(
        &self,
        arithmetic: A,
        (lane, tokens): (usize, &[Terminal]),
        frames: &[A::Value],
        uses: &mut [f64],
    ) {
        let Some(ClassTable(table)) = &self.class_table else {
            for (frame, token) in frames.chunks_exact(self.frame_size).zip(tokens) {
                for class in &self.lexicon[token.index()] {
                    uses[class.weight.index()] += arithmetic.get(&frame[class.place as usize], lane).to_f64();
                }
            }
            return;
        };
        for (mut place, class) in (self.start() + 1..).zip(table) {
            for token in tokens {
                uses[class[token.index()].index()] += arithmetic.get(&frames[place], lane).to_f64();
                place += self.frame_size;
            }
        }
    }
}

/// The tokens of each lane that lie at these positions.
#[inline(always)]
pub fn lanes<'a>(
    batch: &'a [&'a [Terminal]],
    positions: std::ops::Range<usize>,
) -> impl Iterator<Item = (usize, &'a [Terminal])> {
    batch
        .iter()
        .map(move |tokens| &tokens[positions.start.min(tokens.len())..positions.end.min(tokens.len())])
        .enumerate()
}
