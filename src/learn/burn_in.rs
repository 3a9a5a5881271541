//! Which sweeps a sampler averages over: the second half of those planned. Until then it starts afresh at
//! every power of two, so that it soon forgets the start.

/// Whether the average starts afresh with sweep `number` (from 1) of `total`.
pub fn restarts_at(number: u64, total: u64) -> bool {
    number == total / 2 + 1 || (number <= total / 2 && number.is_power_of_two())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_restart_leaves_exactly_the_second_half() {
        let restarts = |total| (1..=total).filter(|&sweep| restarts_at(sweep, total)).collect::<Vec<_>>();
        assert_eq!(restarts(1), [1]);
        assert_eq!(restarts(5), [1, 2, 3]);
        assert_eq!(restarts(40), [1, 2, 4, 8, 16, 21]);
    }
}
