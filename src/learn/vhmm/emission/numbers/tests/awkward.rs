//! Tables as people bring them.

use rand::RngExt;

use super::super::{Kind, new};
use super::*;
use crate::data::Observations;
use crate::learn::vhmm::emission::{Observation, Portrait, Predictive};
use crate::learn::vhmm::start::clusters;

pub const KINDS: [Kind; 2] = [Kind::Gaussian, Kind::GaussianShared];

fn trained(kind: Kind, table: &Table, sweeps: usize) -> Sampler<dyn Predictive> {
    let states = clusters(table, 4, &mut Random::seed_from_u64(1));
    let mut chain = sampler(new(kind, table).unwrap(), &table.lengths, states, 1);
    (0..sweeps).for_each(|_| _ = chain.sweep());
    chain
}

/// Each value is made of its step, its channel and uniform noise.
fn generated(steps: usize, width: usize, value: impl Fn(usize, usize, f64) -> f64) -> Table {
    let random = &mut Random::seed_from_u64(1);
    table(
        width,
        (0..steps * width).map(|place| value(place / width, place % width, random.random())).collect(),
    )
}

#[test]
fn every_answer_is_finite() {
    let tables = [
        ("flat at first", table(1, vec![5.0, 5.0, 5.0, 5.0, 1.0, 2.0, 3.0, 2.0])),
        ("one step", table(2, vec![1.0, 2.0])),
        ("all flat", generated(20, 2, |_, _, _| 7.0)),
        ("flat and missing channels", generated(40, 3, |_, channel, noise| [noise, 7.0, NA][channel])),
        ("huge", generated(40, 2, |_, _, noise| (2.0 * noise - 1.0) * f64::MAX)),
        ("tiny", generated(40, 2, |_, _, noise| noise * 1e-310)),
        ("collinear", generated(40, 3, |step, channel, _| (step * (channel + 1)) as f64)),
        ("outliers", generated(300, 2, |step, _, noise| if step == 9 { 1e300 } else { noise })),
        ("one blip", generated(300, 1, |step, _, _| f64::from(step == 9))),
        ("gaps", generated(60, 3, |step, _, noise| if step / 20 == 1 || noise < 0.3 { NA } else { noise })),
        ("one-step sequences", Table { lengths: vec![1; 20], ..generated(20, 2, |_, _, noise| noise) }),
        ("wide", generated(20, 50, |_, _, noise| if noise < 0.05 { NA } else { noise })),
    ];
    for (name, table) in tables {
        let data = Observations::Numbers(table.clone());
        for kind in KINDS {
            let mut chain = trained(kind, &table, 3);
            let mut numbers = vec![chain.log_likelihood()];
            let (model, count) = (chain.emission(), chain.sizes().len() + 1);
            let read = model.reader(&data).unwrap();
            for step in 0..chain.states().len() {
                let mut answers = vec![0.0; count];
                read(step, &mut answers);
                numbers.extend(answers);
            }
            for (state, portrait) in model.portraits(count).into_iter().enumerate() {
                let draw = model.draw(State::new(state), &mut Random::seed_from_u64(1));
                let (Portrait::Channels { means, deviations }, Observation::Numbers(row)) = (portrait, draw)
                else {
                    panic!("{name}: not numbers")
                };
                numbers.extend([means, deviations, row].concat());
            }
            assert!(numbers.iter().all(|number| number.is_finite()), "{name}, {kind:?}");
        }
    }
}

#[test]
fn an_offset_changes_nothing_and_a_scale_only_the_units() {
    // A power of 2 scales without rounding, which could break a tie between clusters the other way.
    let moved = |offset: f64, scale: f64| {
        generated(60, 1, |step, _, noise| offset + scale * ((step / 30 * 9) as f64 + (3.0 * noise).floor()))
    };
    for kind in KINDS {
        let [plain, shifted, scaled] = [(0.0, 1.0), (1e9, 1.0), (0.0, 0.5f64.powi(600))]
            .map(|(offset, scale)| trained(kind, &moved(offset, scale), 5));
        let log_probability = plain.emission().log_probability();
        assert_eq!(
            (plain.states(), log_probability),
            (shifted.states(), shifted.emission().log_probability())
        );
        assert_eq!(plain.states(), scaled.states());
        assert!(
            (scaled.emission().log_probability() - log_probability - 60.0 * 600.0 * 2f64.ln()).abs() < 1e-6
        );
    }
}

#[test]
fn more_flat_data_makes_no_sharper_spike() {
    for kind in KINDS {
        let [short, long] = [1000, 10_000].map(|steps| {
            let table = generated(steps, 1, |step, _, _| f64::from(step < steps / 2));
            let states = table.values.iter().map(|&value| State::new(value as usize)).collect();
            sampler(new(kind, &table).unwrap(), &[steps], states, 0).emission().log_probability()
                / steps as f64
        });
        assert!(long < short + 0.3, "{kind:?}: {short}, then {long}");
    }
}

#[test]
fn levels_are_found_and_portrayed_despite_an_outlier() {
    let table =
        generated(300, 1, |step, _, noise| if step == 9 { 1e12 } else { (step / 100 * 10) as f64 + noise });
    let chain = trained(Kind::Gaussian, &table, 30);
    let portraits = chain.emission().portraits(chain.sizes().len());
    for (step, level) in [(50, 0.5), (150, 10.5), (250, 20.5)] {
        let Portrait::Channels { means, deviations } = &portraits[chain.states()[step].index()] else {
            panic!("not numbers")
        };
        assert!(
            (means[0] - level).abs() < 0.1 && (deviations[0] - 0.29).abs() < 0.05,
            "{means:?} {deviations:?}"
        );
    }
}

#[test]
fn resuming_is_exact_with_missing_values() {
    let table = generated(80, 3, |step, _, noise| if noise < 0.2 { NA } else { (step / 20) as f64 + noise });
    for kind in KINDS {
        let mut resumed = trained(kind, &table, 0);
        resumed.restore(trained(kind, &table, 2).save().unwrap()).unwrap();
        (0..2).for_each(|_| _ = resumed.sweep());
        let [resumed, straight] = [resumed, trained(kind, &table, 4)].map(|chain| {
            (rmp_serde::to_vec(&chain.save().unwrap()).unwrap(), chain.emission().log_probability())
        });
        assert_eq!(resumed, straight);
    }
}

#[test]
fn what_cannot_be_modelled_is_named() {
    let refusal = |values| new(Kind::Gaussian, &table(2, values)).err().unwrap().to_string();
    assert!(refusal(vec![1.0, 2.0, 3.0, f64::INFINITY]).contains("step 2 of `c1` is infinite"));
    assert!(refusal(vec![NA, NA]).contains("every value is missing"));
    let model = new(Kind::Gaussian, &table(2, vec![1.0, 2.0, 3.0, 4.0])).unwrap();
    let narrow = Observations::Numbers(table(1, vec![1.0]));
    assert!(model.reader(&narrow).err().unwrap().to_string().contains("no channel `c1`"));
}
