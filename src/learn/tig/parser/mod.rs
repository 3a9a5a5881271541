//! Parsing new sentences.
//!
//! The base grammar prunes the chart to a forest. The tree insertion grammar and each latent grammar then say
//! how likely each edge is, given its item. The weighted geometric mean of those is one distribution over the
//! forest, and the tree with the most expected correct brackets under it is the parse.

mod chart;
mod ranking;

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::derivation::Derivation;
use super::forest::{Below, Forest};
use super::fragments::{Chain, Decomposition, Mean};
use super::latent::{LatentGrammar, Sums};
use super::learner::SavedTig;
use super::{TigProblem, knob};
use crate::data::{Tree, TreeBuilder};
use crate::stats::Random;
use chart::{Chart, ChartGrammar, Span};
use ranking::best_trees;

/// Time grows with the cube of the length, so a longer sentence is parsed in parts.
const LONGEST_SENTENCE: usize = 150;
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
            latent = unfinished.map(|counts| LatentGrammar::restore(&problem, counts)).collect::<Result<_>>()?;
        }
        ensure!(
            using != Using::Latent || !latent.is_empty(),
            "the run has no latent grammars; leave out --using, or train with --latent-grammars"
        );
        Ok(Self { chart: ChartGrammar::new(&problem.base), problem, using, mean, latent })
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
        let warning = (parses.len() == MOST_PARSES && best > wanted).then(|| format!("only the best {wanted} trees are given"));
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
        let leaves = |(at, word): (usize, &&str)| self.problem.base.lexicon.leaves(word, begins_sentence && at == 0);
        Chart::new(&self.problem.base, &self.chart, words.iter().enumerate().map(leaves).collect())
    }

    fn whole(&self, chart: &Chart, length: usize) -> Option<Forest> {
        chart.forest(Span { symbol: self.problem.base.pcfg.start, start: 0, end: length }, knob("PRUNE", 1e-5))
    }

    fn forest(&self, words: &[&str]) -> Result<Forest, String> {
        match words.len() {
            0 => Err("it has no words".to_owned()),
            length if length > LONGEST_SENTENCE => Err(format!("it has more than {LONGEST_SENTENCE} words")),
            length => self.whole(&self.chart(words, true), length).ok_or("the treebank's rules cannot span it".into()),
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

    fn put_together(&self, words: &[&str]) -> Tree {
        let (base, mut tree) = (&self.problem.base, TreeBuilder::default());
        tree.open(base.pcfg.name(base.pcfg.start));
        for (index, part) in parts(words).enumerate() {
            let chart = self.chart(part, index == 0);
            let mut write = |(forest, scores): (Forest, Vec<f64>), words: &[&str]| {
                let with_root = forest.items[forest.root().index()].symbol != base.pcfg.start || forest.items.len() == 1;
                best_trees(&forest, &scores, 1).for_each(|it| base.restore(&it, words, with_root, &mut tree));
            };
            if let Some(forest) = self.whole(&chart, part.len()) {
                write(self.scored(forest), part);
                continue;
            }
            for span in chart.cover() {
                if let Some(forest) = chart.forest(span, knob("PRUNE", 1e-5)) {
                    let scores = self.bracket_scores(&forest, &self.base_posteriors(&forest));
                    write((forest, scores), &part[span.start..span.end]);
                }
            }
        }
        tree.finish()
    }

    fn base_posteriors(&self, forest: &Forest) -> Vec<f64> {
        forest.posteriors(&forest.edges.iter().map(|edge| self.problem.base.weight(edge).ln()).collect::<Vec<_>>())
    }

    fn fragment_posteriors(&self, forest: &Forest) -> Option<Vec<f64>> {
        let (annotated, origins) = self.problem.annotated.forest(&self.problem.base, forest);
        let (mut sums, mut posteriors) = (Decomposition::default(), vec![0.0; forest.edges.len()]);
        sums.sum(&self.problem.annotated, &self.mean, &annotated).is_finite().then(|| {
            sums.posteriors(&annotated).into_iter().zip(origins).for_each(|(share, edge)| posteriors[edge] += share);
            posteriors
        })
    }

    /// What is left of the forest, and the score of each edge.
    fn scored(&self, mut forest: Forest) -> (Forest, Vec<f64>) {
        let mut sums = Sums::default();
        if let Some(posteriors) = self.latent.first().and_then(|it| sums.posteriors(&self.problem, it, &forest)) {
            forest = forest.pruned(&posteriors, knob("PRUNE2", 1e-6));
        }
        let latent = self.latent.iter().filter_map(|grammar| sums.posteriors(&self.problem, grammar, &forest));
        let mut opinions: Vec<(f64, Vec<f64>)> = latent.map(|posteriors| (1.0, posteriors)).collect();
        if matches!(self.using, Using::All | Using::Fragments) {
            let weight = (opinions.len() as f64 * knob("TIGW", 0.4)).max(1.0);
            opinions.extend(self.fragment_posteriors(&forest).map(|posteriors| (weight, posteriors)));
        }
        if opinions.is_empty() {
            opinions.push((1.0, self.base_posteriors(&forest)));
        }
        let total: f64 = opinions.iter().map(|(weight, _)| weight).sum::<f64>() / knob("SHARP", 1.0);
        let mut log_weights = vec![0.0; forest.edges.len()];
        let (floor, rule) = (knob("FLOOR", 1e-12), knob("MAXRULE", 0.0) > 0.0);
        for (weight, posteriors) in &opinions {
            for item in &forest.items {
                let reached: f64 = if rule { 1.0 } else { posteriors[item.edges()].iter().map(|posterior| posterior + floor).sum() };
                item.edges().for_each(|edge| log_weights[edge] += weight / total * ((posteriors[edge] + floor) / reached).ln());
            }
        }
        if rule { return (forest, log_weights); }
        let scores = self.bracket_scores(&forest, &forest.posteriors(&log_weights));
        (forest, scores)
    }

    /// A bracket is worth its posterior less a price. The edge's own posterior chooses tags, and breaks ties.
    fn bracket_scores(&self, forest: &Forest, posteriors: &[f64]) -> Vec<f64> {
        let mut scores: Vec<f64> = posteriors.iter().map(|posterior| knob("EDGEW", 0.01) * (posterior + 1e-12).ln()).collect();
        for item in &forest.items {
            let is_bracket = |edge: &usize| {
                !self.problem.base.labels[item.symbol.index()].is_added() && !matches!(forest.edges[*edge].below, Below::Word(_))
            };
            let posterior: f64 = item.edges().filter(is_bracket).map(|edge| posteriors[edge]).sum();
            item.edges().filter(is_bracket).for_each(|edge| scores[edge] += posterior - knob("PRICE", 0.4));
        }
        scores
    }
}

/// Parts that are short enough to parse. Each ends at a mark of punctuation, if its second half has one.
fn parts<'a>(mut words: &'a [&'a str]) -> impl Iterator<Item = &'a [&'a str]> {
    std::iter::from_fn(move || {
        let mut length = words.len();
        if length > LONGEST_SENTENCE {
            let longest = LONGEST_SENTENCE / 2;
            let last = |marks: &[&str]| (longest / 2..longest).rfind(|&at| marks.contains(&words[at]));
            length = last(&[".", "!", "?", ";", "。"]).or_else(|| last(&[",", ":", "、"])).map_or(longest, |at| at + 1);
        }
        words.split_off(..length).filter(|part| !part.is_empty())
    })
}
