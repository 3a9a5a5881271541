//! Numbers and times, short enough for a pane.

pub use crate::text::to_resolution;

pub fn count(number: impl ToString) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// "1 rule", "1,500 rules".
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

pub fn duration(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match whole {
        _ if seconds < 0.9995 => format!("{:.0}ms", seconds * 1e3),
        _ if seconds < 9.95 => format!("{seconds:.1}s"),
        0..60 => format!("{whole}s"),
        60..3600 => format!("{}m{:02}s", whole / 60, whole % 60),
        3600..172_800 => format!("{}h{:02}m", whole / 3600, whole / 60 % 60),
        _ => format!("{}d", whole / 86_400),
    }
}

pub fn significant(value: f64, digits: i32) -> String {
    if value.fract() == 0.0 {
        to_resolution(value, 1.0)
    } else {
        to_resolution(value, value.abs() / 10f64.powi(digits - 1))
    }
}

/// A bar of `width` cells, filled to `share`.
pub fn bar(share: f64, width: usize) -> String {
    let filled = (share.clamp(0.0, 1.0) * width as f64).round() as usize;
    "━".repeat(filled) + &"·".repeat(width - filled)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_right() {
        assert_eq!([count(999), count(1000), count(1_234_567)], ["999", "1,000", "1,234,567"]);
        assert_eq!([0.02, 3.25, 59.7, 7260.0].map(duration), ["20ms", "3.2s", "1m00s", "2h01m"]);
        assert_eq!([0.012_34, -1234.6, 2.0].map(|value| significant(value, 3)), ["0.0123", "-1235", "2"]);
    }
}
