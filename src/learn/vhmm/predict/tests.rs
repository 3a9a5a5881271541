//! Against enumeration over all sequences of states.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};

use super::*;
use crate::data::Corpus;
use crate::learn::vhmm::emission::words;
use crate::learn::vhmm::history::{History, State};
use crate::learn::vhmm::transitions::{ByOrder, OrderPrior};

const WORDS: [&str; 3] = ["a", "b", "c"];
/// Place 1 is free, and state 4 stands for the unused ones.
const STATES: [usize; 4] = [0, 2, 3, 4];
const ORDERS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 2), (0, 3), (0, 5)];
/// Far harsher than any in use.
const HARSH: Pruning = Pruning { faint: 0.05, negligible: 0.0 };

struct Model {
    transitions: Transitions,
    emission: Box<dyn Predictive>,
    sizes: Vec<u32>,
}

fn corpus<'a>(lines: impl IntoIterator<Item = impl AsRef<[&'a str]>>) -> Corpus {
    let mut corpus = Corpus::default();
    lines.into_iter().for_each(|line| corpus.push(1, line.as_ref()));
    corpus
}

fn text<'a>(lines: impl IntoIterator<Item = impl AsRef<[&'a str]>>) -> Observations {
    Observations::Words(corpus(lines))
}

fn all_rows<T: Copy>(items: &[T], length: usize) -> Vec<Vec<T>> {
    let extend = |row: &Vec<T>| items.iter().map(|&item| [row, &[item][..]].concat()).collect::<Vec<_>>();
    (0..length).fold(vec![Vec::new()], |rows, _| rows.iter().flat_map(extend).collect())
}

fn random_words(length: usize, seed: u64) -> Vec<&'static str> {
    let mut random = Random::seed_from_u64(seed);
    (0..length).map(|_| WORDS[random.random_range(0..3)]).collect()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

impl Model {
    /// So few steps that many contexts are missing, among them the beginnings of some that exist.
    fn new((lowest, highest): (usize, usize)) -> Self {
        let random = &mut Random::seed_from_u64(highest as u64);
        let words = random_words(24, 1);
        let mut model = Self {
            transitions: Transitions::new(OrderPrior { lowest, highest, stop: 1.0, go_on: 2.0 }, 1.5, 0.4),
            emission: words::new(words::Kind::Dirichlet, &corpus([&words]), Some(0.7)),
            sizes: vec![0; 4],
        };
        let mut history = History::START;
        for (step, word) in words.iter().enumerate() {
            let usual = WORDS.iter().position(|known| known == word).unwrap();
            let state = State::new(STATES[(usual + usize::from(random.random_bool(0.3))) % 3]);
            model.transitions.add(history, state, Some(random.random_range(lowest..=highest)), random);
            model.emission.add(step, state, random);
            model.sizes[state.index()] += 1;
            history = if step % 8 == 7 { History::START } else { history.then(state) };
        }
        model
    }

    fn predictor(&self, pruning: Pruning) -> Predictor<'_> {
        Predictor { pruning, ..Predictor::new(&self.transitions, &*self.emission, &self.sizes) }
    }

    /// For each step and state, the probability of the words with that state and each order.
    fn enumerate(&self, words: &[&str]) -> Vec<[ByOrder; 5]> {
        let data = text([words]);
        let reader = self.emission.reader(&data).unwrap();
        let mut joint = vec![[ByOrder::default(); 5]; words.len()];
        for path in all_rows(&STATES.map(State::new), words.len()) {
            let (mut history, mut probability, mut orders) = (History::START, 1.0, Vec::new());
            for (step, &state) in path.iter().enumerate() {
                let mut logs = [0.0; 5];
                reader(step, &mut logs);
                let transition = self.transitions.probability(history, state);
                probability *= transition * logs[state.index()].exp();
                orders.push(self.transitions.by_order(history, state).map(|joint| joint / transition));
                history = history.then(state);
            }
            for ((joint, state), shares) in joint.iter_mut().zip(path).zip(orders) {
                joint[state.index()]
                    .iter_mut()
                    .zip(shares)
                    .for_each(|(sum, share)| *sum += probability * share);
            }
        }
        joint
    }

    fn probability(&self, words: &[&str]) -> f64 {
        self.enumerate(words)[0].as_flattened().iter().sum()
    }
}

#[track_caller]
fn assert_is_best(label: Label, joint: &[ByOrder; 5]) {
    let by_state = joint.map(|orders| orders.iter().sum::<f64>());
    let (total, orders): (f64, _) = (by_state.iter().sum(), joint[label.state.index()]);
    let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max) / total;
    assert_near(by_state[label.state.index()] / total, largest(&by_state), 1e-12);
    assert_near(label.confidence.into(), largest(&by_state), 1e-6);
    assert_near(orders[usize::from(label.order)] / total, largest(&orders), 1e-5);
}

#[test]
fn probabilities_and_labels_are_those_of_enumeration() {
    for (orders, seed) in ORDERS.into_iter().zip(0..) {
        let (model, words) = (Model::new(orders), random_words(6, seed));
        let predictor = Predictor::new(&model.transitions, &*model.emission, &model.sizes);
        let data = text([&words[..], &words[..1]]);
        let scores = predictor.log_probabilities(&data).unwrap();
        assert_near(scores[0], model.probability(&words).ln(), 1e-11);
        assert_near(scores[1], model.probability(&words[..1]).ln(), 1e-11);

        let predictions = &predictor.log_predictions(&data).unwrap()[0];
        let smoothed = &predictor.labels(&data, Evidence::Whole).unwrap()[0];
        let filtered = &predictor.labels(&data, Evidence::Past).unwrap()[0];
        for (step, joint) in model.enumerate(&words).iter().enumerate() {
            assert_is_best(smoothed[step], joint);
            assert_is_best(filtered[step], &model.enumerate(&words[..=step])[step]);
            assert_near(predictions[..=step].iter().sum(), model.probability(&words[..=step]).ln(), 1e-11);
        }
    }
}

#[test]
fn predictions_sum_to_one_however_much_is_forgotten() {
    const WITH_NEW: [&str; 4] = ["a", "b", "c", "new"];
    let rows = all_rows(&WITH_NEW, 4);
    let (data, single) = (text(&rows), text([WITH_NEW]));
    for model in ORDERS.map(Model::new) {
        // All states spell unseen words alike, so one such word, scaled up, stands for all of them.
        let reader = model.emission.reader(&single).unwrap();
        let [a, b, c, new] = [0, 1, 2, 3].map(|step| {
            let mut logs = [0.0; 5];
            reader(step, &mut logs);
            logs[0].exp()
        });
        let scale = |row: &Vec<&str>| {
            ((1.0 - a - b - c) / new).powi(row.iter().filter(|&&word| word == "new").count() as i32)
        };
        for pruning in [Pruning::NONE, Pruning::USUAL, HARSH] {
            let scores = model.predictor(pruning).log_probabilities(&data).unwrap();
            assert_near(
                scores.iter().zip(&rows).map(|(score, row)| score.exp() * scale(row)).sum(),
                1.0,
                1e-9,
            );
        }
    }
}

#[test]
fn the_usual_pruning_is_close_to_exact() {
    let (model, data) = (Model::new((0, 5)), text([random_words(1000, 2)]));
    let score = |pruning| model.predictor(pruning).log_probabilities(&data).unwrap()[0] / 1000.0;
    assert_near(score(Pruning::USUAL), score(Pruning::NONE), 1e-3);
}

#[test]
fn filtered_labels_ignore_the_future_and_smoothed_ones_do_not() {
    let model = Model::new((0, 3));
    let past = random_words(20, 3);
    let data = text([4, 5].map(|seed| [past.clone(), random_words(10, seed)].concat()));
    for predictor in [Pruning::NONE, HARSH].map(|pruning| model.predictor(pruning)) {
        let alone = &predictor.labels(&text([&past]), Evidence::Past).unwrap()[0];
        assert!(predictor.labels(&data, Evidence::Past).unwrap().iter().all(|all| all[..20] == *alone));
        let smoothed = predictor.labels(&data, Evidence::Whole).unwrap();
        assert_ne!(smoothed[0][..20], smoothed[1][..20]);
    }
}

#[test]
fn smoothing_keeps_all_mass_and_does_not_depend_on_the_block() {
    let (model, data) = (Model::new((0, 3)), text([random_words(2000, 6)]));
    let (automaton, reader) = (model.predictor(HARSH).automaton, model.emission.reader(&data).unwrap());
    for pruning in [Pruning::NONE, HARSH] {
        let smoothed =
            |block| labels::smoothed(&mut Filter::new(&automaton, &*reader, pruning), 0..2000, block);
        let whole = smoothed(2000);
        assert!(whole.iter().all(|label| (0.25..1.0).contains(&label.confidence)));
        assert_eq!(smoothed(1), whole);
        assert_eq!(smoothed(7), whole);
    }
}

#[test]
fn an_unknown_word_is_unlikely_but_possible() {
    let model = Model::new((0, 2));
    let scores = model.predictor(Pruning::USUAL).log_probabilities(&text([["a", "b"], ["a", "z"]])).unwrap();
    assert!(scores[1].is_finite() && scores[1] < scores[0], "{scores:?}");
}

#[test]
fn sequences_are_generated_as_often_as_the_model_says() {
    const DRAWS: u32 = 20_000;
    let model = Model::new((0, 3));
    let (predictor, random) = (model.predictor(Pruning::NONE), &mut Random::seed_from_u64(7));
    let mut counts: BTreeMap<String, f64> = BTreeMap::new();
    for _ in 0..DRAWS {
        let words = predictor.generate(random).take(3).map(|observation| match observation {
            Observation::Word(word) => word,
            Observation::Numbers(_) => unreachable!(),
        });
        *counts.entry(words.collect()).or_default() += 1.0;
    }
    for words in all_rows(&WORDS, 3) {
        let expected = model.probability(&words) * f64::from(DRAWS);
        assert_near(counts[&words.concat()], expected, 4.0 * expected.sqrt());
    }
}
