//! The sampler against exact posteriors.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::SeedableRng;

use super::{Design, Sampler, WordTypes};
use crate::data::Series;
use crate::data::Word;
use crate::learn::vhmm::emission::DirichletEmission;
use crate::learn::vhmm::history::State;
use crate::learn::vhmm::transitions::{OrderPrior, Transitions};
use crate::stats::Random;

#[derive(Clone, Copy)]
struct Case {
    /// Letters from `a` on.
    sequences: &'static [&'static str],
    orders: OrderPrior,
    alpha: f64,
    gamma: f64,
    phi: f64,
    most_states: usize,
}

const UP_TO_2: OrderPrior = OrderPrior { lowest: 0, highest: 2, stop: 1.0, go_on: 1.0 };
const REFERENCE: Case =
    Case { sequences: &["aba", "b"], orders: UP_TO_2, alpha: 1.0, gamma: 1.0, phi: 0.5, most_states: 99 };
/// Small concentrations make the counts matter within a window, so that the correction does too.
const SHARP: Case = Case {
    sequences: &["ababa"],
    orders: OrderPrior { go_on: 2.0, ..UP_TO_2 },
    alpha: 0.2,
    gamma: 2.0,
    phi: 0.1,
    most_states: 99,
};

/// The probability of each partition of the steps into states, with the order of the third step.
type Distribution = BTreeMap<(Vec<usize>, usize), f64>;

impl Case {
    fn words(&self) -> Vec<usize> {
        self.sequences.concat().bytes().map(|letter| usize::from(letter - b'a')).collect()
    }

    fn sampler(&self, lambda: f64) -> Sampler<DirichletEmission> {
        let words: Vec<Word> = self.words().into_iter().map(Word::new).collect();
        let design = Design {
            series: Series::from_lengths(self.sequences.iter().map(|sequence| sequence.len())),
            word_types: Some(WordTypes::new(&words)),
            most_states: self.most_states,
            lambda,
            resamples_hyperparameters: false,
        };
        let (transitions, states) =
            (Transitions::new(self.orders, self.gamma, self.alpha), vec![State::new(0); words.len()]);
        let emission = Box::new(DirichletEmission::new(words.into(), 2, self.phi));
        Sampler::new(Arc::new(design), transitions, emission, states, Random::seed_from_u64(1))
    }

    fn sampled(
        &self,
        lambda: f64,
        draws: usize,
        step: impl Fn(&mut Sampler<DirichletEmission>),
    ) -> Distribution {
        let mut sampler = self.sampler(lambda);
        let mut found = Distribution::new();
        for _ in 0..draws {
            step(&mut sampler);
            let mut seen = Vec::new();
            let number = |state| {
                seen.extend((!seen.contains(&state)).then_some(state));
                seen.iter().position(|&other| other == state).unwrap()
            };
            *found
                .entry((sampler.states.iter().map(number).collect(), sampler.orders[2].into()))
                .or_default() += 1.0 / draws as f64;
        }
        found
    }

    /// The joint probability with the data, by following every way that the steps can be seated.
    fn enumerated(&self) -> Distribution {
        let mut found = Distribution::new();
        self.extend(Seating::default(), 1.0, &mut found);
        found
    }

    fn posterior(&self) -> Distribution {
        let mut joint = self.enumerated();
        let total: f64 = joint.values().sum();
        joint.values_mut().for_each(|probability| *probability /= total);
        joint
    }

    fn extend(&self, seating: Seating, weight: f64, found: &mut Distribution) {
        let (words, step) = (self.words(), seating.states.len());
        if step == words.len() {
            *found.entry((seating.states, seating.orders[2])).or_default() += weight;
            return;
        }
        let in_sequence = self.sequences.iter().flat_map(|sequence| 0..sequence.len()).nth(step).unwrap();
        let context = |depth| {
            (1..=depth)
                .map(|back| (back <= in_sequence).then(|| seating.states[step - back]))
                .collect::<Context>()
        };
        let states = seating.states.iter().max().map_or(0, |last| last + 1);
        for (state, order) in (0..(states + 1).min(self.most_states))
            .flat_map(|state| (self.orders.lowest..=self.orders.highest).map(move |order| (state, order)))
        {
            let held: Vec<usize> = (0..step)
                .filter(|&earlier| seating.states[earlier] == state)
                .map(|earlier| words[earlier])
                .collect();
            let same = held.iter().filter(|&&word| word == words[step]).count();
            let mut weight = weight * (same as f64 + self.phi) / (held.len() as f64 + 2.0 * self.phi);
            let mut next = seating.clone();
            next.states.push(state);
            next.orders.push(order);
            for depth in (self.orders.lowest..=order).filter(|&depth| depth < self.orders.highest) {
                let count = |stops| {
                    seating.walks.iter().filter(|walk| **walk == (context(depth), stops)).count() as f64
                };
                let (stop, go_on) = (count(true) + self.orders.stop, count(false) + self.orders.go_on);
                weight *= if depth == order { stop } else { go_on } / (stop + go_on);
                next.walks.push((context(depth), depth == order));
            }
            for depth in (0..=order).rev() {
                let present = || seating.customers.iter().filter(|(at, _)| *at == context(depth));
                let (all, alike) =
                    (present().count() as f64, present().filter(|(_, dish)| *dish == state).count() as f64);
                let concentration = if depth == 0 { self.gamma } else { self.alpha };
                next.customers.push((context(depth), state));
                let staying = if depth == 0 && state == states { concentration } else { alike };
                if staying > 0.0 {
                    self.extend(next.clone(), weight * staying / (all + concentration), found);
                }
                weight *= concentration / (all + concentration);
            }
        }
    }
}

type Context = Vec<Option<usize>>;

#[derive(Clone, Default)]
struct Seating {
    states: Vec<usize>,
    orders: Vec<usize>,
    walks: Vec<(Context, bool)>,
    customers: Vec<(Context, usize)>,
}

/// The numbers of states, the orders of the third step, and each pair of steps sharing a state.
fn marginals(distribution: &Distribution) -> Vec<f64> {
    let mass = |holds: &dyn Fn(&[usize], usize) -> bool| {
        distribution
            .iter()
            .filter(|((states, order), _)| holds(states, *order))
            .map(|(_, mass)| mass)
            .sum::<f64>()
    };
    let counts = (0..4).map(|last| mass(&|states, _| states.iter().max() == Some(&last)));
    let orders = (0..3).map(|wanted| mass(&|_, order| order == wanted));
    let pairs = [(0, 2), (0, 1), (1, 2), (1, 3), (2, 3)]
        .map(|(first, second)| mass(&|states, _| states[first] == states[second]));
    counts.chain(orders).chain(pairs).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance),
        "\n{found:.4?}\n{expected:.4?}"
    );
}

const DRAWS: usize = 40_000;
const TOLERANCE: f64 = 0.012;

#[track_caller]
fn check(case: Case, lambda: f64, step: impl Fn(&mut Sampler<DirichletEmission>)) {
    assert_near(&marginals(&case.sampled(lambda, DRAWS, step)), &marginals(&case.posterior()), TOLERANCE);
}

fn windows(sampler: &mut Sampler<DirichletEmission>, windows: &[(usize, usize)]) {
    sampler.transitions.draw_sticks(&mut sampler.random);
    windows.iter().for_each(|&(start, end)| _ = sampler.resample_window(start..end));
    sampler.transitions.sticks = None;
    sampler.update_names();
}

#[test]
fn the_enumeration_gives_the_reference_values() {
    let first = Case { orders: OrderPrior { highest: 1, ..UP_TO_2 }, ..REFERENCE };
    assert_near(
        &marginals(&first.posterior()),
        &[0.17943, 0.44755, 0.31408, 0.05893, 0.51562, 0.48438, 0.0, 0.55009],
        1e-5,
    );
    assert_near(
        &marginals(&REFERENCE.posterior()),
        &[0.18320, 0.44761, 0.31164, 0.05755, 0.51840, 0.24080, 0.24080, 0.54961],
        1e-5,
    );
}

#[test]
fn whole_sweeps_are_exact() {
    for (case, lambda) in [(REFERENCE, 1.0), (REFERENCE, 3.0), (SHARP, 1.0), (SHARP, 3.0)] {
        check(case, lambda, |sampler| _ = sampler.sweep());
    }
}

#[test]
fn sweeps_are_exact_at_a_fixed_order_and_with_few_states() {
    check(Case { orders: OrderPrior { lowest: 2, ..UP_TO_2 }, ..SHARP }, 1.0, |sampler| _ = sampler.sweep());
    check(Case { most_states: 2, ..SHARP }, 1.0, |sampler| _ = sampler.sweep());
}

#[test]
fn windows_alone_are_exact() {
    for lambda in [1.0, 3.0] {
        check(SHARP, lambda, |sampler| {
            windows(sampler, &[(0, 5), (1, 3), (3, 5), (0, 1), (0, 2), (2, 4), (1, 5)])
        });
    }
    check(Case { most_states: 3, ..SHARP }, 1.0, |sampler| {
        windows(sampler, &[(0, 5), (0, 2), (2, 5), (1, 2), (3, 4)])
    });
}

#[test]
fn narrowed_windows_are_exact() {
    check(SHARP, 1.0, |sampler| {
        sampler.beam.budget = super::beam::Budget { at_most: 8, on_average: 5, when_narrow: 4.0 };
        // Narrowed windows mix slowly.
        windows(sampler, &[(0, 5), (0, 3), (3, 5), (1, 4), (0, 2), (2, 4), (1, 5)].repeat(3));
    });
}

#[test]
fn splits_and_merges_alone_are_exact() {
    check(SHARP, 1.0, |sampler| (0..2).for_each(|_| sampler.split_and_merge()));
}

#[test]
fn moves_of_word_types_are_exact() {
    check(Case { sequences: &["aab", "ba"], phi: 0.5, ..SHARP }, 1.0, |sampler| {
        sampler.split_and_merge();
        (0..4).for_each(|_| sampler.move_word_type(&[0, 1, 4]));
    });
}

#[test]
fn the_traced_likelihood_is_an_unbiased_estimate_of_the_joint() {
    let mut sampler = REFERENCE.sampler(1.0);
    let exact: f64 = REFERENCE
        .enumerated()
        .iter()
        .filter(|((states, _), _)| states == &[0; 4])
        .map(|(_, joint)| joint)
        .sum();
    let mean = (0..DRAWS).map(|_| sampler.log_likelihood().exp()).sum::<f64>() / DRAWS as f64;
    assert!((mean / exact - 1.0).abs() < 0.05, "{mean} {exact}");
}

#[test]
fn a_restored_sampler_goes_on_as_the_first_does() {
    let case = Case { sequences: &["abbabaabbbabaabababbbaaab", "b", "abba"], ..SHARP };
    let mut unbroken = case.sampler(1.0);
    for _ in 0..50 {
        let mut restored = case.sampler(1.0);
        restored.restore(unbroken.save().unwrap()).unwrap();
        let after = |sampler: &mut Sampler<_>| {
            sampler.sweep();
            (sampler.log_likelihood(), rmp_serde::to_vec(&sampler.save().unwrap()).unwrap())
        };
        assert_eq!(after(&mut restored), after(&mut unbroken));
    }
}
