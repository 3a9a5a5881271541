//! One sweep over the trees.
//!
//! The collapsed samplers take a tree out of the counts, propose another from the posterior-mean grammar q of
//! the rest, and accept it with probability p(new) q(old) / (p(old) q(new)), where p is the
//! Dirichlet-multinomial probability given the other trees (Johnson, Griffiths and Goldwater, "Bayesian
//! Inference for PCFGs via Markov Chain Monte Carlo").

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Counts;
use crate::grammar::{RuleId, Terminal};
use crate::infer::{Engine, Proposal, RuleWeights};
use crate::stats::{Random, accept};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Sampler {
    /// Draw the probabilities, then all trees in parallel
    Gibbs,
    /// Integrate the probabilities out, and correct each tree by Metropolis-Hastings
    Mh,
    /// mh, over the rules above a slice at each split position
    Slice,
    /// gibbs, with the same slices
    GibbsSlice,
}

impl Sampler {
    /// These need the chart engine.
    pub fn is_sliced(self) -> bool {
        matches!(self, Self::Slice | Self::GibbsSlice)
    }

    fn proposal<'a>(self, engine: &'a Engine, weights: &RuleWeights) -> Box<dyn Proposal + 'a> {
        let mut proposal =
            if self.is_sliced() { engine.sliced_proposal(weights) } else { engine.exact_proposal(weights) };
        proposal.reweigh(weights);
        proposal
    }
}

/// A tree for each sentence, as a leftmost derivation, and their counts.
pub struct Chain {
    pub counts: Counts,
    trees: Vec<Vec<RuleId>>,
}

impl Chain {
    /// `counts` has no uses yet.
    pub fn with_trees(mut counts: Counts, trees: Vec<Vec<RuleId>>) -> Self {
        trees.iter().flatten().for_each(|&rule| counts.shift(rule, 1));
        Self { counts, trees }
    }

    /// Draws the first trees under `probabilities`, or under the prior where those allow none. Every sentence
    /// must have a parse.
    pub fn start(
        counts: Counts,
        engine: &Engine,
        probabilities: &[f64],
        sentences: &[&[Terminal]],
        random: &mut Random,
    ) -> Self {
        let prior = counts.weights();
        let written = RuleWeights {
            numerators: probabilities.to_vec(),
            groups: prior.groups.clone(),
            scales: vec![1.0; prior.scales.len()],
        };
        let mut trees = vec![Vec::new(); sentences.len()];
        draw_all(Sampler::Gibbs, engine, &written, sentences, &mut trees, random);
        let mut proposal = Sampler::Gibbs.proposal(engine, prior);
        for (tree, tokens) in trees.iter_mut().zip(sentences).filter(|(tree, _)| tree.is_empty()) {
            *tree = proposal.draw(prior, tokens, &[], random).unwrap_or_default();
        }
        drop(proposal);
        Self::with_trees(counts, trees)
    }

    pub fn trees(&self) -> &[Vec<RuleId>] {
        &self.trees
    }

    /// The joint log-probability of the sentences and their trees, with the probabilities integrated out.
    pub fn log_likelihood(&self) -> f64 {
        let pinned = self.trees.iter().flatten().filter(|&&rule| self.counts.is_pinned(rule));
        self.counts.log_probability() + pinned.map(|&rule| self.counts.weights().of(rule).ln()).sum::<f64>()
    }

    /// Returns the share of proposals that were accepted.
    pub fn sweep(
        &mut self,
        sampler: Sampler,
        engine: &Engine,
        sentences: &[&[Terminal]],
        random: &mut Random,
    ) -> f64 {
        if matches!(sampler, Sampler::Mh | Sampler::Slice) {
            return self.collapsed_sweep(
                &mut *sampler.proposal(engine, self.counts.weights()),
                sentences,
                random,
                accept,
            );
        }
        let weights = self.counts.draw(random);
        self.trees.iter().flatten().for_each(|&rule| self.counts.shift(rule, -1));
        draw_all(sampler, engine, &weights, sentences, &mut self.trees, random);
        self.trees.iter().flatten().for_each(|&rule| self.counts.shift(rule, 1));
        1.0
    }

    /// `accept` is a parameter so that a test can show what happens without it.
    pub(super) fn collapsed_sweep(
        &mut self,
        proposal: &mut dyn Proposal,
        sentences: &[&[Terminal]],
        random: &mut Random,
        accept: fn(f64, &mut Random) -> bool,
    ) -> f64 {
        let (counts, mut accepted) = (&mut self.counts, 0u32);
        for (tree, tokens) in self.trees.iter_mut().zip(sentences) {
            let old = log_product(tree, |rule| {
                counts.shift(rule, -1);
                counts.weights().of(rule)
            });
            proposal.update(counts.weights(), tree);
            match proposal.draw(counts.weights(), tokens, tree, random).filter(|proposed| proposed != tree) {
                None => {
                    tree.iter().for_each(|&rule| counts.shift(rule, 1));
                    accepted += 1;
                }
                Some(proposed) => {
                    let frozen = |tree| log_product(tree, |rule| counts.weights().of(rule));
                    let log_proposal_ratio = frozen(&proposed) - frozen(tree);
                    let new = log_product(&proposed, |rule| {
                        let before = counts.weights().of(rule);
                        counts.shift(rule, 1);
                        before
                    });
                    if accept(new - old - log_proposal_ratio, random) {
                        (*tree, accepted) = (proposed, accepted + 1);
                    } else {
                        proposed.iter().for_each(|&rule| counts.shift(rule, -1));
                        tree.iter().for_each(|&rule| counts.shift(rule, 1));
                    }
                }
            }
            proposal.update(counts.weights(), tree);
        }
        f64::from(accepted) / sentences.len() as f64
    }
}

/// Each sentence has its own stream of random numbers, so the result does not depend on the threads.
fn draw_all(
    sampler: Sampler,
    engine: &Engine,
    weights: &RuleWeights,
    sentences: &[&[Terminal]],
    trees: &mut [Vec<RuleId>],
    random: &mut Random,
) {
    let seed = random.random();
    let longest = sentences.iter().map(|tokens| tokens.len()).max().unwrap_or(0);
    let share = sentences
        .len()
        .div_ceil(rayon::current_num_threads().min(engine.workers_for(longest)))
        .max(FEWEST_IN_PARALLEL);
    let draw_some = |(chunk, trees): (usize, &mut [Vec<RuleId>])| {
        let mut proposal = sampler.proposal(engine, weights);
        for (tree, index) in trees.iter_mut().zip(chunk * share..) {
            let mut random = Random::from_seed(seed);
            random.set_stream(index as u64);
            if let Some(drawn) = proposal.draw(weights, sentences[index], tree, &mut random) {
                *tree = drawn;
            }
        }
    };
    if share < trees.len() {
        trees.par_chunks_mut(share).enumerate().for_each(draw_some)
    } else {
        draw_some((0, trees))
    }
}

const FEWEST_IN_PARALLEL: usize = 8;

/// Takes a logarithm only when the product nears the end of its range.
#[inline]
fn log_product(rules: &[RuleId], mut factor: impl FnMut(RuleId) -> f64) -> f64 {
    let (mut logarithm, mut product) = (0.0, 1.0);
    for &rule in rules {
        product *= factor(rule);
        if product < 1e-100 {
            (logarithm, product) = (logarithm + product.ln(), 1.0);
        }
    }
    logarithm + product.ln()
}
