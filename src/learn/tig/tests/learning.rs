//! What whole runs find, and that they resume.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::learn::tig::elementary_trees;

/// Frames that are worth keeping whole, with an adverb before some verb phrases and a comma after some names.
pub fn generated(count: usize, seed: u64) -> String {
    let random = &mut random(seed);
    let frames = [
        ("Ann", "(VBD saw) (NP (DT the) (NN owl))"),
        ("Bob", "(VBD took) (NP (DT a) (NN walk))"),
        ("Cy", "(VBD made) (NP (PRP$ his) (NN bed))"),
        ("Di", "(VBD went) (PP (TO to) (NP (NN town)))"),
        ("Eve", "(VBD ran) (PRT (RP off))"),
        ("Flo", "(VBD felt) (ADJP (JJ fine))"),
        ("Gus", "(VBD lost) (NP (NN heart))"),
        ("Hal", "(VBD gave) (PRT (RP up))"),
    ];
    let mut sentence = || {
        let (name, predicate) = frames.choose(random).unwrap();
        let (mut subject, mut predicate) = (format!("(NP (NNP {name}))"), format!("(VP {predicate})"));
        if random.random_bool(0.2) {
            subject = format!("(NP {subject} (, ,))");
        }
        if random.random_bool(0.2) {
            let adverb = ["often", "never", "also", "soon", "then", "just"].choose(random).unwrap();
            predicate = format!("(VP (ADVP (RB {adverb})) {predicate})");
        }
        format!("(TOP (S {subject} {predicate}))\n")
    };
    (0..count).map(|_| sentence()).collect()
}

#[test]
fn the_auxiliary_trees_that_made_a_treebank_are_found() {
    let text = generated(400, 1);
    for (settings, parent) in [(PAPER, ""), (TigSettings { latent_grammars: 0, ..DEFAULT }, "^S")] {
        let problem = problem(&settings, &text);
        let found = elementary_trees(&problem, &trained(&problem, 300).save().unwrap()).unwrap();
        let uses = |start: String| {
            let own = found.iter().filter(|it| it.auxiliary && it.tree.starts_with(&start));
            own.map(|it| it.count as usize).sum::<usize>()
        };

        let (commas, adverbs) = (text.matches("(, ,)").count(), text.matches("(ADVP").count());
        assert!(10 * uses(format!("(NP{parent} (NP{parent}*) (,")) >= 8 * commas, "{commas}: {found:?}");
        assert!(10 * uses(format!("(VP{parent} (ADVP")) >= 8 * adverbs, "{adverbs}: {found:?}");
    }
}

#[test]
fn without_insertion_there_are_no_auxiliary_trees() {
    let problem = problem(&TigSettings { no_insertion: true, ..PAPER }, &generated(50, 1));
    let found = elementary_trees(&problem, &trained(&problem, 5).save().unwrap()).unwrap();
    assert!(!found.is_empty() && found.iter().all(|tree| !tree.auxiliary));
}

#[test]
fn a_run_restored_at_every_sweep_equals_an_unbroken_one() {
    let problem = problem(&DEFAULT, &generated(30, 1));
    let (mut unbroken, mut saved) = (trained(&problem, 0), trained(&problem, 0).save().unwrap());
    let mut latent_grammars = 0.0;
    for _ in 0..70 {
        let mut resumed = Tig::new(problem.clone(), random(99));
        resumed.restore(&saved).unwrap();
        let step = resumed.iterate().unwrap();
        assert_eq!(step, unbroken.iterate().unwrap());
        (saved, latent_grammars) = (resumed.save().unwrap(), step.values[4]);
    }
    assert_eq!((saved, latent_grammars), (unbroken.save().unwrap(), 2.0));
}

#[test]
fn a_changed_checkpoint_is_refused_or_works() {
    let problem = problem(&DEFAULT, &generated(5, 1));
    let (saved, random) = (trained(&problem, 3).save().unwrap(), &mut random(1));
    let mut refused = 0;
    for _ in 0..1500 {
        let mut changed = saved.clone();
        changed[random.random_range(0..saved.len())] = random.random();
        let mut learner = trained(&problem, 0);
        refused += usize::from(learner.restore(&changed).and_then(|()| learner.iterate()).is_err());
    }
    assert!(refused > 300);
    assert!(trained(&super::problem(&DEFAULT, &generated(6, 1)), 0).restore(&saved).is_err());
}

#[test]
fn held_out_trees_grow_likelier() {
    let holdout = trees(&(generated(40, 2) + "(TOP (NEW x))"));
    let problem =
        TigProblem::new(&PAPER, &trees(&generated(200, 1)), Some(&holdout), 1, Bytes(1 << 30)).unwrap();
    assert!(problem.warnings()[0].starts_with("1 of the 41 held-out trees"));
    let [first, later] = [0, 30].map(|sweeps| trained(&problem, sweeps).iterate().unwrap().values[0]);
    assert!(first < later && later < 0.0, "{first} {later}");
}
