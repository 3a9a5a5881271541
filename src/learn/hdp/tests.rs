//! The sampler with two symbols, against a posterior that enumerates the trees and weighs draws of the prior.

use rand::{RngExt, SeedableRng};
use rand_distr::{Beta, Exp};

use super::hyper::{ALPHA_MEAN, GAMMA_MEAN, Hyper, PHI_MEAN};
use super::layout::Layout;
use super::{Hdp, HdpProblem, HdpSettings};
use crate::data::Corpus;
use crate::learn::Learner;
use crate::learn::trees::Sampler;
use crate::memory::Bytes;
use crate::stats::Random;

/// For each head: four pairs, `a`, `b` and the unknown word.
const LAYOUT: Layout = Layout { symbols: 2, words: 3 };
type Uses = [u32; 14];

fn settings(sampler: Sampler, fixed_hyper: bool) -> HdpSettings {
    HdpSettings { sampler, symbols: 2, alpha: 3.0, gamma: 2.0, phi: 0.5, fixed_hyper }
}

fn joined(some: &[Uses], others: &[Uses]) -> Vec<Uses> {
    let sum = |one: &Uses, other: &Uses| std::array::from_fn(|rule| one[rule] + other[rule]);
    some.iter().flat_map(|one| others.iter().map(move |other| sum(one, other))).collect()
}

fn trees(head: usize, words: &[usize]) -> Vec<Uses> {
    let rule = |place| [std::array::from_fn(|rule| u32::from(rule == head * 7 + place))];
    if let [word] = words {
        return rule(4 + word).into();
    }
    let branch = |split, pair: usize| {
        joined(&rule(pair), &joined(&trees(pair / 2, &words[..split]), &trees(pair % 2, &words[split..])))
    };
    (1..words.len()).flat_map(|split| (0..4).flat_map(move |pair| branch(split, pair))).collect()
}

/// Of one sequence of draws from Pólya's urn.
fn urn(counts: &[u32], priors: &[f64]) -> f64 {
    let (mut probability, mut total) = (1.0, priors.iter().sum::<f64>());
    for (&count, prior) in counts.iter().zip(priors) {
        for seen in 0..count {
            probability *= (prior + f64::from(seen)) / total;
            total += 1.0;
        }
    }
    probability
}

fn probability(uses: &Uses, Hyper { alpha, phi, beta, .. }: &Hyper) -> f64 {
    let pairs = [0, 1, 2, 3].map(|pair| alpha * beta[pair / 2] * beta[pair % 2]);
    let of_head = |uses: &[u32]| {
        let (branching, emitting) = uses.split_at(4);
        urn(&[branching.iter().sum(), emitting.iter().sum()], &[1.0; 2])
            * urn(branching, &pairs)
            * urn(emitting, &[*phi; 3])
    };
    of_head(&uses[..7]) * of_head(&uses[7..])
}

/// Each lies between 0 and 1.
fn features(uses: &[u32], Hyper { alpha, gamma, phi, beta }: &Hyper) -> [f64; 7] {
    let (has_both, root_emits_a) = (uses[7..].iter().any(|&count| count > 0), uses[4] > 0);
    let squeezed = [alpha / (alpha + 5.0), gamma / (gamma + 5.0), phi / (phi + 0.5)];
    [has_both.into(), root_emits_a.into(), beta[0], beta[0] * beta[1], squeezed[0], squeezed[1], squeezed[2]]
}

fn mean(weighted: impl Iterator<Item = (f64, [f64; 7])>) -> [f64; 7] {
    let (mut total, mut sums) = (0.0, [0.0; 7]);
    for (weight, values) in weighted {
        total += weight;
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
    }
    sums.map(|sum| sum / total)
}

fn posterior(states: &[Uses], settings: &HdpSettings, draws: usize) -> [f64; 7] {
    let mut random = Random::seed_from_u64(1);
    let prior = (0..draws).map(|_| {
        let mut hyper = Hyper::start(settings);
        if !settings.fixed_hyper {
            [hyper.alpha, hyper.gamma, hyper.phi] =
                [ALPHA_MEAN, GAMMA_MEAN, PHI_MEAN].map(|mean| random.sample(Exp::new(1.0 / mean).unwrap()));
        }
        let root: f64 = random.sample(Beta::new(hyper.gamma / 2.0, hyper.gamma / 2.0).unwrap());
        Hyper { beta: vec![root, 1.0 - root], ..hyper }
    });
    mean(
        prior.flat_map(|hyper| {
            states.iter().map(move |uses| (probability(uses, &hyper), features(uses, &hyper)))
        }),
    )
}

#[track_caller]
fn assert_close(found: [f64; 7], expected: [f64; 7], tolerance: f64) {
    let is_close = found.iter().zip(expected).all(|(one, other)| (one - other).abs() < tolerance);
    assert!(is_close, "{found:.3?} is not {expected:.3?}");
}

#[test]
fn the_hyperparameters_have_their_posterior_given_the_trees() {
    let uses = [1, 9, 0, 0, 0, 1, 0, 0, 4, 0, 6, 8, 0, 0];
    for fixed in [true, false] {
        let (settings, random) = (settings(Sampler::Mh, fixed), &mut Random::seed_from_u64(2));
        let mut hyper = Hyper::start(&settings);
        let found = mean((0..20_000).map(|_| {
            hyper.resample(LAYOUT, &uses, fixed, random);
            (1.0, features(&uses, &hyper))
        }));
        assert_close(found, posterior(&[uses], &settings, 100_000), 0.012);
    }
}

#[test]
fn each_sampler_has_the_enumerated_posterior() {
    let mut corpus = Corpus::default();
    corpus.push(1, ["a", "a", "b"]);
    corpus.push(2, ["b"]);
    let expected =
        posterior(&joined(&trees(0, &[0, 0, 1]), &trees(0, &[1])), &settings(Sampler::Mh, false), 10_000);
    for sampler in [Sampler::Mh, Sampler::Slice, Sampler::Gibbs, Sampler::GibbsSlice] {
        let problem =
            HdpProblem::new(&settings(sampler, false), corpus.clone(), None, 1, Bytes::UNLIMITED).unwrap();
        let mut learner = Hdp::new(problem, Random::seed_from_u64(3));
        let found = mean((0..15_000).map(|_| {
            learner.iterate().unwrap();
            (1.0, features(learner.run.chain.counts.uses(), &learner.hyper))
        }));
        assert_close(found, expected, 0.035);
    }
}
