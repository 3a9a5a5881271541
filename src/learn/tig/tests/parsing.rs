//! Parsing and generating.

use std::collections::BTreeMap;

use super::learning::generated;
use super::*;
use crate::learn::tig::forest::{Below, Edge, Forest};
use crate::learn::tig::fragments::Decomposition;
use crate::learn::tig::latent::{LatentGrammar, Sums};
use crate::learn::tig::learner::SavedTig;

const AMBIGUOUS: &str =
    "(T (X (X a) (X b))) (T (X (X (X a) (X b)) (X a))) (T (X (X b) (X (X a) (X b)))) (T (X a))";

#[test]
fn new_sentences_get_the_trees_that_made_them() {
    let problem = problem(&DEFAULT, &generated(100, 1));
    let saved = trained(&problem, 25).save().unwrap();
    for using in [Using::All, Using::Fragments, Using::Latent, Using::Base] {
        let parser = TigParser::new(problem.clone(), &[&saved, &saved], using).unwrap();
        for tree in trees(&generated(20, 2)) {
            let parsed = parser.parse(&words(&tree), 1);
            assert_eq!((&parsed.parses[0].0, parsed.warning), (&tree, None));
        }
    }
}

#[test]
fn spelling_tells_the_tag_of_an_unknown_word() {
    let pairs = ('a'..='z').map(|it| format!("(S (N {it}{it}ness) (X x)) (S (R {it}{it}ly) (X x))"));
    let parser = parser(&problem(&DEFAULT, &pairs.collect::<String>()), 3, Using::All);
    assert_eq!(parser.parse(&["oddly", "x"], 1).parses[0].0.to_string(), "(S (R oddly) (X x))");
    assert_eq!(parser.parse(&["oddness", "x"], 1).parses[0].0.to_string(), "(S (N oddness) (X x))");
}

#[test]
fn every_sentence_gets_a_tree_with_its_words() {
    let long = "Ann saw the owl , ".repeat(80);
    for settings in [PAPER, DEFAULT] {
        let parser = parser(&problem(&settings, &generated(50, 1)), 3, Using::All);
        for sentence in [",", "the the the the the the the the the the", "f(x) 犬", long.trim()] {
            let sentence: Vec<&str> = sentence.split(' ').collect();
            let parsed = parser.parse(&sentence, 1);
            assert_eq!(words(&parsed.parses[0].0), sentence);
            assert!(parsed.parses[0].0.to_string().starts_with("(TOP ("));
            assert!(parsed.warning.is_some() || (2..150).contains(&sentence.len()));
        }
    }
}

#[test]
fn a_sentence_has_the_probability_of_all_its_trees() {
    let parser = parser(&problem(&PAPER, AMBIGUOUS), 10, Using::All);
    let sentence = ["a", "b", "a", "b"];
    let parses = parser.parse(&sentence, 100).parses;
    assert_eq!(parses.len(), 5);
    let total: f64 = parses.iter().map(|(_, log_probability)| log_probability.unwrap().exp()).sum();
    assert!((total.ln() - parser.log_probability(&sentence).unwrap()).abs() < 1e-9);
    assert_eq!(words(&parser.derive(&sentence).unwrap().tree), sentence);
}

#[test]
fn sentences_are_generated_as_often_as_they_are_probable() {
    const DRAWS: usize = 40_000;
    let (parser, random) = (parser(&problem(&PAPER, AMBIGUOUS), 10, Using::All), &mut random(1));
    let mut counts = BTreeMap::<String, f64>::new();
    for tree in (0..DRAWS).filter_map(|_| parser.generate(3, random)) {
        *counts.entry(words(&tree).join(" ")).or_default() += 1.0;
    }
    for sentence in ["a", "b", "a b", "b a", "a b a", "b a b", "a a b"] {
        let expected =
            parser.log_probability(&sentence.split(' ').collect::<Vec<_>>()).unwrap().exp() * DRAWS as f64;
        assert!(
            (counts[sentence] - expected).abs() < 4.0 * expected.sqrt(),
            "{sentence}: {expected} {counts:?}"
        );
    }
}

/// Both trees of `a b a` in one forest, with the first of its two top edges for the tree that leans left.
fn both_trees(problem: &TigProblem) -> Forest {
    let (left, mut forest) = (&problem.trees[1], Forest::default());
    let (symbol, rule) = (left.items[0].symbol, left.edges[2].rule);
    let [a, b, c] = [0, 1, 3].map(|leaf| forest.add(symbol, [left.edges[leaf]]));
    let edge = |left, right| Edge { rule, below: Below::Two(left, right) };
    let [ab, bc] = [edge(a, b), edge(b, c)].map(|edge| forest.add(symbol, [edge]));
    let all = forest.add(symbol, [edge(ab, c), edge(a, bc)]);
    forest.add(problem.base.pcfg.start, [Edge { below: Below::One(all), ..left.edges[5] }]);
    forest
}

#[test]
fn posteriors_in_a_forest_are_the_shares_of_its_trees() {
    let problem = problem(&TigSettings { latent_grammars: 1, ..PAPER }, AMBIGUOUS);
    let saved = SavedTig::read(&trained(&problem, 40).save().unwrap(), &problem).unwrap();
    let forest = both_trees(&problem);
    let alone =
        [5, 6].map(|top| forest.pruned(&(0..8).map(|it| f64::from(it == top)).collect::<Vec<_>>(), 0.5));
    let share = |[left, right]: [f64; 2]| 1.0 / (1.0 + (right - left).exp());

    let chain =
        crate::learn::tig::fragments::Chain::restore(&problem, saved.samples().next().unwrap()).unwrap();
    let (mut sums, annotated) =
        (Decomposition::default(), |it| problem.annotated.forest(&problem.base, it).0);
    let expected = share(alone.each_ref().map(|tree| sums.sum(&problem.annotated, &chain, &annotated(tree))));
    sums.sum(&problem.annotated, &chain, &annotated(&forest));
    let posteriors = sums.posteriors(&forest);
    assert!(
        [3, 5].iter().all(|&edge| (posteriors[edge] - expected).abs() < 1e-12),
        "{expected} {posteriors:?}"
    );

    let (grammar, mut sums) =
        (LatentGrammar::restore(&problem, &saved.latent.finished[0]).unwrap(), Sums::default());
    let expected = share(alone.each_ref().map(|tree| grammar.enumerated(&problem, tree).ln()));
    let posteriors = sums.posteriors(&problem, &grammar, &forest).unwrap();
    assert!(
        [3, 5].iter().all(|&edge| (posteriors[edge] - expected).abs() < 1e-5),
        "{expected} {posteriors:?}"
    );
}

#[test]
fn latent_subsymbols_learn_what_the_labels_hide() {
    // The label over the last word depends on the first word, which no rule of the treebank can see.
    let text = "(S (A a) (B (P x))) (S (A b) (B (Q x)))".repeat(30);
    let parser = parser(&problem(&DEFAULT, &text), 45, Using::Latent);
    for tree in &trees(&text)[..2] {
        assert_eq!(&parser.parse(&words(tree), 1).parses[0].0, tree);
    }
}
