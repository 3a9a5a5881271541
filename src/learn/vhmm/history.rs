//! Hidden states, and the last few of them packed into one number.

use crate::names::index_type;

index_type!(
    /// A state's place in the sampler's tables. A place is used again after its state has died.
    State
);

const BITS: usize = 12;
const BOUNDARY: u128 = 1;
const FIRST_STATE: u128 = 2;

/// A history must have room for one more state.
pub const HIGHEST_ORDER: usize = 128 / BITS - 1;
pub const MOST_STATES: usize = 4000;

/// The newest state is in the lowest bits. No entry is 0, so histories of different lengths differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct History(u128);

impl History {
    pub const EMPTY: Self = Self(0);

    /// What comes before a sequence.
    pub const START: Self = Self(((1 << (BITS * HIGHEST_ORDER)) - 1) / ((1 << BITS) - 1) * BOUNDARY);

    /// None stands for the boundary.
    pub fn from_oldest(entries: impl IntoIterator<Item = Option<State>>) -> Self {
        entries.into_iter().fold(Self::EMPTY, |history, entry| match entry {
            Some(state) => history.then(state),
            None => Self(history.0 << BITS | BOUNDARY),
        })
    }

    /// Oldest first. None stands for the boundary.
    pub fn entries(self) -> impl Iterator<Item = Option<State>> {
        let entry = move |age: usize| (self.0 >> (BITS * age) & ((1 << BITS) - 1)).checked_sub(FIRST_STATE);
        (0..self.len()).rev().map(move |age| entry(age).map(|state| State::new(state as usize)))
    }

    /// The oldest entries fall off the end.
    #[inline]
    pub fn then(self, state: State) -> Self {
        Self(self.0 << BITS | (state.index() as u128 + FIRST_STATE))
    }

    #[inline]
    pub fn last(self, count: usize) -> Self {
        Self(self.0 & ((1 << (BITS * count)) - 1))
    }

    /// A number below 2^12 for a history of at most two entries, both of them early states or the boundary.
    #[inline]
    pub fn small_index(self) -> Option<usize> {
        const LOW: usize = 0x3f;
        let packed = self.0 as usize;
        (self.0 & !((LOW | LOW << BITS) as u128) == 0).then_some(packed & LOW | (packed >> BITS) << 6)
    }

    pub fn without_newest(self) -> Self {
        Self(self.0 >> BITS)
    }

    pub fn len(self) -> usize {
        (128 - self.0.leading_zeros() as usize).div_ceil(BITS)
    }
}
