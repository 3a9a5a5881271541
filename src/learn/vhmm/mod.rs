//! The variable-order infinite HMM (Uchiumi and Mochihashi, "Variable Order Infinite Hidden Markov Models").
//!
//! Each step has a hidden state and a hidden order. [`transitions`] says how states follow one another,
//! an [`emission`] how they produce the data, and the [`sampler`] draws both from their posterior.

mod choices;
mod defaults;
mod emission;
mod history;
mod labelling;
mod learner;
mod letters;
mod predict;
mod problem;
mod sampler;

mod settings;
mod start;
mod summary;
mod tally;
mod transitions;

pub use emission::Observation;
pub use labelling::Labelling;
pub use learner::{Vhmm, learned_labelling};
pub use predict::Evidence;
pub use problem::VhmmProblem;
pub use settings::{VhmmFlags, VhmmSettings};
