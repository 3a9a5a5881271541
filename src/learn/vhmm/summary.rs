//! The states of a labelling, described for whoever watches.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::emission::{Predictive, words};
use super::problem::VhmmProblem;
use super::sampler::Sampler;
use super::tally::Tally;
use crate::data::{Observations, Series};
use crate::learn::{ModelView, Portrait, StateSummary};
use crate::plot::Band;

pub fn view(problem: &VhmmProblem, sampler: &Sampler<dyn Predictive>, tally: &Tally) -> ModelView {
    let (labelling, names) = tally.labelling();
    let numbers = &labelling.states;
    let pairs = problem.design.series.sequences().flat_map(|steps| numbers[steps].windows(2));
    let successors = commonest_first(names.len(), pairs.map(|pair| (pair[0], pair[1])));
    let portraits = sampler.emission().portraits(sampler.sizes().len());
    let labels = Band::new(labelling.states);
    let states = (0..).zip(&names).zip(successors).map(|((number, &name), next)| {
        let steps = labels.places(number);
        let portrait = match sampler.names().iter().position(|&known| known == Some(name)) {
            Some(alive) => portraits[alive].clone(),
            None => portray(
                &problem.observations,
                &problem.design.series,
                steps,
                &portraits[sampler.states()[steps[0]].index()],
            ),
        };
        StateSummary { size: steps.len() as u32, portrait, next }
    });
    let channels = match &problem.observations {
        Observations::Words(_) => Vec::new(),
        Observations::Numbers(table) => table.channels.clone(),
    };
    ModelView::States { states: states.collect(), channels }
}

/// A state that has died since it was tallied has no model, only its steps.
/// Where they lack a channel, it looks like the `heir` that now holds them.
fn portray(observations: &Observations, series: &Series, steps: &[usize], heir: &Portrait) -> Portrait {
    match (observations, heir.clone()) {
        (Observations::Words(corpus), _) => {
            let mut counts = BTreeMap::new();
            for &step in steps {
                let sequence = series.sequence_of(step);
                let word = corpus.sequences()[sequence].words[step - series.sequence(sequence).start];
                *counts.entry(corpus.spelling(word)).or_default() += 1;
            }
            words::portraits(counts.into_iter().map(|(word, count)| (0, word, count)), 1).remove(0)
        }
        (Observations::Numbers(table), Portrait::Channels { mut means, mut deviations }) => {
            for channel in 0..means.len() {
                let values =
                    || steps.iter().map(|&step| table.row(step)[channel]).filter(|value| !value.is_nan());
                let count = values().count() as f64;
                let mean = values().sum::<f64>() / count;
                let deviation = (values().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
                if deviation.is_finite() {
                    (means[channel], deviations[channel]) = (mean, deviation);
                }
            }
            Portrait::Channels { means, deviations }
        }
        (_, heir) => heir,
    }
}

/// For each first member of a pair, its second members with their counts.
fn commonest_first(firsts: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Vec<Vec<(u32, u32)>> {
    let mut counts: FxHashMap<(u32, u32), u32> = FxHashMap::default();
    pairs.for_each(|pair| *counts.entry(pair).or_default() += 1);
    let mut lists = vec![Vec::new(); firsts];
    counts.into_iter().for_each(|((first, second), count)| lists[first as usize].push((second, count)));
    lists.iter_mut().for_each(|list| list.sort_unstable_by_key(|&(second, count)| (Reverse(count), second)));
    lists
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::{Corpus, Table};

    #[test]
    fn a_state_that_has_died_is_portrayed_by_its_own_steps() {
        let mut corpus = Corpus::default();
        corpus.push(1, "a b c b a b".split(' '));
        let heir = Portrait::Words(vec![("a".into(), 1.0)]);
        let own = Portrait::Words(vec![("b".into(), 0.75), ("c".into(), 0.25)]);
        assert_eq!(
            portray(&Observations::Words(corpus), &Series::from_lengths([6]), &[1, 2, 3, 5], &heir),
            own
        );

        let values = vec![1.0, f64::NAN, 50.0, 50.0, 5.0, f64::NAN];
        let table = Table { channels: vec!["x".into(), "y".into()], lengths: vec![3], values };
        let heir = Portrait::Channels { means: vec![9.0; 2], deviations: vec![7.0; 2] };
        let own = Portrait::Channels { means: vec![3.0, 9.0], deviations: vec![2.0, 7.0] };
        assert_eq!(portray(&Observations::Numbers(table), &Series::from_lengths([3]), &[0, 2], &heir), own);
    }
}
