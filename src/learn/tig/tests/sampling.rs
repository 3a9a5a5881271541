//! The decomposition and the sampler, against enumeration.

use std::collections::BTreeMap;

use super::enumeration::{derivations, posterior};
use super::*;
use crate::learn::tig::Role;
use crate::learn::tig::fragments::{Chain, Decomposition};

const ADVERB: &str = "(S (V (A so) (V go))) (S (V (A so) (V (A so) (V go))))";
/// Both children can be the foot, and an auxiliary tree can take an insertion itself.
const NESTED: &str = "(X (X a) (X a)) (X (X (X (X a) (X a)) (X a)))";

#[test]
fn with_empty_restaurants_the_derivations_of_a_tree_sum_to_its_pcfg_probability() {
    let settings = TigSettings { no_insertion: true, ..PAPER };
    let problem = problem(&settings, "(S (N we) (V go)) (S (N we) (V (V go) (N we)))");
    let sum =
        Decomposition::default().sum(&problem.annotated, &Chain::new(&problem), &problem.annotated_trees[1]);
    let words = problem.trees[1].edges.iter().map(|edge| problem.base.weight(edge).ln()).sum::<f64>();
    assert!((sum - words).abs() < 1e-12);
    // V is a word two times in three, and a little of each tag is kept for unknown words.
    let word = |count: f64| count / (count + 0.25 + 1e-3);
    assert!((sum - (2.0 / 9.0 * word(3.0).powi(2) * word(2.0)).ln()).abs() < 1e-6, "{sum}");
}

#[test]
fn the_decomposition_sums_every_derivation_once() {
    for (settings, text) in [(PAPER, ADVERB), (PAPER, NESTED), (DEFAULT, ADVERB), (DEFAULT, NESTED)] {
        let problem = problem(&settings, text);
        let tree = &problem.annotated_trees[1];
        let all = derivations(&problem, tree);
        assert!(all.iter().any(|it| it.roles.contains(&Role::Inserted)));
        let expected: f64 =
            all.iter().map(|it| it.chance * it.trees.iter().map(|it| it.base).product::<f64>()).sum();
        let sum = Decomposition::default().sum(&problem.annotated, &Chain::new(&problem), tree);
        assert!((sum - expected.ln()).abs() < 1e-12, "{text}");
    }
}

/// The total variation distance between the sampled and the exact distribution of each tree's derivation,
/// and of the roles of the first two nodes of both.
fn distances(settings: &TigSettings, text: &str, flips: usize) -> [f64; 3] {
    const SWEEPS: usize = 60_000;
    let problem = problem(settings, text);
    let exact = posterior(&problem);
    let mut gaps: [BTreeMap<Vec<Role>, f64>; 3] = Default::default();
    let mut add = |[first, second]: [Vec<Role>; 2], amount: f64| {
        let both = [&first[..2], &second[..2]].concat();
        gaps.iter_mut()
            .zip([first, second, both])
            .for_each(|(gaps, key)| *gaps.entry(key).or_default() += amount);
    };
    exact.iter().for_each(|(roles, probability)| add(roles.clone(), -probability));
    let (mut chain, mut sums, random) = (Chain::new(&problem), Decomposition::default(), &mut random(3));
    let mut acceptance = 0.0;
    for _ in 0..SWEEPS {
        acceptance += chain.sweep(&problem, &mut sums, random) / SWEEPS as f64;
        (0..flips).for_each(|_| chain.flip_sites(&problem, random));
        let roles: [Vec<Role>; 2] = chain.roles().map(<[_]>::to_vec).collect::<Vec<_>>().try_into().unwrap();
        assert!(exact.contains_key(&roles));
        add(roles, 1.0 / SWEEPS as f64);
    }
    assert!(acceptance < 0.99, "the correction is never put to the test");
    gaps.map(|gaps| gaps.values().map(|gap| gap.abs() / 2.0).sum())
}

#[test]
fn sampled_derivations_match_enumeration() {
    for (no_insertion, text) in [(true, ADVERB), (false, ADVERB), (true, NESTED), (false, NESTED)] {
        for flips in [0, 1] {
            let distances = distances(&TigSettings { no_insertion, ..PAPER }, text, flips);
            assert!(
                distances.iter().all(|&distance| distance < 0.03),
                "{text}, {no_insertion}: {distances:?}"
            );
        }
    }
}

#[test]
fn the_joint_probability_is_that_of_the_seating_and_the_dishes() {
    // With no elementary tree twice there is one seating, so the joint is the probability of the draws.
    let problem = problem(&PAPER, "(S (V (A so) (V go)))");
    let (mut chain, random) = (Chain::new(&problem), &mut random(1));
    let all = derivations(&problem, &problem.annotated_trees[0]);
    for _ in 0..50 {
        chain.sweep(&problem, &mut Decomposition::default(), random);
        let own = all.iter().find(|it| Some(&it.roles[..]) == chain.roles().next()).unwrap();
        let draws = enumeration::probability_of_draws(&own.trees.iter().collect::<Vec<_>>(), &mut Vec::new());
        assert!((chain.ln_joint(&problem) - (draws * own.chance).ln()).abs() < 1e-9);
    }
}

#[test]
fn resampled_hyperparameters_leave_a_single_draw_its_prior_odds() {
    // The one inner node is cut off with probability s, whose prior mean is a half.
    let problem = problem(&PAPER, "(S (A a))");
    let (mut learner, mut cut) = (Tig::new(problem, random(1)), 0.0);
    for _ in 0..10_000 {
        cut += (learner.iterate().unwrap().values[1] - 1.0) / 10_000.0;
    }
    assert!((cut - 0.5).abs() < 0.03, "{cut}");
}

#[test]
fn a_tree_of_any_depth_stays_in_range() {
    let deep = |last: &str| {
        format!(
            "{}(W {last}){}",
            (0..3000).map(|n| format!("(S (W w{}) ", n % 700)).collect::<String>(),
            ")".repeat(3000)
        )
    };
    let problem = problem(&DEFAULT, &[deep("a"), deep("a"), deep("b")].concat());
    assert!(trained(&problem, 4).sample().is_some());
}
