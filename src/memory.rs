//! Amounts of memory, as users write and read them.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub u64);

const UNITS: [&str; 6] = ["B", "kB", "MB", "GB", "TB", "PB"];

impl Bytes {
    pub const UNLIMITED: Self = Self(u64::MAX);

    /// Half of the machine's memory: what work may take unless the user says otherwise.
    pub fn default_limit() -> Self {
        Self(installed_memory() / 2)
    }
}

#[cfg(target_os = "linux")]
fn installed_memory() -> u64 {
    let system = rustix::system::sysinfo();
    (system.totalram as u64).saturating_mul(system.mem_unit.into())
}

/// Other systems have no portable way to ask, so assume a small laptop.
#[cfg(not(target_os = "linux"))]
fn installed_memory() -> u64 {
    8 << 30
}

impl fmt::Display for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() as usize / 10).min(UNITS.len() - 1);
        let amount = self.0 as f64 / 1024f64.powi(power as i32);
        let decimals = usize::from(power > 0 && amount < 10.0);
        write!(formatter, "{amount:.decimals$} {}", UNITS[power])
    }
}

impl FromStr for Bytes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = text[number.len()..].to_lowercase();
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t", "p"].iter().position(|known| *known == prefix);
        match (number.trim().parse::<f64>(), power) {
            (Ok(amount), Some(power)) if amount > 0.0 => {
                Ok(Self((amount * 1024f64.powi(power as i32)) as u64))
            }
            _ => Err("write a size such as 500M or 4G".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Bytes;

    #[test]
    fn sizes_are_read_in_common_spellings() {
        for text in ["1.5G", "1536 MB", "1.5GiB", "1610612736"] {
            assert_eq!(text.parse(), Ok(Bytes(3 << 29)), "{text}");
        }
        assert!("lots".parse::<Bytes>().is_err());
        assert_eq!(Bytes(3 << 29).to_string(), "1.5 GB");
    }
}
