//! Geweke's test ("Getting it right: joint distribution tests of posterior simulators").
//!
//! A chain that alternates a sweep with new data for its states must visit the same joint distribution as
//! draws of states and data from the prior. Those are made here, with explicit means and covariances.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::{ChiSquared, StandardNormal};

use super::super::gaussian::SavedGaussian;
use super::super::{Full, Shared};
use super::*;

const STEPS: usize = 5;
const IS_MISSING: [[u8; WIDTH]; STEPS] = [[0, 1, 0], [1, 0, 1], [0, 0, 0], [1, 1, 1], [1, 0, 0]];
const BATCHES: usize = 40;
const BATCH: usize = 200;

type Rows = [[f64; WIDTH]; STEPS];
/// A lower triangle A, where the precision is A Aᵀ.
type Root = [[f64; WIDTH]; WIDTH];

/// The Chinese restaurant franchise of order 1.
fn draw_states(random: &mut Random) -> Vec<State> {
    let (mut states, mut tables) = (Vec::<State>::new(), Vec::new());
    for step in 0..STEPS {
        let followers: Vec<State> =
            states.windows(2).filter(|pair| pair[0] == states[step - 1]).map(|pair| pair[1]).collect();
        if random.random_range(0..=followers.len()) > 0 {
            states.extend(followers.choose(random));
        } else {
            let state =
                tables.get(random.random_range(0..=tables.len())).copied().unwrap_or(State::new(step));
            tables.push(state);
            states.push(state);
        }
    }
    states
}

fn root_of_chi_squared(freedom: f64, random: &mut Random) -> f64 {
    random.sample(ChiSquared::new(freedom).unwrap()).sqrt()
}

/// Bartlett's decomposition of a Wishart matrix.
fn draw_full_root(random: &mut Random) -> Root {
    let mut entry = |row: usize, column: usize| match column.cmp(&row) {
        std::cmp::Ordering::Less => random.sample(StandardNormal),
        std::cmp::Ordering::Equal => {
            root_of_chi_squared(PRIOR.variance_weight + (WIDTH - 1 - row) as f64, random)
        }
        std::cmp::Ordering::Greater => 0.0,
    };
    let scale = (PRIOR.variance * PRIOR.variance_weight).sqrt();
    std::array::from_fn(|row| std::array::from_fn(|column| entry(row, column) / scale))
}

fn draw_noise(root: &Root, random: &mut Random) -> [f64; WIDTH] {
    let mut noise = [0.0; WIDTH];
    for column in (0..WIDTH).rev() {
        let later: f64 = (column + 1..WIDTH).map(|row| root[row][column] * noise[row]).sum();
        noise[column] = (random.sample::<f64, _>(StandardNormal) - later) / root[column][column];
    }
    noise
}

fn draw_rows(states: &[State], is_shared: bool, random: &mut Random) -> Rows {
    let freedom = PRIOR.variance_weight * WIDTH as f64;
    let precision = root_of_chi_squared(freedom, random) / (PRIOR.variance * freedom).sqrt();
    let shared: Root =
        std::array::from_fn(|row| std::array::from_fn(|column| precision * f64::from(row == column)));
    let mut parameters = std::collections::BTreeMap::new();
    std::array::from_fn(|step| {
        let (root, mean) = parameters.entry(states[step]).or_insert_with(|| {
            let root = if is_shared { shared } else { draw_full_root(random) };
            (root, draw_noise(&root, random).map(|noise| noise / PRIOR.mean_weight.sqrt()))
        });
        let noise = draw_noise(root, random);
        std::array::from_fn(|channel| mean[channel] + noise[channel])
    })
}

/// Events that tie the states to the data, both observed and missing.
fn events(states: &[State], rows: &Rows) -> Vec<bool> {
    let mut events: Vec<bool> =
        (1..4).map(|most| states.iter().collect::<std::collections::BTreeSet<_>>().len() <= most).collect();
    for (first, second) in [(0, 1), (0, 2), (1, 4), (2, 4)] {
        let is_same = states[first] == states[second];
        let gaps: [f64; WIDTH] =
            std::array::from_fn(|channel| (rows[first][channel] - rows[second][channel]).abs());
        events.push(is_same);
        events.extend(gaps.map(|gap| is_same && gap < 0.6));
        events.extend(gaps.map(|gap| !is_same && gap < 1.2));
        events.push(gaps[0] > 1.5 && gaps[1] > 1.5);
    }
    events
}

/// The frequency of each event, and the variance of that estimate from its spread over batches.
fn frequencies(mut draw: impl FnMut() -> Vec<bool>) -> Vec<(f64, f64)> {
    let draws: Vec<_> = (0..BATCHES * BATCH).map(|_| draw()).collect();
    let estimate = |event: usize| {
        let shares = draws
            .chunks(BATCH)
            .map(|batch| batch.iter().filter(|draw| draw[event]).count() as f64 / BATCH as f64);
        let mean = shares.clone().sum::<f64>() / BATCHES as f64;
        (mean, shares.map(|share| (share - mean).powi(2)).sum::<f64>() / (BATCHES * (BATCHES - 1)) as f64)
    };
    (0..draws[0].len()).map(estimate).collect()
}

fn assert_joint<F: Family>(is_shared: bool) {
    let random = &mut Random::seed_from_u64(2);
    let direct = frequencies(|| {
        let states = draw_states(random);
        events(&states, &draw_rows(&states, is_shared, random))
    });
    let gaps: Vec<usize> =
        (0..STEPS * WIDTH).filter(|&place| IS_MISSING.as_flattened()[place] == 1).collect();
    let over =
        |values: &[f64]| sampler(Box::new(model::<F>(values)), &[STEPS], vec![State::new(0); STEPS], 1);
    let mut chain = over(&[0.0; STEPS * WIDTH]);
    let chained = frequencies(|| {
        let mut rows = draw_rows(chain.states(), is_shared, random);
        let mut observed = rows.concat();
        let hidden = gaps.iter().map(|&gap| std::mem::replace(&mut observed[gap], NA)).collect();
        let saved = SavedGaussian { prior: PRIOR, drawn: if is_shared { Vec::new() } else { hidden } };
        // The chain goes on over the new data as a resumed run would.
        let mut checkpoint = serde_json::to_value(chain.save().unwrap()).unwrap();
        checkpoint["emission"] = rmp_serde::to_vec_named(&saved).unwrap().into();
        chain = over(&observed);
        chain.restore(serde_json::from_value(checkpoint).unwrap()).unwrap();
        chain.sweep();
        let saved: SavedGaussian = rmp_serde::from_slice(&chain.emission().save().unwrap()).unwrap();
        gaps.iter().for_each(|&gap| rows.as_flattened_mut()[gap] = NA);
        gaps.iter().zip(saved.drawn).for_each(|(&gap, value)| rows.as_flattened_mut()[gap] = value);
        events(chain.states(), &rows)
    });
    // The shared model draws no values, so events that speak of them never happen in its chain.
    let compared =
        direct.iter().zip(&chained).enumerate().filter(|(_, (_, chained))| !is_shared || chained.0 > 0.0);
    assert!(compared.clone().count() >= 15);
    for (event, (direct, chained)) in compared {
        let score = (direct.0 - chained.0) / (direct.1 + chained.1).sqrt();
        assert!(score.abs() < 4.0, "event {event}: {} for {}", chained.0, direct.0);
    }
}

#[test]
fn the_full_model_keeps_the_joint_distribution() {
    assert_joint::<Full>(false);
}

#[test]
fn the_shared_model_keeps_the_joint_distribution() {
    assert_joint::<Shared>(true);
}
