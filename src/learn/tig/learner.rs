//! One chain: a sweep over the derivations, a draw of the hyperparameters, and some steps of a latent grammar.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::TigProblem;
use super::derivation::commonest;
use super::fragments::{Chain, Decomposition, Kind, Role, SavedChain, Weights, pack};
use super::latent::{SavedTraining, Training};
use super::problem::OTHER_TREEBANK;
use crate::learn::saved::{IMPOSSIBLE, is_sweep_count};
use crate::learn::{Elementary, Learner, ModelView, Sample, Step};
use crate::stats::Random;

/// Between this many samples and twice as many are kept, evenly spread over the second half of the run.
const KEPT_SAMPLES: u64 = 12;
/// In each sweep. A latent grammar takes at most 240, so the default number is done within 1,000 sweeps.
const LATENT_STEPS: usize = 2;
const SHOWN_TREES: usize = 100;

pub struct Tig {
    problem: Arc<TigProblem>,
    random: Random,
    sweeps: u64,
    chain: Chain,
    kept: Vec<Kept>,
    latent: Training,
    sums: Decomposition,
}

#[derive(Clone, Serialize, Deserialize)]
struct Kept {
    sweep: u64,
    chain: SavedChain,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedTig {
    random: Random,
    sweeps: u64,
    /// Of the treebank, to notice when it was changed.
    nodes: usize,
    chain: SavedChain,
    kept: Vec<Kept>,
    pub latent: SavedTraining,
}

impl SavedTig {
    pub fn read(bytes: &[u8], problem: &TigProblem) -> Result<Self> {
        let saved: Self =
            rmp_serde::from_slice(bytes).context("the checkpoint does not hold a run of `train tig`")?;
        ensure!(saved.nodes == problem.nodes(), OTHER_TREEBANK);
        ensure!(
            is_sweep_count(saved.sweeps) && saved.kept.iter().all(|kept| kept.sweep <= saved.sweeps),
            IMPOSSIBLE
        );
        Ok(saved)
    }

    /// The latest first.
    pub fn samples(&self) -> impl Iterator<Item = &SavedChain> {
        let earlier = self.kept.iter().rev().filter(|kept| kept.sweep != self.sweeps);
        [&self.chain].into_iter().chain(earlier.map(|kept| &kept.chain))
    }
}

/// Those of the last sweep, the commonest first.
pub fn elementary_trees(problem: &Arc<TigProblem>, checkpoint: &[u8]) -> Result<Vec<Elementary>> {
    let chain = Chain::restore(problem, &SavedTig::read(checkpoint, problem)?.chain)?;
    Ok(commonest(problem, &chain, None).collect())
}

impl Tig {
    pub fn new(problem: Arc<TigProblem>, random: Random) -> Self {
        let (chain, latent, sums) = (Chain::new(&problem), Training::default(), Decomposition::default());
        Self { problem, random, sweeps: 0, chain, kept: Vec::new(), latent, sums }
    }

    /// What is kept depends on the sweep alone, and not on where the run is to end.
    fn keep_sample(&mut self) {
        let stride = 1 << (self.sweeps / (2 * KEPT_SAMPLES)).max(1).ilog2();
        if self.sweeps.is_multiple_of(stride) {
            self.kept.push(Kept { sweep: self.sweeps, chain: self.chain.save() });
        }
        self.kept.retain(|kept| kept.sweep.is_multiple_of(stride) && 2 * kept.sweep > self.sweeps);
    }
}

impl Learner for Tig {
    fn columns(&self) -> Vec<&'static str> {
        let holdout = self.problem.holdout.as_ref().map(|_| "holdout_log_likelihood");
        holdout
            .into_iter()
            .chain(["acceptance", "initial_trees", "auxiliary_trees", "insertions", "latent_grammars"])
            .collect()
    }

    fn iterate(&mut self) -> Result<Step> {
        let problem = &*self.problem;

        if self.sweeps == 0 {
            // Insertions that are there before any initial tree has formed keep the best ones from forming.
            self.chain.forbid_insertions();
        }
        let acceptance = self.chain.sweep(problem, &mut self.sums, &mut self.random);
        self.chain.flip_sites(problem, &mut self.random);
        self.chain.resample_hyperparameters(problem, &mut self.random);
        self.chain = self.chain.renewed(problem)?;
        for _ in 0..LATENT_STEPS {
            if self.latent.finished() < problem.settings.latent_grammars {
                self.latent.step(problem, &mut self.random);
            }
        }
        let chain = &self.chain;
        let sum = |tree| self.sums.sum(&problem.annotated, chain, tree);
        let mut values = Vec::from_iter(problem.holdout.as_ref().map(|trees| trees.iter().map(sum).sum()));
        let types = |kind| chain.in_use().filter(|&(piece, _)| chain.pieces()[piece].kind() == kind).count();
        let insertions = chain.roles().flatten().filter(|&&role| role == Role::Inserted).count();
        values.push(acceptance);
        values.extend(
            [types(Kind::Initial), types(Kind::Auxiliary), insertions, self.latent.finished()]
                .map(|it| it as f64),
        );
        let log_likelihood = chain.ln_joint(problem);
        self.sweeps += 1;
        self.keep_sample();
        Ok(Step { log_likelihood, values, converged: false })
    }

    fn view(&self) -> ModelView {
        let of = |kind| commonest(&self.problem, &self.chain, Some(kind));
        ModelView::Fragments {
            initial: of(Kind::Initial).filter(|tree| tree.rules > 1).take(SHOWN_TREES).collect(),
            auxiliary: of(Kind::Auxiliary).take(SHOWN_TREES).collect(),
        }
    }

    fn hidden(&self) -> Option<Vec<u8>> {
        (self.sweeps > 0).then(|| pack(self.chain.roles()))
    }

    fn sample(&self) -> Option<Sample> {
        let written = |(index, roles)| self.problem.derivation_with(index, roles).to_string();
        Some(Sample::Trees { trees: self.chain.roles().enumerate().map(written).collect() })
    }

    fn save(&self) -> Result<Vec<u8>> {
        Ok(rmp_serde::to_vec_named(&SavedTig {
            random: self.random.clone(),
            sweeps: self.sweeps,
            nodes: self.problem.nodes(),
            chain: self.chain.save(),
            kept: self.kept.clone(),
            latent: self.latent.save(),
        })?)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<()> {
        let saved = SavedTig::read(saved, &self.problem)?;
        self.chain = Chain::restore(&self.problem, &saved.chain)?;
        self.latent = Training::restore(&self.problem, saved.latent)?;
        (self.random, self.sweeps, self.kept) = (saved.random, saved.sweeps, saved.kept);
        Ok(())
    }
}
