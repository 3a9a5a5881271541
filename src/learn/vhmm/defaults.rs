//! What the flags leave open is settled here, from the data. A session stores the result.

use super::settings::{EmissionKind, Init, VhmmFlags, VhmmSettings};
use crate::data::Observations;

const MAX_ORDER: usize = 3;
const ORDER_PRIOR: [f64; 2] = [1.0, 1.0];
/// On a long text of few symbols, a context that is longer than needed costs almost nothing. Under a flat
/// prior, chance would then decide which order is reported.
const ORDER_PRIOR_FOR_AN_ALPHABET: [f64; 2] = [9.0, 1.0];
const LONG_TEXT: usize = 1000;
const ALPHA: f64 = 1.0;
const GAMMA: f64 = 1.0;

const LAMBDA: f64 = 1.0;

/// Up to this many distinct tokens are an alphabet, of letters or events: their spelling tells nothing,
/// and one token has several roles, so classes of tokens are a poor start.
const LARGEST_ALPHABET: usize = 200;
const STATES_FOR_AN_ALPHABET: usize = 10;
const STATES_FOR_NUMBERS: usize = 15;
const STATES_FOR_WORDS: usize = 50;

impl VhmmFlags {
    pub fn resolve(&self, observations: &Observations) -> VhmmSettings {
        let steps: usize = observations.lengths().iter().sum();
        // Little data cannot support many states.
        let by_size = |most: usize| (steps.isqrt() / 3).clamp(2, most);
        let (emission, init, states) = match observations {
            Observations::Numbers(_) => (EmissionKind::Gaussian, Init::Classes, by_size(STATES_FOR_NUMBERS)),
            Observations::Words(corpus) if corpus.vocabulary().len() <= LARGEST_ALPHABET => {
                (EmissionKind::Dirichlet, Init::Random, STATES_FOR_AN_ALPHABET)
            }
            Observations::Words(_) => {
                let emission =
                    if self.phi.is_some() { EmissionKind::Dirichlet } else { EmissionKind::Spelling };
                (emission, Init::Classes, by_size(self.max_states.unwrap_or(STATES_FOR_WORDS).max(2)))
            }
        };
        let is_long_alphabet = init == Init::Random && steps >= LONG_TEXT;
        let order_prior = if is_long_alphabet { ORDER_PRIOR_FOR_AN_ALPHABET } else { ORDER_PRIOR };
        VhmmSettings {
            emission: self.emission.unwrap_or(emission),
            init: self.init.unwrap_or(init),
            states: self.states.unwrap_or(states.min(self.max_states.unwrap_or(states))),
            max_states: self.max_states,
            max_order: self.order.or(self.max_order).unwrap_or(MAX_ORDER),
            fixed_order: self.order.is_some(),
            order_prior: self.order_prior.unwrap_or(order_prior),
            alpha: self.alpha.unwrap_or(ALPHA),
            gamma: self.gamma.unwrap_or(GAMMA),
            phi: self.phi,
            lambda: self.lambda.unwrap_or(LAMBDA),
            fixed_hyper: self.fixed_hyper,
        }
    }
}
