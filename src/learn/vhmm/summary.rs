//! The states of a labelling, described for whoever watches.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::emission::Predictive;
use super::problem::VhmmProblem;
use super::sampler::Sampler;
use super::tally::Tally;
use crate::data::Observations;
use crate::learn::{ModelView, StateSummary};

pub fn view(problem: &VhmmProblem, sampler: &Sampler<dyn Predictive>, tally: &Tally) -> ModelView {
    let (labelling, names) = tally.labelling();
    let numbers = &labelling.states;
    let pairs = problem.design.series.sequences().flat_map(|steps| numbers[steps].windows(2));
    let successors = commonest_first(names.len(), pairs.map(|pair| (pair[0], pair[1])));
    let holders = sampler.states().iter().map(|state| state.index() as u32);
    let holders = commonest_first(names.len(), numbers.iter().copied().zip(holders));
    let portraits = sampler.emission().portraits(sampler.sizes().len());
    let states = names.iter().zip(successors).zip(holders).map(|((&name, next), holders)| {
        // A state that has since died is shown as the one that took most of its steps.
        let alive = sampler.names().iter().position(|&known| known == Some(name));
        let portrait = portraits[alive.unwrap_or(holders[0].0 as usize)].clone();
        StateSummary { size: holders.iter().map(|&(_, count)| count).sum(), portrait, next }
    });
    let channels = match &problem.observations {
        Observations::Words(_) => Vec::new(),
        Observations::Numbers(table) => table.channels.clone(),
    };
    ModelView::States { states: states.collect(), channels }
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
