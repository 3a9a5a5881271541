//! The HDP-PCFG, which learns its nonterminals from a bare corpus (Liang, Petrov, Jordan and Klein, "The
//! Infinite PCFG Using Hierarchical Dirichlet Processes"), in its weak limit of K symbols.
//!
//! ```text
//! beta         ~ Dirichlet(gamma / K)
//! emits[A]     ~ Beta(1, 1)
//! words[A]     ~ Dirichlet(phi)
//! children[A]  ~ Dirichlet(alpha · beta[B] · beta[C])
//! ```
//!
//! Given beta, that is a dense grammar with Dirichlet priors, whose trees a [`super::trees::Chain`] draws.

mod hyper;
mod layout;
mod learner;
mod problem;
mod settings;
#[cfg(test)]
mod tests;

pub use learner::{Hdp, learned_grammar};
pub use problem::HdpProblem;
pub use settings::HdpSettings;
