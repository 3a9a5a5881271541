//! What a plot is made of, on a terminal or in SVG: its axes, and long series brought down to its width.

mod scale;
mod summary;
mod thinned;

pub use scale::Scale;
pub use summary::{Band, Curve, Extent, join};
pub use thinned::{Sample, Thinned};
