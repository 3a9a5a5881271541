mod enumeration;
mod learning;
mod parsing;
mod preparing;
mod sampling;

use std::sync::Arc;

use rand::SeedableRng;

use super::{Tig, TigParser, TigProblem, TigSettings, Using};
use crate::data::{Tree, read_treebank};
use crate::learn::Learner;
use crate::memory::Bytes;
use crate::stats::Random;

const PAPER: TigSettings =
    TigSettings { no_insertion: false, insertion_prior: [1.0; 2], paper: true, latent_grammars: 0 };
const DEFAULT: TigSettings = TigSettings { paper: false, latent_grammars: 2, ..PAPER };

fn trees(text: &str) -> Vec<Tree> {
    let reading = read_treebank(text);
    assert!(reading.diagnostics.is_empty());
    reading.value.unwrap()
}

fn problem(settings: &TigSettings, text: &str) -> Arc<TigProblem> {
    TigProblem::new(settings, &trees(text), None, 1, Bytes(1 << 32)).unwrap()
}

fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

fn trained(problem: &Arc<TigProblem>, sweeps: usize) -> Tig {
    let mut learner = Tig::new(problem.clone(), random(1));
    for _ in 0..sweeps {
        assert!(learner.iterate().unwrap().log_likelihood.is_finite());
    }
    learner
}

fn parser(problem: &Arc<TigProblem>, sweeps: usize, using: Using) -> TigParser {
    TigParser::new(problem.clone(), &[&trained(problem, sweeps).save().unwrap()], using).unwrap()
}

fn words(tree: &Tree) -> Vec<&str> {
    tree.nodes().filter(|node| node.is_token()).map(|node| node.label()).collect()
}
