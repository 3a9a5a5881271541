//! What can be said of a grammar without any data.
//!
//! [`analyse`] gives the whole [`Report`]. The engines need only [`Structure`] and the fixed points.

mod blame;
mod dot;
mod exact_radius;
mod fixed_point;
mod graph;
mod hhmm;
mod lag;
mod lengths;
mod lint;
mod moments;
mod precision;
mod radius;
mod repair;
mod report;
mod resolvent;
mod soundness;
mod structure;
#[cfg(test)]
mod tests;

pub use dot::{hhmm_dot, left_graph_dot};
pub use fixed_point::{empty_probabilities, termination_probabilities};
pub use hhmm::{Hhmm, untie};
pub use lengths::length_distribution;
pub use lint::lint;
pub use moments::Moment;
pub use precision::{Precision, wilson_interval};
pub use repair::repair;
pub use report::{Report, analyse};
pub use soundness::Soundness;
pub use structure::{Recursion, Structure};
