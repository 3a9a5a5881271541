//! A chain in a runner's hands: what its worker and the supervisor share, and what the supervisor publishes.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::{Context, Result};

use crate::session::chain::ChainFolder;
use crate::session::checkpoint::Position;
use crate::session::heartbeat::{self, Heartbeat, Process};
use crate::session::lock::Lock;
use crate::session::owner::Owner;
use crate::session::trace::TraceWriter;
use crate::session::{Reason, State, files};

pub struct Claim {
    pub folder: ChainFolder,
    pub owner: Owner,
    stop_requested: AtomicBool,
    live: Mutex<Live>,
}

pub struct Live {
    pub heartbeat: Heartbeat,
    /// Present while a worker is at the chain.
    pub trace: Option<TraceWriter>,
}

impl Claim {
    pub fn new(folder: ChainFolder, position: Position) -> Result<Self> {
        let owner = Owner::take(&folder)?;
        // One that is still there was meant for an earlier runner.
        let request = folder.stop_request();
        files::if_present(fs::remove_file(&request)).with_context(|| files::cannot_write(&request))?;
        let process = Some(Process::on_this_host(std::process::id()));
        let mut live = Live {
            heartbeat: Heartbeat { state: State::Running, process, ..Heartbeat::default() },
            trace: None,
        };
        live.move_to(position);
        Ok(Self { folder, owner, stop_requested: AtomicBool::new(false), live: Mutex::new(live) })
    }

    pub fn live(&self) -> MutexGuard<'_, Live> {
        self.live.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stop_requested(&self) -> bool {
        self.stop_requested.load(Ordering::Relaxed)
    }

    /// Closes the trace, which keeps its rows whatever the reason.
    pub fn end(&self, reason: Reason, message: Option<String>) {
        let state = match reason {
            Reason::Converged | Reason::Limit => State::Finished,
            Reason::Requested | Reason::Signal => State::Stopped,
            Reason::Error => State::Failed,
        };
        let mut live = self.live();
        live.trace = None;
        let last = std::mem::take(&mut live.heartbeat);
        live.heartbeat =
            Heartbeat { state, reason: Some(reason), message, rate: None, process: None, ..last };
    }
}

impl Live {
    pub fn move_to(&mut self, position: Position) {
        self.heartbeat.iteration = position.iteration;
        self.heartbeat.seconds = position.seconds;
        self.heartbeat.log_likelihood = position.log_likelihood;
    }
}

/// The supervisor's side of a claim. It holds the lock until the last heartbeat is written.
pub struct Publisher {
    lock: Option<Lock>,
    published: Heartbeat,
    published_at: Instant,
    failure: Option<anyhow::Error>,
}

impl Publisher {
    pub fn announce(claim: &Claim, lock: Lock) -> Result<Self> {
        let published = claim.live().heartbeat.clone();
        published.write(&claim.folder)?;
        Ok(Self { lock: Some(lock), published, published_at: Instant::now(), failure: None })
    }

    /// Brings the folder up to date and passes on a stop request. Returns the chain's heartbeat.
    pub fn publish(&mut self, claim: &Claim) -> Heartbeat {
        if self.lock.is_none() {
            return self.published.clone();
        }
        let heartbeat = {
            let mut live = claim.live();
            // The rows stay in the buffer if this fails, and the worker meets a lasting failure itself.
            let _ = live.trace.as_mut().map(TraceWriter::flush);
            live.heartbeat.clone()
        };
        if let Err(ousted) = claim.owner.check() {
            claim.stop_requested.store(true, Ordering::Relaxed);
            if heartbeat.state != State::Running {
                (self.published, self.failure, self.lock) = (
                    Heartbeat {
                        state: State::Failed,
                        reason: Some(Reason::Error),
                        message: Some(ousted.to_string()),
                        ..heartbeat
                    },
                    None,
                    None,
                );
                return self.published.clone();
            }
            return heartbeat;
        }
        if heartbeat != self.published || self.published_at.elapsed() >= heartbeat::PERIOD {
            // A missed heartbeat is not worth a run; only the last one matters.
            self.failure = heartbeat.write(&claim.folder).err();
            (self.published, self.published_at) = (heartbeat.clone(), Instant::now());
        }
        let request = claim.folder.stop_request();
        if heartbeat.state != State::Running {
            let _ = fs::remove_file(request);
            self.lock = None;
        } else if request.exists() {
            claim.stop_requested.store(true, Ordering::Relaxed);
        }
        heartbeat
    }

    /// An error if the chain ended well but could not say so.
    pub fn take_failure(&mut self) -> Result<()> {
        self.failure.take().filter(|_| self.published.state != State::Failed).map_or(Ok(()), Err)
    }
}
