use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::*;
use crate::stats::ln_gamma;

fn corpus(text: &str) -> Corpus {
    let mut corpus = Corpus::default();
    text.lines().for_each(|line| corpus.push(1, line.split_whitespace()));
    corpus
}

#[test]
fn the_weights_of_classes_follow_the_formula() {
    let corpus = corpus("a b b c a d\nb a a a c\nd\nc d b e");
    let types = Types::new(&corpus);
    let formula = |classes: &[usize]| {
        let (mut pairs, mut sizes) = ([[0.0; 4]; 4], [0.0; 4]);
        for sequence in corpus.sequences() {
            let inner = sequence.words.iter().map(|word| classes[word.index()]);
            for pair in [3].into_iter().chain(inner).chain([3]).collect::<Vec<_>>().windows(2) {
                pairs[pair[0]][pair[1]] += 1.0;
                sizes[pair[0]] += 1.0;
            }
        }
        pairs.as_flattened().iter().map(|count| ln_gamma(count + 1.0)).sum::<f64>()
            - sizes.iter().map(|size| ln_gamma(size + 3.0) + ln_gamma(size + 1.0)).sum::<f64>()
    };
    let mut classes = vec![0, 1, 0, 2, 1];
    let mut bigrams = Bigrams::new(&types, classes.clone(), 3);
    for word in 0..5 {
        let mut weights = [0.0; 3];
        bigrams.take_out(word);
        bigrams.add_log_weights(word, &mut weights);
        let gaps = [0, 1, 2].map(|class| {
            classes[word] = class;
            formula(&classes) - weights[class]
        });
        assert!(gaps.iter().all(|gap| (gap - gaps[0]).abs() < 1e-9), "{gaps:?}");
        classes[word] = word % 2;
        bigrams.put_back(word, word % 2);
    }
}

#[test]
fn the_classes_of_a_small_language_are_found() {
    let parts: [&[&str]; 4] = [
        &["the", "a"],
        &["cats", "dogs", "owls", "bees", "hens", "rats"],
        &["walked", "jumped", "called", "hunted", "waited"],
        &[".", "!"],
    ];
    let (random, mut corpus) = (&mut Random::seed_from_u64(1), Corpus::default());
    (0..200).for_each(|line| corpus.push(line, parts.map(|words| words.choose(random).unwrap())));
    let states = word_classes(&corpus, 4, &mut random.clone());
    let found: BTreeMap<_, _> = states.iter().zip(0..4).collect();
    assert!(found.len() == 4 && states.chunks(4).all(|sentence| sentence == &states[..4]), "{states:?}");
    assert_eq!(word_classes(&corpus, 4, random), states);
}

#[test]
fn capitals_are_dropped_only_where_they_are_an_accident() {
    let types = Types::new(&corpus("The bill of THE day\nBill saw the Bill and the Bill"));
    let spelled: Vec<&str> = types.of_step.iter().map(|&word| types.spellings[word].as_str()).collect();
    assert_eq!(spelled.join(" "), "the bill of the day Bill saw the Bill and the Bill");
}

#[test]
fn any_corpus_gets_states_in_range() {
    for text in ["", "a", "a a a", "a\nb\n\nc", "a b c d e f g h i j k l m n o p"] {
        for classes in [1, 2, 10, 300] {
            let states = word_classes(&corpus(text), classes, &mut Random::seed_from_u64(1));
            assert_eq!(states.len(), text.split_whitespace().count());
            assert!(states.iter().all(|state| state.index() < classes));
        }
    }
}
