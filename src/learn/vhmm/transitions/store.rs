//! A map from histories to counts. Short histories of the first states, which nearly every look-up is
//! about, index an array; the others are hashed.

use rustc_hash::FxHashMap;

use crate::learn::vhmm::history::History;

/// What is absent has the default value.
#[derive(Clone, Debug, Default)]
pub struct Store<T> {
    near: Vec<T>,
    /// The places of `near` that may not be default, so that nothing has to scan the whole array.
    written: Vec<History>,
    is_written: Vec<bool>,
    far: FxHashMap<History, T>,
}

impl<T: Copy + Default + PartialEq> Store<T> {
    #[inline]
    pub fn get(&self, history: History) -> T {
        match history.small_index() {
            Some(index) => self.near.get(index),
            None => self.far.get(&history),
        }
        .copied()
        .unwrap_or_default()
    }

    #[inline]
    pub fn get_mut(&mut self, history: History) -> &mut T {
        let Some(index) = history.small_index() else { return self.far.entry(history).or_default() };
        if self.near.get(index).is_none_or(|value| *value == T::default()) {
            self.note_written(history, index);
        }
        &mut self.near[index]
    }

    fn note_written(&mut self, history: History, index: usize) {
        if index >= self.near.len() {
            self.near.resize(index + 1, T::default());
            self.is_written.resize(index + 1, false);
        }
        if !std::mem::replace(&mut self.is_written[index], true) {
            self.written.push(history);
        }
    }

    /// Those that are not default, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (History, T)> {
        let near = self.written.iter().map(|&history| (history, self.get(history)));
        near.chain(self.far.iter().map(|(&history, &value)| (history, value)))
            .filter(|(_, value)| *value != T::default())
    }

    pub fn forget_empty(&mut self) {
        self.far.retain(|_, value| *value != T::default());
    }
}
