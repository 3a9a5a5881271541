//! The root's weights, drawn explicitly so that new states can be told apart.
//!
//! There are infinitely many. Those of unused states are broken off the rest of the stick only when a
//! slice is low enough to need them.

use rand::RngExt;

use super::Transitions;
use crate::learn::vhmm::history::{MOST_STATES, State};
use crate::stats::{Random, dirichlet};

#[derive(Clone, Debug)]
pub struct Sticks {
    /// 0 at the places that are free.
    weights: Vec<f64>,
    rest: f64,
    gamma: f64,
}

impl Transitions {
    pub fn draw_sticks(&mut self, random: &mut Random) {
        let gamma = self.concentrations[0];
        let used =
            self.root_customers.iter().rposition(|&customers| customers > 0).map_or(0, |last| last + 1);
        let mut weights = dirichlet(
            self.root_customers[..used].iter().map(|&customers| customers.into()).chain([gamma]),
            random,
        );
        let rest = weights.pop().unwrap_or(0.0);
        self.sticks = Some(Sticks { weights, rest, gamma });
    }
}

impl Sticks {
    #[inline]
    pub fn weight(&self, state: State) -> f64 {
        self.weights[state.index()]
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Afterwards, every state with a weight above `level` has a place.
    pub fn break_down_to(&mut self, level: f64, random: &mut Random) {
        let mut free = 0;
        while self.rest > level {
            free += self.weights[free..].iter().take_while(|&&weight| weight > 0.0).count();
            if free == MOST_STATES {
                return;
            }
            self.weights.resize(self.weights.len().max(free + 1), 0.0);
            let kept = random.random::<f64>().powf(1.0 / self.gamma);
            self.weights[free] = self.rest * (1.0 - kept);
            self.rest *= kept;
        }
    }
}
