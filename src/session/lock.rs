//! One writer for each chain.
//!
//! On this host the lock decides: the system drops it when its process dies, however that happens.
//! Locks do not reach across hosts on every shared file system, and some have none at all;
//! there a fresh heartbeat counts as a runner. A runner that only seemed dead is kept out by [`super::owner`].

use std::fs::{self, File, TryLockError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::chain::ChainFolder;
use super::heartbeat::{Heartbeat, Process, SILENCE_LIMIT};
use super::{State, files};

/// Watchers hold the lock for an instant to test it, and a runner holds it for an instant after its last word.
const PATIENCE: Duration = Duration::from_secs(1);

/// Held until it is dropped.
pub struct Lock {
    _file: File,
}

/// An attempt at a chain's lock, which may take a while to be decided.
pub struct Bid {
    pub chain: ChainFolder,
    first_heard: Option<Heartbeat>,
    began: Instant,
    blocked_since: Option<Instant>,
}

pub enum Answer {
    Granted(Lock),
    /// The chain has a runner.
    Refused,
    /// Ask again in an instant.
    Contended,
    /// Only time will tell whether this runner lives: its heartbeat either moves or grows old.
    InDoubt(Process),
}

impl Bid {
    pub fn new(chain: ChainFolder) -> Self {
        Self { first_heard: Heartbeat::read(&chain), chain, began: Instant::now(), blocked_since: None }
    }

    pub fn ask(&mut self) -> Result<Answer> {
        let path = self.chain.lock();
        // NFS gives an exclusive lock only on a file that is open for writing.
        let open = |()| File::options().write(true).create(true).truncate(false).open(&path);
        let file = fs::create_dir_all(&self.chain.path).and_then(open);
        let file = file.with_context(|| files::cannot_write(&path))?;
        let locked = file.try_lock();
        let has_no_locks = matches!(locked, Err(TryLockError::Error(_)));
        let heard = Heartbeat::read(&self.chain).filter(|heard| heard.state == State::Running);
        if let Some(heard) = &heard
            && let Some(process) = &heard.process
            && (heard.is_remote() || has_no_locks)
            && heard.suggests_life()
        {
            if self.first_heard.as_ref() != Some(heard) {
                return Ok(Answer::Refused);
            }
            // By our own clock too, in case the other one is ahead.
            if self.began.elapsed() < SILENCE_LIMIT {
                return Ok(Answer::InDoubt(process.clone()));
            }
        }
        Ok(match locked {
            Ok(()) | Err(TryLockError::Error(_)) => Answer::Granted(Lock { _file: file }),
            Err(TryLockError::WouldBlock) => {
                let waited = self.blocked_since.get_or_insert_with(Instant::now).elapsed();
                if waited < PATIENCE { Answer::Contended } else { Answer::Refused }
            }
        })
    }
}

/// Whether the runner that wrote `heartbeat` is still there.
pub fn is_alive(chain: &ChainFolder, heartbeat: &Heartbeat) -> bool {
    if heartbeat.is_remote() {
        return heartbeat.suggests_life();
    }
    match files::if_present(File::open(chain.lock())).map(|file| file.map(|file| file.try_lock_shared())) {
        Ok(None | Some(Ok(()))) => false,
        Ok(Some(Err(TryLockError::WouldBlock))) => true,
        Ok(Some(Err(TryLockError::Error(_)))) | Err(_) => heartbeat.suggests_life(),
    }
}
