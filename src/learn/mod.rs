//! Learners. Each does one iteration at a time; the runner supplies everything around that.

mod burn_in;
mod data;
pub mod em;
pub mod estimate;
mod free_rules;
pub mod hdp;
pub mod mcmc;
mod notice;
mod ranges;
mod saved;
pub mod tig;
pub mod trees;
pub mod vhmm;
mod view;

use burn_in::restarts_at;
pub use notice::{Input, Notice};
use view::moved_rules;
pub use view::{Elementary, ModelView, Portrait, RuleChange, Sample, StateSummary};

/// One chain of a training method.
pub trait Learner: Send {
    /// The trace columns that follow `log_likelihood`.
    fn columns(&self) -> Vec<&'static str>;

    /// Told before the first iteration of a process: the total that the chain is to reach.
    /// It must not change what `iterate` returns.
    fn plan(&mut self, _total: u64) {}

    fn iterate(&mut self) -> anyhow::Result<Step>;

    /// What the user should know about the result, asked for when the chain stops.
    fn warning(&self) -> Option<String> {
        None
    }

    /// The model as it is now, small enough to publish a few times a second.
    fn view(&self) -> ModelView;

    /// What is believed of the structure hidden in the data. It is as large as the data, so it is
    /// published apart from the view, in the learner's own encoding.
    fn hidden(&self) -> Option<Vec<u8>> {
        None
    }

    /// The hidden structure as the last iteration drew it. None for a learner that draws nothing.
    fn sample(&self) -> Option<Sample> {
        None
    }

    /// The whole state, generator included.
    fn save(&self) -> anyhow::Result<Vec<u8>>;

    /// Continues from what `save` gave on a learner with the same inputs and settings.
    fn restore(&mut self, saved: &[u8]) -> anyhow::Result<()>;
}

/// What one iteration adds to the trace.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub log_likelihood: f64,
    /// One for each of [`Learner::columns`].
    pub values: Vec<f64>,
    pub converged: bool,
}
