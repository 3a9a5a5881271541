//! One writer for each chain.
//!
//! On this host the lock decides: the system drops it when its process dies, however that happens.
//! Locks do not reach across hosts on every shared file system, and some have none at all;
//! there a fresh heartbeat counts as a runner.

use std::fs::{self, File, TryLockError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::chain::ChainFolder;
use super::heartbeat::Heartbeat;
use super::{State, files};

/// Held until it is dropped.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// `None` if the chain has a runner. Watchers hold the lock for an instant to test it, and a runner
    /// holds it for an instant after its last word, so this keeps trying until `deadline`.
    pub fn acquire(chain: &ChainFolder, deadline: Instant) -> Result<Option<Self>> {
        let path = chain.lock();
        let open = |()| File::options().write(true).create(true).truncate(false).open(&path);
        let file =
            fs::create_dir_all(&chain.path).and_then(open).with_context(|| files::cannot_write(&path))?;
        let locked = loop {
            match file.try_lock() {
                Ok(()) => break true,
                Err(TryLockError::Error(_)) => break false,
                Err(TryLockError::WouldBlock) if Instant::now() >= deadline => return Ok(None),
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(5)),
            }
        };
        let beats = |heartbeat: Heartbeat| {
            heartbeat.state == State::Running && heartbeat.is_fresh() && (heartbeat.is_remote() || !locked)
        };
        Ok((!Heartbeat::read(chain).is_some_and(beats)).then_some(Self { _file: file }))
    }
}

/// Whether the runner that wrote `heartbeat` is still there.
pub fn is_alive(chain: &ChainFolder, heartbeat: &Heartbeat) -> bool {
    if heartbeat.is_remote() {
        return heartbeat.is_fresh();
    }
    match files::if_present(File::open(chain.lock())).map(|file| file.map(|file| file.try_lock_shared())) {
        Ok(None | Some(Ok(()))) => false,
        Ok(Some(Err(TryLockError::WouldBlock))) => true,
        Ok(Some(Err(TryLockError::Error(_)))) | Err(_) => heartbeat.is_fresh(),
    }
}
