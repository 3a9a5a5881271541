//! Resamples the states of a stretch of a sequence, given both its borders.
//!
//! The beam proposes from counts that are frozen with the stretch taken out. It is reversible with respect
//! to that frozen model q, so accepting with p(new) q(old) / (p(old) q(new)) makes the move exact.

use std::ops::Range;

use rand::RngExt;

use super::Sampler;
use super::beam::Frozen;
use crate::learn::vhmm::emission::Emission;

/// Long windows move whole segments. Short ones are accepted even where counts are small.
const WINDOW_LENGTHS: Range<usize> = 4..60;

/// This share of the windows of numbers goes step by step. A few outliers that widen a state for one another
/// look hopeless there once all are taken out, and then every proposal to move them together is refused.
const STEPWISE_SHARE: f64 = 0.2;

impl<E: Emission + ?Sized> Sampler<E> {
    /// Returns the share that was accepted.
    pub(super) fn resample_windows(&mut self) -> f64 {
        let (mut tried, mut accepted) = (0u32, 0u32);
        for mut rest in self.design.clone().series.sequences() {
            while !rest.is_empty() {
                let end = rest.end.min(rest.start + self.random.random_range(WINDOW_LENGTHS));
                let is_stepwise = self.design.word_types.is_none() && self.random.random_bool(STEPWISE_SHARE);
                let length = if is_stepwise { 1 } else { end - rest.start };
                for start in (rest.start..end).step_by(length) {
                    tried += 1;
                    accepted += u32::from(self.resample_window(start..start + length));
                }
                rest.start = end;
            }
        }
        f64::from(accepted) / f64::from(tried.max(1))
    }

    pub(super) fn resample_window(&mut self, window: Range<usize>) -> bool {
        let touched = self.touched_by(window.clone());
        let old = self.remove_all(&touched);
        let before = self.history(&touched[0]);
        let frozen = Frozen {
            may_add_states: self.states_in_use() < self.design.most_states,
            transitions: &mut self.transitions,
            emission: &*self.emission,
            sizes: &self.sizes,
        };
        let Some(proposal) = self.beam.propose(frozen, before, &touched, &mut self.random) else {
            self.abandon(&touched);
            return false;
        };
        self.states[window.clone()].copy_from_slice(&proposal.states[..window.len()]);
        let log_proposal_ratio = proposal.log_ratio;
        let new = self.add_all(&touched);
        self.decide(&touched, new - old - log_proposal_ratio)
    }
}
