//! Parsing new sentences. The base grammar prunes the chart to a forest, and the better grammars choose from it.

mod chart;
mod decoding;
mod fallback;
mod ranking;

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::TigProblem;
use super::derivation::Derivation;
use super::forest::{Below, Forest};
use super::fragments::{Chain, Decomposition, Mean};
use super::latent::LatentGrammar;
use super::learner::SavedTig;
use crate::data::{Tree, TreeBuilder};
use crate::stats::Random;
use chart::{Chart, ChartGrammar, Span};
use ranking::best_trees;

/// Time grows with the cube of the length, so a longer sentence is parsed in parts.
const LONGEST_SENTENCE: usize = 150;
/// Of an edge under the base grammar.
const LEAST_POSTERIOR: f64 = 1e-5;
const MOST_PARSES: usize = 1000;
/// More would gain nothing, and a run can have dozens of chains.
const MOST_LATENT_GRAMMARS: usize = 32;
const MOST_SAMPLES: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Using {
    /// The elementary trees together with the latent grammars
    #[default]
    All,
    /// The elementary trees alone
    Fragments,
    /// The latent grammars alone
    Latent,
    /// The plain rules of the treebank
    Base,
}

pub struct TigParser {
    problem: Arc<TigProblem>,
    using: Using,
    chart: ChartGrammar,
    mean: Mean,
    latent: Vec<LatentGrammar>,
}

pub struct Parsed {
    /// At least one. The log-probabilities are those of the tree insertion grammar, summed over derivations.
    pub parses: Vec<(Tree, Option<f64>)>,
    pub warning: Option<String>,
}

impl TigParser {
    pub fn new(problem: Arc<TigProblem>, checkpoints: &[&[u8]], using: Using) -> Result<Self> {
        ensure!(!checkpoints.is_empty(), "it has saved no sweep yet; wait for one, or run `espalier resume`");
        let (mut mean, mut latent, mut unfinished) = (Mean::default(), Vec::new(), Vec::new());
        for checkpoint in checkpoints {
            let saved = SavedTig::read(checkpoint, &problem)?;
            for sample in saved.samples().take(MOST_SAMPLES.div_ceil(checkpoints.len())) {
                mean.add(&problem.annotated.pcfg, &Chain::restore(&problem, sample)?);
            }
            if matches!(using, Using::All | Using::Latent) {
                for counts in saved.latent.finished.iter().take(MOST_LATENT_GRAMMARS - latent.len()) {
                    latent.push(LatentGrammar::restore(&problem, counts)?);
                }
                unfinished.extend(saved.latent.current.filter(|_| latent.is_empty()));
            }
        }
        if latent.is_empty() {
            let unfinished = unfinished.iter().take(MOST_LATENT_GRAMMARS);
            latent =
                unfinished.map(|counts| LatentGrammar::restore(&problem, counts)).collect::<Result<_>>()?;
        }
        ensure!(
            using != Using::Latent || !latent.is_empty(),
            "the run has no latent grammars; leave out --using, or train with --latent-grammars"
        );
        Ok(Self { chart: ChartGrammar::new(&problem.base)?, problem, using, mean, latent })
    }

    pub fn parse(&self, words: &[&str], best: usize) -> Parsed {
        let base = &self.problem.base;
        let forest = match self.forest(words) {
            Ok(forest) => forest,
            Err(reason) => {
                let warning = Some(format!("{reason}; its tree was put together from parts"));
                return Parsed { parses: vec![(self.put_together(words), None)], warning };
            }
        };
        let (forest, scores) = self.scored(forest);
        let mut parses: Vec<(Tree, Option<f64>)> = Vec::new();
        // Several binary trees can stand for one tree, so more are asked for than are wanted.
        let wanted = best.clamp(1, MOST_PARSES);
        for binary in best_trees(&forest, &scores, 4 * wanted - 3) {
            let mut tree = TreeBuilder::default();
            base.restore(&binary, words, true, &mut tree);
            let tree = tree.finish();
            if parses.len() < wanted && parses.iter().all(|(other, _)| *other != tree) {
                parses.push((tree, self.sum(binary, &mut Decomposition::default())));
            }
        }
        let warning = (parses.len() == MOST_PARSES && best > wanted)
            .then(|| format!("only the best {wanted} trees are given"));
        Parsed { parses, warning }
    }

    /// Summed over the parses that pruning leaves, so a little too low.
    pub fn log_probability(&self, words: &[&str]) -> Result<f64, String> {
        let sum = self.sum(self.forest(words)?, &mut Decomposition::default());
        sum.ok_or_else(|| "its probability is too small to compute".to_owned())
    }

    /// The likeliest derivation of the best parse.
    pub fn derive(&self, words: &[&str]) -> Option<Derivation> {
        let (forest, scores) = self.scored(self.forest(words).ok()?);
        let (binary, mut sums) = (best_trees(&forest, &scores, 1).next()?, Decomposition::default());
        let (tree, _) = self.problem.annotated.forest(&self.problem.base, &binary);
        self.sum(binary, &mut sums)?;
        Some(Derivation::new(&self.problem.annotated.pcfg, &tree, &sums.derivation(&tree, None), words))
    }

    /// None if the draw grew too long.
    pub fn generate(&self, max_length: usize, random: &mut Random) -> Option<Tree> {
        self.mean.generate(&self.problem, max_length, random)
    }

    fn chart(&self, words: &[&str], begins_sentence: bool) -> Chart<'_> {
        let leaves =
            |(at, word): (usize, &&str)| self.problem.base.lexicon.leaves(word, begins_sentence && at == 0);
        Chart::new(&self.problem.base, &self.chart, words.iter().enumerate().map(leaves).collect())
    }

    fn whole(&self, chart: &Chart, length: usize) -> Option<Forest> {
        chart.forest(Span { symbol: self.problem.base.pcfg.start, start: 0, end: length }, LEAST_POSTERIOR)
    }

    fn forest(&self, words: &[&str]) -> Result<Forest, String> {
        match words.len() {
            0 => Err("it has no words".to_owned()),
            length if length > LONGEST_SENTENCE => Err(format!("it has more than {LONGEST_SENTENCE} words")),
            length => self
                .whole(&self.chart(words, true), length)
                .ok_or("the treebank's rules cannot span it".into()),
        }
    }

    /// With each word as its terminal, so that it is a probability.
    fn sum(&self, mut forest: Forest, sums: &mut Decomposition) -> Option<f64> {
        for edge in &mut forest.edges {
            if let Below::Word(leaf) = &mut edge.below {
                leaf.evidence = 1.0;
            }
        }
        let (annotated, _) = self.problem.annotated.forest(&self.problem.base, &forest);
        Some(sums.sum(&self.problem.annotated, &self.mean, &annotated)).filter(|sum| sum.is_finite())
    }
}
