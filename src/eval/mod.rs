//! How well a result agrees with gold annotation.

mod annotation;
mod assignment;
mod tags;

pub use annotation::Annotation;
pub use tags::TagScores;
