//! The result of a run, which can be read while it is still going.

use anyhow::{Result, ensure};

use super::checkpoint::Recovered;
use super::method::{self, Problem};
use super::{Inputs, Role, Session, Trace};
use crate::grammar::Grammar;
use crate::learn::trees::LearnedRules;
use crate::memory::Bytes;

/// A result, and the checkpoint that it came from.
pub struct Learned<T> {
    pub value: T,
    pub chain: usize,
    /// The iterations that went into it.
    pub iteration: u64,
    /// Present if a damaged or missing checkpoint was passed over.
    pub warning: Option<String>,
}

fn first_best(merits: impl IntoIterator<Item = Option<f64>>) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for (chain, merit) in merits.into_iter().enumerate() {
        best = merit.filter(|&merit| merit > best.1).map_or(best, |merit| (chain, merit));
    }
    best.0
}

impl Session {
    /// By the method's own measure. The first of equals, so chain 0 if none has a row yet.
    pub fn best_chain(&self) -> Result<usize> {
        if self.settings.chains == 1 {
            return Ok(0);
        }
        let merits = (0..self.settings.chains).map(|chain| {
            let mut trace = self.trace(chain);
            trace.refresh()?;
            Ok(self.merit(&trace))
        });
        Ok(first_best(merits.collect::<Result<Vec<_>>>()?))
    }

    /// [`Self::best_chain`], for one who has the trace of every chain at hand.
    pub fn best_chain_of(&self, traces: &[&Trace]) -> usize {
        if traces.len() == 1 { 0 } else { first_best(traces.iter().map(|trace| self.merit(trace))) }
    }

    fn merit(&self, trace: &Trace) -> Option<f64> {
        self.settings.method.merit(trace.column("log_likelihood")?)
    }

    /// From the latest checkpoint of `chain`, or of the best chain. It does not read the data.
    pub fn learned_grammar(&self, chain: Option<usize>) -> Result<Learned<Grammar>> {
        self.learned(chain, |chain, saved| Ok(method::learned_rules(self, chain, saved)?.grammar))
    }

    /// [`Self::learned_grammar`], with what its credible intervals need.
    pub fn learned_rules(&self, chain: Option<usize>) -> Result<Learned<LearnedRules>> {
        self.learned(chain, |chain, saved| method::learned_rules(self, chain, saved))
    }

    /// `read` is given the chain, and what its learner saved if it has begun.
    pub(super) fn learned<T>(
        &self,
        chain: Option<usize>,
        read: impl FnOnce(usize, Option<&[u8]>) -> Result<T>,
    ) -> Result<Learned<T>> {
        let chain = chain.map_or_else(|| self.best_chain(), Ok)?;
        self.check_chain(chain)?;
        let saved = self.saved_iteration(chain);
        let recovered = Recovered::read(&self.chain(chain))?;
        let iteration = recovered.position().iteration;
        ensure!(
            iteration > 0 || recovered.warning.is_none(),
            "the only checkpoint of chain {chain} is damaged; `espalier resume` runs the chain again"
        );
        let value =
            read(chain, recovered.checkpoint.as_ref().map(|checkpoint| checkpoint.learner.as_slice()))?;
        let missing = (iteration < saved).then(|| format!("chain {chain} reached iteration {saved}, but that checkpoint is missing; using iteration {iteration}"));
        Ok(Learned { value, chain, iteration, warning: recovered.warning.or(missing) })
    }

    /// Chain 0, as a runner would take it up.
    #[cfg(any(test, fuzzing))]
    pub fn resumed_learner(&self, problem: &Problem) -> Result<Box<dyn crate::learn::Learner>> {
        problem.learner(0, Recovered::read(&self.chain(0))?.checkpoint.as_ref())
    }

    /// Only those with this role.
    pub(super) fn inputs(&self, role: Role) -> Result<Inputs> {
        let mut files = self.settings.inputs.clone();
        files.retain(|file| file.role == role);
        Inputs::load(&self.path, &files)
    }

    /// Reads the copies of the inputs, and refuses work that needs more memory than `limit`.
    pub fn problem(&self, limit: Bytes) -> Result<Problem> {
        Problem::new(&self.settings, &Inputs::load(&self.path, &self.settings.inputs)?, limit)
    }
}
