//! Learners. Each does one iteration at a time; the runner supplies everything around that.

pub mod em;
pub mod estimate;
pub mod vhmm;
mod view;

pub use view::{ModelView, RuleChange};

/// One chain of a training method.
pub trait Learner: Send {
    /// The trace columns that follow `log_likelihood`.
    fn columns(&self) -> Vec<&'static str>;

    fn iterate(&mut self) -> anyhow::Result<Step>;

    /// The model as it is now, small enough to publish a few times a second.
    fn view(&self) -> ModelView;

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
