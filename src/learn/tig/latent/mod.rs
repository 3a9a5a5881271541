//! Grammars whose symbols are refined into latent subsymbols, learned by splitting, EM and merging (Petrov,
//! Barrett, Thibaux and Klein, "Learning Accurate, Compact, and Interpretable Tree Annotation"). Different
//! random splits make different mistakes, so several are learned, and the parser multiplies their opinions.

mod counts;
mod grammar;
mod row;
mod sums;
mod training;

pub use counts::Pairs;
pub use grammar::LatentGrammar;
pub use sums::Sums;
pub use training::{SavedTraining, Training};
