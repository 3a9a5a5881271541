//! The cubic-time engine, for every grammar.
//!
//! [`binary`] cuts rules into pairs, and [`tables`] folds empty and unary rules into one acyclic pass
//! for each cell. [`inside`] and [`outside`] fill the [`cells`], by walking the live symbols
//! ([`sparse`]) or by matrix products ([`dense`]).

pub mod binary;
mod cells;
mod dense;
mod forest;
mod inside;
mod lattice;
pub mod matrix;
mod outside;
mod prefix;
mod sparse;
mod tables;

pub use lattice::LatticeChart;
pub use prefix::Prefixes;
pub use tables::Chart;
