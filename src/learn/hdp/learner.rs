//! One chain: a sweep over the trees, then a draw of beta and the concentrations.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::hyper::Hyper;
use super::layout::Layout;
use super::{HdpProblem, HdpSettings};
use crate::grammar::Grammar;
use crate::learn::saved::{IMPOSSIBLE, is_share_of, is_sweep_count, is_weight};
use crate::learn::trees::{Counts, Run, SavedRun};
use crate::learn::{Learner, ModelView, Sample, Step, moved_rules};
use crate::stats::Random;

pub struct Hdp {
    problem: Arc<HdpProblem>,
    pub(super) run: Run,
    pub(super) hyper: Hyper,
    /// The last sweep that used every symbol, or 0.
    last_full: u64,
}

#[derive(Serialize, Deserialize)]
struct SavedHdp {
    run: SavedRun,
    hyper: Hyper,
    last_full: u64,
    /// So that the grammar can be read without the corpus.
    words: Vec<String>,
}

impl SavedHdp {
    fn read(bytes: &[u8], settings: &HdpSettings) -> Result<Self> {
        let saved: Self =
            rmp_serde::from_slice(bytes).context("the checkpoint does not hold a run of `train hdp`")?;
        let symbols = saved.hyper.beta.len();
        ensure!(
            symbols == settings.symbols,
            "the run began with {symbols} symbols; put that back in session.toml"
        );
        let Hyper { alpha, gamma, phi, ref beta } = saved.hyper;
        ensure!(
            [alpha, gamma, phi].into_iter().all(is_weight)
                && beta.iter().all(|&share| is_share_of(share, 1.0))
                && is_sweep_count(saved.last_full)
                && !saved.words.is_empty(),
            IMPOSSIBLE
        );
        Ok(saved)
    }
}

/// The posterior mean given the latest trees. Symbols trade places over the sweeps, so those are not averaged.
pub fn learned_grammar(settings: &HdpSettings, saved: Option<&[u8]>) -> Result<Grammar> {
    let saved = saved.context("it has saved no sweep yet; wait for one, or run it with `espalier resume`")?;
    let SavedHdp { run, hyper, words, .. } = SavedHdp::read(saved, settings)?;
    let layout = Layout { symbols: settings.symbols, words: words.len() };
    let counts = run.chain(layout.counts(hyper.priors(layout)))?.counts;
    ensure!(layout.in_use(counts.uses()).contains(&0), IMPOSSIBLE);
    Ok(layout.grammar_in_use(&words, &counts))
}

impl Hdp {
    /// The first trees are drawn under random weights, which tell the symbols apart.
    pub fn new(problem: Arc<HdpProblem>, mut random: Random) -> Self {
        let layout = problem.layout;
        let weights = layout.counts(vec![1.0; layout.rules()]).draw(&mut random).probabilities();
        Self::around(problem, |problem, counts| Run::start(&problem.data, counts, &weights, random))
    }

    /// Draws no trees, and is good only for [`Learner::restore`].
    pub fn blank(problem: Arc<HdpProblem>, random: Random) -> Self {
        Self::around(problem, |_, counts| Run::blank(counts, random))
    }

    fn around(problem: Arc<HdpProblem>, run: impl FnOnce(&HdpProblem, Counts) -> Run) -> Self {
        let hyper = Hyper::start(&problem.settings);
        let run = run(&problem, problem.layout.counts(hyper.priors(problem.layout)));
        Self { problem, run, hyper, last_full: 0 }
    }
}

impl Learner for Hdp {
    fn columns(&self) -> Vec<&'static str> {
        [self.problem.data.columns(), vec!["symbols", "alpha", "gamma", "phi"]].concat()
    }

    fn iterate(&mut self) -> Result<Step> {
        let (HdpProblem { data, settings, layout, .. }, run) = (&*self.problem, &mut self.run);
        let acceptance = run.sweep(data);
        self.hyper.resample(*layout, run.chain.counts.uses(), settings.fixed_hyper, &mut run.random);
        run.chain.counts.set_priors(self.hyper.priors(*layout));
        let mut step = run.record(data, acceptance);
        let in_use = layout.in_use(run.chain.counts.uses()).len();
        if in_use == layout.symbols {
            self.last_full = run.sweeps();
        }
        step.values.extend([in_use as f64, self.hyper.alpha, self.hyper.gamma, self.hyper.phi]);
        Ok(step)
    }

    fn warning(&self) -> Option<String> {
        (2 * self.last_full > self.run.sweeps()).then(|| {
            format!(
                "all {} symbols were in use in the second half of the run, so the data may want more; \
                 run it for longer, or train again with more --symbols",
                self.problem.layout.symbols
            )
        })
    }

    /// The rules that the trees use, beside the mean of the first prior.
    fn view(&self) -> ModelView {
        let (HdpProblem { data, settings, layout, .. }, counts) = (&*self.problem, &self.run.chain.counts);
        let before = layout.counts(Hyper::start(settings).priors(*layout)).weights().probabilities();
        let mut now = counts.weights().probabilities();
        (0..now.len()).filter(|&rule| counts.uses()[rule] == 0).for_each(|rule| now[rule] = before[rule]);
        let in_use = layout.in_use(counts.uses());
        let unused = data.grammar.nonterminals().filter(|symbol| !in_use.contains(&symbol.index()));
        ModelView::Rules {
            moved: moved_rules(&data.grammar, &before, &now),
            unused: unused.map(|symbol| data.grammar.nonterminal_name(symbol).to_owned()).collect(),
        }
    }

    fn hidden(&self) -> Option<Vec<u8>> {
        self.run.hidden(&self.problem.data)
    }

    fn sample(&self) -> Option<Sample> {
        Some(self.run.sample(&self.problem.data))
    }

    fn save(&self) -> Result<Vec<u8>> {
        let (hyper, words) = (self.hyper.clone(), self.problem.words.clone());
        Ok(rmp_serde::to_vec_named(&SavedHdp {
            run: self.run.save(),
            hyper,
            last_full: self.last_full,
            words,
        })?)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<()> {
        let HdpProblem { data, settings, layout, .. } = &*self.problem;
        let SavedHdp { run, hyper, last_full, .. } = SavedHdp::read(saved, settings)?;
        self.run.restore(data, layout.counts(hyper.priors(*layout)), run)?;
        (self.hyper, self.last_full) = (hyper, last_full);
        Ok(())
    }
}
