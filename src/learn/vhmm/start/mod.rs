//! The states that a chain starts from.

mod classes;
mod clusters;

pub use clusters::clusters;
mod search;

pub use classes::word_classes;
pub use search::search;
