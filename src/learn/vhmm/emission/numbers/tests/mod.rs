mod awkward;
mod exact;
mod joint;

use std::sync::Arc;

use rand::SeedableRng;

use super::{Family, Gaussian, Prior, Units};
use crate::data::Series;
use crate::data::Table;
use crate::learn::vhmm::emission::Emission;
use crate::learn::vhmm::history::State;
use crate::learn::vhmm::sampler::{Design, Sampler};
use crate::learn::vhmm::transitions::{OrderPrior, Transitions};
use crate::stats::Random;

const NA: f64 = f64::NAN;
const WIDTH: usize = 3;
const PRIOR: Prior = Prior { variance: 0.3, variance_weight: 2.5, mean_weight: 0.4 };

fn table(width: usize, values: Vec<f64>) -> Table {
    let channels = (0..width).map(|channel| format!("c{channel}")).collect();
    Table { channels, lengths: vec![values.len() / width], values }
}

/// A model whose units change nothing.
fn model<F: Family>(rows: &[f64]) -> Gaussian<F> {
    Gaussian::new(Units::of(&table(WIDTH, [[-1.0; WIDTH], [1.0; WIDTH]].concat())), rows.to_vec(), PRIOR)
}

/// Every step has the same order, and both concentrations stay 1.
fn sampler<E: Emission + ?Sized>(
    emission: Box<E>,
    lengths: &[usize],
    states: Vec<State>,
    order: usize,
) -> Sampler<E> {
    let design = Design {
        series: Series::from_lengths(lengths.iter().copied()),
        word_types: None,
        most_states: 100,
        lambda: 1.0,
        resamples_hyperparameters: false,
    };
    let orders = OrderPrior { lowest: order, highest: order, stop: 1.0, go_on: 1.0 };
    Sampler::new(
        Arc::new(design),
        Transitions::new(orders, 1.0, 1.0),
        emission,
        states,
        Random::seed_from_u64(1),
    )
}
