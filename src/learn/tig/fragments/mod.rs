//! The tree insertion grammar proper: elementary trees, their restaurants, and the sampler of derivations.

mod chain;
mod decomposition;
mod generate;
mod hyper;
mod mean;
mod pieces;
mod restaurant;
mod saved;
mod sites;
mod tape;

pub use chain::Chain;
pub use decomposition::Decomposition;
pub use mean::Mean;
pub use saved::{SavedChain, pack, unpack};
pub use sites::Sites;

use super::base::Symbol;
use pieces::PieceId;

/// The part that a node of a tree has in its derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// In the elementary tree of its parent.
    Inner,
    /// The root of an initial tree.
    Substituted,
    /// The root of an auxiliary tree.
    Inserted,
    /// Under an auxiliary tree's root, where the tree that it was inserted into goes on.
    Foot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Initial,
    Auxiliary,
}

/// A grammar with fixed numbers: P(tree) = cached(tree) + fresh(its root) P0(tree).
pub trait Weights {
    fn pieces(&self) -> &pieces::Pieces;

    /// 0 for a piece that is only a part of elementary trees.
    fn cached(&self, piece: PieceId) -> f64;

    fn fresh(&self, root: Symbol, kind: Kind) -> f64;

    fn chances(&self, symbol: Symbol) -> Chances;
}

/// What may happen at a node with some symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Chances {
    /// That a tree from the base distribution ends there, in a frontier node.
    pub stop: f64,
    pub insertion: f64,
}
