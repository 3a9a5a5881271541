//! Whether the chains of a sampler agree on the log-likelihood, over the second half of the run.

use anyhow::Result;

use super::{Session, State, Trace};
use crate::stats::{Convergence, FEWEST_DRAWS, Unmeasurable};

/// The bounds that Vehtari and others recommend.
const HIGHEST_RHAT: f64 = 1.01;
const LOWEST_ESS: f64 = 400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agreement {
    pub convergence: Result<Convergence, Unmeasurable>,
    /// The mean of the trace's column.
    pub acceptance: Option<f64>,
}

impl Session {
    /// None unless it is a sampler's. Reads every trace.
    pub fn agreement(&self, state: State) -> Result<Option<Agreement>> {
        if !self.settings.method.is_sampler() {
            return Ok(None);
        }
        let mut traces: Vec<_> = (0..self.settings.chains).map(|chain| self.trace(chain)).collect();
        traces.iter_mut().try_for_each(|trace| trace.refresh().map(drop))?;
        Ok(Some(Agreement::of(&traces.iter().collect::<Vec<_>>(), state)))
    }
}

impl Agreement {
    pub fn of(traces: &[&Trace], state: State) -> Self {
        // Running chains are never level, so they are compared as far as all have come.
        let shared = traces.iter().map(|trace| trace.rows()).min().filter(|_| state == State::Running);
        let lengths: Vec<_> = traces.iter().map(|trace| shared.unwrap_or(trace.rows())).collect();
        let second_halves = |name: &str| -> Vec<&[f64]> {
            let columns = traces.iter().map(|trace| trace.column(name).unwrap_or_default());
            columns.zip(&lengths).map(|(all, &rows)| all.get(rows / 2..rows).unwrap_or_default()).collect()
        };
        let convergence = match lengths.iter().all(|&rows| rows == lengths[0]) {
            true => Convergence::of(&second_halves("log_likelihood")),
            false => Err(Unmeasurable::UnequalLengths),
        };
        let rates = second_halves("acceptance").into_iter().flatten().filter(|rate| rate.is_finite());
        let (sum, count) = rates.fold((0.0, 0.0), |(sum, count), rate| (sum + rate, count + 1.0));
        Self { convergence, acceptance: (count > 0.0).then(|| sum / count) }
    }

    pub fn is_reached(&self) -> bool {
        self.convergence.is_ok_and(|found| {
            found.rhat.is_some_and(|rhat| rhat < HIGHEST_RHAT)
                && found.ess_bulk.min(found.ess_tail) >= LOWEST_ESS
        })
    }

    /// Those that are defined, on one line.
    pub fn figures(&self) -> Option<String> {
        let found = self.convergence.ok();
        let parts = [
            found.and_then(|found| found.rhat).map(|rhat| format!("R-hat {rhat:.3}")),
            found.map(|found| format!("bulk ESS {:.0}, tail ESS {:.0}", found.ess_bulk, found.ess_tail)),
            self.acceptance.map(|rate| format!("acceptance {:.1}%", 100.0 * rate)),
        ];
        parts.into_iter().flatten().reduce(|line, part| format!("{line}, {part}"))
    }

    /// What the figures mean, and what to do about it.
    pub fn verdict(&self) -> String {
        match self.convergence.map(|found| found.rhat) {
            Ok(_) if self.is_reached() => "The chains agree on the log-likelihood.".into(),
            Ok(Some(rhat)) if rhat < HIGHEST_RHAT => format!(
                "The chains seem to agree, but on too few effective draws (ESS should reach {LOWEST_ESS}). \
                 Run them longer."
            ),
            Ok(Some(_)) => format!(
                "The chains do not agree (R-hat should be below {HIGHEST_RHAT}). Run them longer; \
                 if they stay apart, each has found a mode of its own, so compare their results."
            ),
            Ok(None) => {
                "One chain cannot show whether chains agree; a run with --chains 4 would tell.".into()
            }
            Err(Unmeasurable::TooShort) => format!(
                "It is too early to tell whether chains agree: each needs at least {} iterations.",
                2 * FEWEST_DRAWS - 1
            ),
            Err(Unmeasurable::UnequalLengths) => {
                "The chains are of unequal length; resume the run to tell whether they agree.".into()
            }
            Err(Unmeasurable::NotFinite) => {
                "The log-likelihood is not always finite, so it cannot tell whether chains agree.".into()
            }
            Err(Unmeasurable::Constant) => "The log-likelihood does not move, so it cannot tell whether \
                chains agree: the data leaves no choice, or the sampler is stuck."
                .into(),
        }
    }
}
