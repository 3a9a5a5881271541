//! Improves a random start on a small alphabet, by a search over small second-order HMMs.
//!
//! With few symbols, very different sets of states explain the data almost equally well, and the way from
//! one to another is a merge or a split followed by a long relaxation. No single move of the sampler can
//! judge that. Here EM relaxes each candidate, and Schwarz's criterion compares them.

mod model;

use rand::seq::SliceRandom;

use crate::data::Series;
use crate::data::Word;
use crate::learn::vhmm::history::State;
use crate::stats::Random;
use model::Model;

/// A step of EM costs the cube of the states for each token, and the search takes some hundreds.
const MOST_STATES: usize = 12;
const MULTIPLICATIONS_IN_A_STEP: usize = 20_000_000;
const MOST_WORDS: usize = 200;
/// On less data the sampler mixes well enough alone.
const FEWEST_TOKENS: usize = 1000;
/// Longer sequences are cut, which bounds the memory.
const LONGEST_PIECE: usize = 500;
const SPLITS_OF_EACH_STATE: usize = 3;

/// Starts from `states` random ones, and ends with at most as many. None where the search does not apply.
pub fn search(series: &Series, words: &[Word], states: usize, random: &mut Random) -> Option<Vec<State>> {
    let vocabulary = words.iter().max()?.index() + 1;
    if !(2..=MOST_STATES).contains(&states) || vocabulary > MOST_WORDS || words.len() < FEWEST_TOKENS {
        return None;
    }
    let pieces: Vec<&[Word]> =
        series.sequences().flat_map(|steps| words[steps].chunks(LONGEST_PIECE)).collect();
    let mut sample = pieces.clone();
    sample.shuffle(random);
    let mut room = MULTIPLICATIONS_IN_A_STEP / states.max(10).pow(3);
    sample.retain(|piece| room.checked_sub(piece.len()).map(|left| room = left).is_some());

    let mut model = relax(Model::random(states, vocabulary, random), &sample, 30);
    let mut best = model.clone();
    // Down until one merge has done harm, then up until a split has not helped.
    while model.states > 1 && model.states >= best.states {
        let pairs = (0..model.states).flat_map(|second| (0..second).map(move |first| (first, second)));
        model = relax(
            race(pairs.map(|(first, second)| model.merged(first, second)).collect(), &sample, 1)?,
            &sample,
            10,
        );
        keep_better(&mut best, &model);
    }
    while model.states < states && model.states <= best.states {
        let splits =
            (0..model.states * SPLITS_OF_EACH_STATE).map(|index| model.split(index % model.states, random));
        model = relax(race(splits.collect(), &sample, 8)?, &sample, 40);
        keep_better(&mut best, &model);
    }
    Some(best.draw(&pieces, random).into_iter().map(State::new).collect())
}

fn keep_better(best: &mut Model, model: &Model) {
    if model.merit() > best.merit() {
        best.clone_from(model);
    }
}

fn relax(model: Model, sample: &[&[Word]], steps: usize) -> Model {
    (0..steps).fold(model, |model, _| model.improved(sample))
}

/// The best quarter goes on to a round that is three times as long.
fn race(mut runners: Vec<Model>, sample: &[&[Word]], mut steps: usize) -> Option<Model> {
    while runners.len() > 1 {
        runners = runners.into_iter().map(|model| relax(model, sample, steps)).collect();
        runners.sort_by(|first, second| second.merit().total_cmp(&first.merit()));
        runners.truncate(runners.len().div_ceil(4));
        steps *= 3;
    }
    runners.pop()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Words 0 and 1 are one state, which alternates with word 2.
    #[test]
    fn superfluous_states_are_merged_away() {
        let random = &mut Random::seed_from_u64(1);
        let words: Vec<Word> = (0..1200)
            .map(|step| Word::new(if step % 2 == 0 { random.random_range(0..2) } else { 2 }))
            .collect();
        let states = search(&Series::from_lengths([20; 60]), &words, 5, random).unwrap();
        assert_ne!(states[0], states[1]);
        assert!(states.chunks(2).all(|pair| pair == &states[..2]));
    }
}
