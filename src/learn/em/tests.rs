use rand::SeedableRng;

use super::*;
use crate::data::Corpus;
use crate::grammar::read_pcfg;
use crate::infer::EngineChoice;
use crate::memory::Bytes;

fn problem(grammar: &str, text: &str, jitter: Option<f64>) -> Arc<EmProblem> {
    let grammar = read_pcfg(grammar, None).value.unwrap();
    let mut corpus = Corpus::default();
    text.lines().zip(1..).for_each(|(line, number)| corpus.push(number, line.split_whitespace()));
    let settings = EmSettings { jitter, ..EmSettings::default() };
    EmProblem::new(grammar, &corpus, None, EngineChoice::Auto, Bytes::UNLIMITED, &settings, 1).unwrap()
}

fn chain(problem: &Arc<EmProblem>) -> Em {
    Em::new(problem.clone(), 0, Random::seed_from_u64(5))
}

#[test]
fn a_chain_restored_at_every_iteration_equals_an_unbroken_one() {
    let grammar = "S -> A | 'a' | A S\nA -> 'a' | 'b'";
    let problem = problem(grammar, "a\nb a\na a b\na", Some(1.0));
    let (mut unbroken, mut saved) = (chain(&problem), chain(&problem).save().unwrap());
    let converged = (0..1000).any(|_| {
        let mut restored = chain(&problem);
        restored.restore(&saved).unwrap();
        let step = unbroken.iterate().unwrap();
        assert_eq!(restored.iterate().unwrap(), step);
        assert_eq!(restored.view(), unbroken.view());
        saved = restored.save().unwrap();
        step.converged
    });
    assert!(converged);
}

#[test]
fn the_checkpoint_of_another_grammar_is_refused() {
    let saved = chain(&problem("S -> 'a' | 'b'", "a", None)).save().unwrap();
    let mut other = chain(&problem("S -> 'a'", "a", None));
    assert!(other.restore(&saved).is_err());
    assert!(other.restore(b"noise").is_err());
}

#[test]
fn the_view_lists_the_largest_moves_first() {
    let mut em = chain(&problem("S -> 'a' [0.1] | 'b' [0.6] | C [0.3]\nC -> 'c'", "a", None));
    em.iterate().unwrap();
    let ModelView::Rules { moved, unused } = em.view() else { panic!("EM shows rules") };
    let moves: Vec<_> = moved.iter().map(|change| (change.rule.as_str(), change.now)).collect();
    assert_eq!(moves, [("S -> 'a'", 1.0), ("S -> 'b'", 0.0), ("S -> C", 0.0)]);
    assert_eq!(unused, ["C"]);
}

/// The warning is checked against what EM then does: A and B stay alike exactly when it is given.
#[test]
fn the_symmetry_warning_foretells_which_nonterminals_stay_alike() {
    let classes = "A -> 'x' | 'y'\nB -> 'x' | 'y'\nC -> 'x' | 'y'";
    let cases = [
        ("S -> A B C | B A C", true),
        ("S -> P C | Q C\nP -> A A\nQ -> B B", true),
        ("S -> A T | B U\nT -> A T | B U | 'y'\nU -> A T | B U | 'y'", true),
        // Only a rule that the corpus cannot use tells them apart.
        ("S -> A A C | B B C | A 'z'", true),
        ("S -> A B C", false),
        ("S -> A B C [0.6] | B A C [0.4]", false),
        ("S -> P Q C\nP -> A\nQ -> B", false),
    ];
    for (phrases, symmetric) in cases {
        let problem = problem(&format!("{phrases}\n{classes}"), "x x y\nx y y\nx y y\ny y y\nx x x", None);
        let warned = problem.notices().iter().any(|notice| notice.to_string().contains("A and B have"));
        assert_eq!(warned, symmetric, "{phrases}");

        let mut em = chain(&problem);
        (0..5).for_each(|_| drop(em.iterate().unwrap()));
        let learned = em.learned();
        let first_rule =
            |name| learned.probability(learned.rules_of(learned.find_nonterminal(name).unwrap())[0]);
        assert_eq!((first_rule("A") - first_rule("B")).abs() < 1e-9, symmetric, "{phrases}");
    }
}

#[test]
fn twins_with_nothing_to_learn_get_no_warning() {
    assert_eq!(problem("S -> A | B\nA -> 'x'\nB -> 'x'", "x", None).notices(), []);
}
