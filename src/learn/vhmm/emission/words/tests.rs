use std::collections::BTreeMap;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::*;
use crate::data::Series;
use crate::learn::vhmm::emission::Observation;
use crate::learn::vhmm::history::State;
use crate::learn::vhmm::letters::{Letters, Question, STOP, kind, spell, written};
use crate::learn::vhmm::sampler::{Design, Sampler, WordTypes};
use crate::learn::vhmm::transitions::{OrderPrior, Transitions};
use crate::stats::Random;

const KINDS: [Kind; 2] = [Kind::Dirichlet, Kind::Spelling];
const MIXED: &str = "the cat the Cats walked 猫 が 歩いた E17 the talked , cat 3.5 the a a E5 E17 the";

fn corpus(text: &str) -> Corpus {
    let mut corpus = Corpus::default();
    corpus.push(1, text.split(' '));
    corpus
}

/// With the steps dealt to three states in turn.
fn trained(kind: Kind, text: &str, random: &mut Random) -> (Box<dyn Predictive>, Vec<State>) {
    let mut model = new(kind, &corpus(text), None);
    let states: Vec<State> = (0..text.split(' ').count()).map(|step| State::new(step % 3)).collect();
    states.iter().enumerate().for_each(|(step, &state)| _ = model.add(step, state, random));
    model.commit();
    (model, states)
}

/// For each word, in three states and one that is empty.
fn read(model: &dyn Predictive, text: &str) -> Vec<[f64; 4]> {
    let data = Observations::Words(corpus(text));
    let (reader, mut rows) = (model.reader(&data).unwrap(), vec![[0.0; 4]; text.split(' ').count()]);
    rows.iter_mut().enumerate().for_each(|(step, row)| reader(step, row));
    rows
}

#[test]
fn the_answers_to_each_question_sum_to_one() {
    let letters = Letters::new(MIXED.split(' '));
    let sum = |question, answers: &mut dyn Iterator<Item = u32>| {
        let sum: f64 = answers.map(|answer| letters.probability(question, answer)).sum();
        assert!((sum - 1.0).abs() < 1e-9, "{question:?} {sum}");
    };
    let of_kind = |wanted| ('\0'..=char::MAX).filter(move |&letter| kind(letter) == wanted).map(u32::from);
    sum(Question::FirstKind, &mut (0..7));
    sum(Question::LastKind(kind('a')), &mut (0..7).chain([STOP]));
    sum(Question::First(kind('a')), &mut of_kind(kind('a')));
    sum(Question::Last(kind('ア')), &mut of_kind(kind('ア')));
    sum(Question::Before('t'.into()), &mut ('\0'..=char::MAX).map(u32::from).chain([STOP]));
}

#[test]
fn answers_spell_their_word() {
    for word in MIXED.split(' ') {
        assert_eq!(written(&spell(word).iter().map(|asked| asked.1).collect::<Vec<_>>()), word);
    }
}

/// Draws sum to 1 by construction, so probabilities that match them do too.
#[test]
fn words_are_drawn_as_often_as_they_are_predicted() {
    const DRAWS: f64 = 20_000.0;
    let random = &mut Random::seed_from_u64(1);
    for (kind, state) in KINDS.into_iter().flat_map(|kind| [(kind, 0), (kind, 3)]) {
        let model = trained(kind, "a ab b aab ba bb aaab b Ab abab a aa", random).0;
        let mut drawn: BTreeMap<String, f64> = BTreeMap::new();
        for _ in 0..DRAWS as usize {
            let Observation::Word(word) = model.draw(State::new(state), random) else { panic!("not a word") };
            *drawn.entry(word).or_default() += 1.0;
        }
        let words = "a b A ab ba bb aa Ab Aa bab aab abb aaab abab baab aaaab";
        for (word, row) in words.split(' ').zip(read(&*model, words)) {
            let (found, expected) = (drawn.get(word).unwrap_or(&0.0), row[state].exp() * DRAWS);
            assert!(
                (found - expected).abs() < 4.0 * expected.sqrt() + 2.0,
                "{kind:?} {word} {found} {expected}"
            );
        }
    }
}

#[test]
fn new_words_are_possible_and_go_where_their_like_are() {
    let random = &mut Random::seed_from_u64(1);
    let text = "walked Oslo 12 talked Lima 340 jumped Rome 7 asked Bern 95";
    let long = "xyz".repeat(1000);
    for kind in KINDS {
        let rows = read(&*trained(kind, text, random).0, &format!("кошка 🐈 {long}"));
        assert!(rows.as_flattened().iter().all(|&value| value.is_finite() && value < 0.0));
    }
    for (state, row) in read(&*trained(Kind::Spelling, text, random).0, "kicked Riga 51").iter().enumerate() {
        assert!((0..3).all(|other| other == state || row[other] < row[state]), "{row:?}");
    }
}

#[test]
fn edits_agree_with_the_joint_probability_and_survive_saving() {
    let random = &mut Random::seed_from_u64(1);
    let text = format!("{MIXED} {0} {0}", "pack my box with five dozen jugs".replace(' ', "").repeat(30));
    for kind in KINDS {
        let (mut model, mut states) = trained(kind, &text, random);
        for _ in 0..60 {
            let (step, to) = (random.random_range(0..states.len()), State::new(random.random_range(0..4)));
            let (joint, saved) = (model.log_probability(), model.save().unwrap());
            model.remove(step, states[step], random);
            let mut weights = [0.0; 5];
            model.weights(step, &mut weights);
            let exact = [0, 1, 2, 3, 4].map(|state| model.log_predictive(step, State::new(state)));
            let best = (0..5).max_by(|&one, &other| exact[one].total_cmp(&exact[other])).unwrap();
            assert!(
                (0..5)
                    .all(|state| (weights[state] / weights[best] - (exact[state] - exact[best]).exp()).abs()
                        < 1e-9)
            );
            assert_eq!(model.add(step, to, random), exact[to.index()]);
            if random.random_bool(0.5) {
                model.roll_back();
                assert_eq!((model.log_probability(), model.save().unwrap()), (joint, saved));
            } else {
                model.commit();
                states[step] = to;
            }
            let mut copy = new(kind, &corpus(&text), None);
            copy.restore(&states, &model.save().unwrap()).unwrap();
            copy.finish_sweep(&states, true, &mut random.clone());
            model.finish_sweep(&states, true, random);
            assert_eq!(copy.save().unwrap(), model.save().unwrap());
            assert_eq!(copy.log_probability(), model.log_probability());
        }
        // No word is repeated, so the seating is certain and the joint is the product of the predictions.
        let mut model = new(kind, &corpus("walked talked a Oslo asked 猫"), None);
        let product: f64 = (0..6).map(|step| model.add(step, State::new(step / 5), random)).sum();
        assert!((product - model.log_probability()).abs() < 1e-9);
    }
}

#[test]
fn a_seating_of_other_words_is_refused() {
    let (model, states) = trained(Kind::Spelling, "a b c d", &mut Random::seed_from_u64(1));
    assert!(
        new(Kind::Spelling, &corpus("a b c"), None).restore(&states[..3], &model.save().unwrap()).is_err()
    );
}

/// The probability that one state gives the words, summed over all seatings, at the first hyperparameters.
fn enumerated(words: &[&str], tables: &[(&str, f64)], letters: &Letters) -> f64 {
    let Some((&word, later)) = words.split_first() else { return 1.0 };
    let mut base = 1.0;
    for (level, &(question, answer)) in spell(word).iter().enumerate() {
        let alike = |upto: usize| {
            let matters = |earlier: &usize| *earlier != 1 || level == 1;
            let agrees =
                |other| (0..upto).filter(matters).all(|at| spell(other).get(at) == spell(word).get(at));
            tables.iter().filter(|table| level < 6 && agrees(table.0)).count() as f64
        };
        base *= (alike(level + 1) + 10.0 * letters.probability(question, answer)) / (alike(level) + 10.0);
    }
    let opened = [tables, &[(word, 1.0)]].concat();
    let mut total = (1.0 + 0.5 * tables.len() as f64) * base * enumerated(later, &opened, letters);
    for table in (0..tables.len()).filter(|&table| tables[table].0 == word) {
        let mut joined = tables.to_vec();
        joined[table].1 += 1.0;
        total += (tables[table].1 - 0.5) * enumerated(later, &joined, letters);
    }
    total / (1.0 + tables.iter().map(|table| table.1).sum::<f64>())
}

/// At order 0 the prior over partitions is the Chinese restaurant's.
#[test]
fn the_sampler_finds_the_exact_posterior_of_spelling() {
    const SWEEPS: usize = 20_000;
    let text = "a ab a bab a";
    let (corpus, words): (_, Vec<_>) = (corpus(text), text.split(' ').collect());
    let letters = Letters::new(corpus.vocabulary());
    let pairs = || (0..5).flat_map(|one| (0..one).map(move |other| (one, other)));
    let (mut exact, mut total) = ([0.0; 10], 0.0);
    for code in 0..5_usize.pow(5) {
        let states = [0, 1, 2, 3, 4].map(|step| code / 5_usize.pow(step) % 5);
        if (0..5).all(|step| states[step] == 0 || states[..step].contains(&(states[step] - 1))) {
            let of_state = |state| {
                let held: Vec<_> =
                    (0..5).filter(|&step| states[step] == state).map(|step| words[step]).collect();
                (1..held.len()).product::<usize>() as f64 * enumerated(&held, &[], &letters)
            };
            let weight: f64 = (0..5).map(of_state).product();
            total += weight;
            exact
                .iter_mut()
                .zip(pairs())
                .filter(|(_, (a, b))| states[*a] == states[*b])
                .for_each(|(sum, _)| *sum += weight);
        }
    }
    let design = Design {
        series: Series::from_lengths([2, 3]),
        word_types: Some(WordTypes::new(&corpus.sequences()[0].words)),
        most_states: 99,
        lambda: 1.0,
        resamples_hyperparameters: false,
    };
    let transitions = Transitions::new(OrderPrior { lowest: 0, highest: 0, stop: 1.0, go_on: 1.0 }, 1.0, 1.0);
    let (model, random) = (new(Kind::Spelling, &corpus, None), Random::seed_from_u64(1));
    let mut sampler = Sampler::new(Arc::new(design), transitions, model, vec![State::new(0); 5], random);
    let mut found = [0.0; 10];
    for _ in 0..SWEEPS {
        sampler.sweep();
        let states = sampler.states();
        found.iter_mut().zip(pairs()).for_each(|(sum, (a, b))| *sum += f64::from(states[a] == states[b]));
    }
    let (found, exact) = (found.map(|sum| sum / SWEEPS as f64), exact.map(|sum| sum / total));
    assert!(
        found.iter().zip(exact).all(|(found, exact)| (found - exact).abs() < 0.02),
        "{found:.3?} {exact:.3?}"
    );
}
