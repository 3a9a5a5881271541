//! The states that a chain starts from.

mod classes;

pub use classes::word_classes;
