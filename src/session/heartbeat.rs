//! `status.json`: what a chain's runner last said of itself.

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use serde::{Deserialize, Serialize};

use super::chain::ChainFolder;
use super::{Reason, State, files};

/// A runner writes at least this often, also in the middle of a long iteration.
pub const PERIOD: Duration = Duration::from_secs(5);
/// Far above the period, to allow for cached NFS attributes and clocks that differ.
pub const SILENCE_LIMIT: Duration = Duration::from_secs(90);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Heartbeat {
    pub state: State,
    pub reason: Option<Reason>,
    /// Why the chain failed.
    pub message: Option<String>,
    pub iteration: u64,
    pub seconds: f64,
    pub log_likelihood: Option<f64>,
    /// Iterations a second, lately.
    pub rate: Option<f64>,
    pub warnings: Vec<String>,
    /// Present only while running.
    pub process: Option<Process>,
    /// In seconds since 1970, by the runner's clock.
    pub written: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Process {
    pub host: String,
    pub pid: u32,
}

static HOST: LazyLock<String> = LazyLock::new(|| rustix::system::uname().nodename().to_string_lossy().into());

impl Process {
    pub fn on_this_host(pid: u32) -> Self {
        Self { host: HOST.clone(), pid }
    }

    fn is_gone(&self) -> bool {
        let pid = i32::try_from(self.pid).ok().and_then(Pid::from_raw);
        self.is_local() && pid.is_none_or(|pid| test_kill_process(pid) == Err(Errno::SRCH))
    }

    pub fn is_local(&self) -> bool {
        self.host == *HOST
    }
}

impl Heartbeat {
    pub fn read(chain: &ChainFolder) -> Option<Self> {
        files::read_json(&chain.heartbeat())
    }

    pub fn write(&self, chain: &ChainFolder) -> Result<()> {
        files::replace_json(&chain.heartbeat(), &Self { written: unix_time(), ..self.clone() })
    }

    /// For where no lock can tell: it is fresh, and its process is not known to be gone.
    pub fn suggests_life(&self) -> bool {
        unix_time().saturating_sub(self.written) < SILENCE_LIMIT.as_secs()
            && !self.process.as_ref().is_some_and(Process::is_gone)
    }

    /// Whether this comes from a runner on another host, where a lock may not reach.
    pub fn is_remote(&self) -> bool {
        self.process.as_ref().is_some_and(|process| !process.is_local())
    }
}

pub fn unix_time() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}
