//! Amounts of memory, as users write and read them.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::OnceLock;

use rustix::process::{Resource, getrlimit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub u64);

static LIMIT: OnceLock<Bytes> = OnceLock::new();

const UNITS: [&str; 6] = ["B", "kB", "MB", "GB", "TB", "PB"];

impl Bytes {
    pub const UNLIMITED: Self = Self(u64::MAX);

    /// What work may take: half of the memory that the process can have, unless the user chose otherwise.
    pub fn limit() -> Self {
        *LIMIT.get_or_init(|| {
            let of_group = cgroup_limit(|path| std::fs::read_to_string(path).ok());
            let of_process = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
            Self(of_process.into_iter().chain([of_group]).flatten().fold(installed_memory(), u64::min) / 2)
        })
    }

    /// Only before the limit is first asked for.
    pub fn choose_as_limit(self) {
        LIMIT.get_or_init(|| self);
    }
}

/// The tightest limit on the process's control group or one above it, which is how Slurm and containers
/// ration memory. A container may see its own group as the root.
fn cgroup_limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let of_membership = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| read(&Path::new(root).join(group).join(file))?.trim().parse::<u64>().ok();
        Path::new(group).ancestors().filter_map(limit).min()
    };
    read(Path::new("/proc/self/cgroup"))?.lines().filter_map(of_membership).min()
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
    use super::{Bytes, Path, cgroup_limit};

    #[test]
    fn the_tightest_control_group_above_the_process_sets_the_limit() {
        let limit = |membership: &str| {
            let files = [
                ("/proc/self/cgroup", membership),
                ("/sys/fs/cgroup/job/step/task/memory.max", "max\n"),
                ("/sys/fs/cgroup/job/step/memory.max", "900\n"),
                ("/sys/fs/cgroup/job/memory.max", "500\n"),
                ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
            ];
            cgroup_limit(|path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.into()))
        };
        assert_eq!(limit("0::/job/step/task\n"), Some(500));
        assert_eq!(limit("5:cpu:/job\n4:memory:/container/7\n0::/\n"), Some(700));
        assert_eq!(limit("0::/elsewhere\n"), None);
    }

    #[test]
    fn sizes_are_read_in_common_spellings() {
        for text in ["1.5G", "1536 MB", "1.5GiB", "1610612736"] {
            assert_eq!(text.parse(), Ok(Bytes(3 << 29)), "{text}");
        }
        assert!("lots".parse::<Bytes>().is_err());
        assert_eq!(Bytes(3 << 29).to_string(), "1.5 GB");
    }
}
