//! How well a result agrees with gold annotation.

mod assignment;
mod tags;

pub use tags::TagScores;
