use super::{Convergence, Unmeasurable};

/// x ← memory · x + u - ½ from x = 0, with u from the generator s ← 48271 s mod (2³¹ - 1) from s = 1.
fn chains(count: u32, length: usize, memory: f64, shape: fn(f64, f64) -> f64) -> Vec<Vec<f64>> {
    const MODULUS: u64 = (1 << 31) - 1;
    let mut state = 1;
    let chain = |number: u32| {
        let mut x = 0.0;
        let draw = |_| {
            state = state * 48271 % MODULUS;
            x = memory * x + (state as f64 / MODULUS as f64 - 0.5);
            shape(number.into(), x)
        };
        (0..length).map(draw).collect()
    };
    (0..count).map(chain).collect()
}

fn same(_: f64, x: f64) -> f64 {
    x
}

fn measure(chains: &[Vec<f64>]) -> Result<Convergence, Unmeasurable> {
    Convergence::of(&chains.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

/// The figures are those of `rhat` and `ess` in ArviZ 0.23.4.
#[test]
fn the_figures_are_those_of_arviz() {
    for (name, chains, rhat, bulk, tail) in [
        ("well mixed", chains(4, 500, 0.0, same), Some(0.99920115), 2096.250048, 1979.275094),
        ("autocorrelated", chains(4, 500, 0.95, same), Some(1.06763108), 69.495084, 110.627401),
        ("alternating", chains(2, 200, -0.7, same), Some(1.01609566), 1040.823997, 307.452617),
        ("shifted", chains(3, 200, 0.3, |chain, x| x + 0.4 * chain), Some(1.49659634), 5.933999, 68.533963),
        (
            "scaled",
            chains(3, 200, 0.0, |chain, x| x * (1.0 + 2.0 * chain)),
            Some(1.36271289),
            531.723082,
            37.536972,
        ),
        ("tied", chains(4, 300, 0.6, |_, x| (3.0 * x).floor()), Some(1.01035968), 301.780785, 498.750392),
        (
            "two values",
            chains(2, 100, 0.6, |_, x| f64::from(x > 0.0)),
            Some(1.01784659),
            65.102540,
            65.102540,
        ),
        ("odd", chains(3, 101, 0.5, same), Some(1.01151788), 93.965267, 186.968315),
        ("short", chains(2, 4, 0.5, same), Some(1.33819456), 7.224720, 7.224720),
        ("eleven", chains(2, 11, 0.5, same), Some(1.21644207), 9.342989, 9.852217),
        ("alone", chains(1, 400, 0.5, same), None, 114.641069, 228.507293),
    ] {
        let found = measure(&chains).unwrap();
        assert_eq!(found.rhat.is_some(), rhat.is_some(), "{name}");
        let pairs = [(found.ess_bulk, bulk), (found.ess_tail, tail)].into_iter().chain(found.rhat.zip(rhat));
        for (ours, theirs) in pairs {
            assert!((ours / theirs - 1.0).abs() < 1e-6, "{name}: {ours} against {theirs}");
        }
    }
}

#[test]
fn what_cannot_be_measured_says_why() {
    let moving = || vec![1.0, 3.0, 2.0, 5.0];
    for (chains, why) in [
        (vec![], Unmeasurable::TooShort),
        (chains(2, 3, 0.0, same), Unmeasurable::TooShort),
        (vec![moving(), moving().repeat(2)], Unmeasurable::UnequalLengths),
        (vec![vec![0.1; 9]; 2], Unmeasurable::Constant),
        (vec![vec![0.1; 9], vec![0.2; 9]], Unmeasurable::Constant),
        (vec![moving(), vec![1.0, f64::NAN, 2.0, 3.0]], Unmeasurable::NotFinite),
        (vec![moving(), vec![1.0, f64::NEG_INFINITY, 2.0, 3.0]], Unmeasurable::NotFinite),
    ] {
        assert_eq!(measure(&chains), Err(why), "{chains:?}");
    }
}

#[test]
fn every_figure_is_finite_on_short_chains_of_extremes() {
    for pattern in 0..3usize.pow(8) {
        let draw = |place| [f64::MIN, 0.0, f64::MAX][pattern / 3usize.pow(place) % 3];
        if let Ok(found) = measure(&[(0..4).map(draw).collect(), (4..8).map(draw).collect()]) {
            assert!([found.rhat.unwrap(), found.ess_bulk, found.ess_tail].iter().all(|x| x.is_finite()));
        }
    }
}
