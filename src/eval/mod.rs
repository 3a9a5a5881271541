//! How well a result agrees with gold annotation.

mod annotation;
mod assignment;
pub mod brackets;
mod tags;

pub use annotation::Annotation;
pub use tags::TagScores;
