//! What can be read of a run that samples trees.

use super::{Session, hidden};
use crate::data::Tree;
use crate::learn::trees::read_trees;

impl Session {
    /// The line and the tree of each input sentence, as the runner last published them; a sentence with no
    /// parse has the empty tree. None before the first sweep, and for a method that draws no trees
    /// or draws derivations.
    pub fn current_trees(&self, chain: usize) -> Option<Vec<(usize, Tree)>> {
        let method = &self.settings.method;
        (method.draws_trees() && !method.is_tig()).then(|| read_trees(&hidden::read(&self.chain(chain))?))?
    }
}
