//! What the numbers of a checkpoint can be. Its checksum shows only that they are as they were written.

pub const IMPOSSIBLE: &str = "the checkpoint holds values that no run can reach; \
                              delete it to go on from checkpoint.previous, or restore it from a backup";

/// Leaves room to count on, and to double.
pub fn is_sweep_count(sweeps: u64) -> bool {
    sweeps < 1 << 62
}

/// Of a concentration or a prior: far wider than any draw, and narrow enough to multiply a few.
pub fn is_weight(value: f64) -> bool {
    (1e-30..=1e30).contains(&value)
}

/// Whether `sum` can come from adding up probabilities that make `most` at most, with rounding.
pub fn is_share_of(sum: f64, most: f64) -> bool {
    (0.0..=most * (1.0 + 1e-6)).contains(&sum)
}
