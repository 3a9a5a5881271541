//! The process that writes a session.
//!
//! Chains run on the threads of the global pool, as many at once as there are threads; a thread with no
//! chain left helps the others with theirs. The calling thread only supervises: it publishes traces and
//! heartbeats and looks for stop requests, so none of that waits for an iteration or slows one down.

mod bidding;
mod claim;
mod pace;
mod signals;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Barrier, mpsc};
use std::time::Duration;

use anyhow::{Result, bail};

use super::checkpoint::Recovered;
use super::lock::Bid;
use super::method::Problem;
use super::{ChainStatus, Reason, Session, State, Status};
use bidding::Settled;
use claim::{Claim, Publisher};
use signals::Signals;

/// How stale the trace, the heartbeat and the view may get while they are changing.
const FRESHNESS: Duration = Duration::from_millis(200);

/// Which part of a session to run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan {
    /// Only this chain.
    pub chain: Option<usize>,
    /// A new total, which the session keeps.
    pub iterations: Option<u64>,
}

/// Holds the chains that it will run.
pub struct Runner {
    session: Session,
    signals: Signals,
    claims: Vec<Claim>,
    publishers: Vec<Publisher>,
    warnings: Vec<String>,
}

impl Runner {
    /// Takes the planned chains that are unfinished and have no runner. `None` if all are finished;
    /// an error, with nothing changed, if the rest are all running elsewhere.
    /// `note` is told if that takes a wait.
    pub fn claim(session: &Session, plan: Plan, note: impl FnOnce(String)) -> Result<Option<Self>> {
        plan.chain.map_or(Ok(()), |chain| session.check_chain(chain))?;
        let total = plan.iterations.unwrap_or(session.settings.iterations);
        allow_many_open_files();
        let mut bids = Vec::new();
        for folder in session.chains().filter(|folder| plan.chain.is_none_or(|only| only == folder.number)) {
            let status = ChainStatus::read(&folder, total);
            let position = Recovered::read(&folder)?.position();
            let is_done = position.converged || position.iteration >= total;
            // A runner with nothing else to do writes it again from the checkpoint.
            let lacks_hidden = session.settings.method.is_sampler() && super::hidden::read(&folder).is_none();
            if status.state != State::Finished || !is_done || lacks_hidden {
                bids.push(Bid::new(folder));
            }
        }
        let Settled { locked, refused } = bidding::settle(bids, note)?;
        let busy: Vec<_> = refused
            .iter()
            .map(|folder| already_running(folder.number, &ChainStatus::read(folder, total)))
            .collect();
        if let ([], [first, ..]) = (&locked[..], &busy[..]) {
            bail!("{first}; follow it with `espalier watch`, or end it with `espalier stop`");
        }
        let mut session = session.clone();
        if total != session.settings.iterations && !(locked.is_empty() && plan.chain.is_none()) {
            session.settings.iterations = total;
            session.settings.save(&session.path)?;
        }
        if locked.is_empty() {
            return Ok(None);
        }

        let signals = Signals::catch()?;
        let mut runner =
            Self { session, signals, claims: Vec::new(), publishers: Vec::new(), warnings: busy };
        for (folder, lock) in locked {
            let recovered = Recovered::read(&folder)?;
            let claim = Claim::new(folder, recovered.position())?;
            runner.warnings.extend(recovered.warning);
            runner.publishers.push(Publisher::announce(&claim, lock)?);
            runner.claims.push(claim);
        }
        Ok(Some(runner))
    }

    /// Chains that were left to other runners, and checkpoints that were passed over.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Keeps the heartbeats going during `work`, or other hosts would take a slow start for a death.
    pub fn keep_alive_during<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let Self { session, claims, publishers, .. } = self;
        std::thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                while done.recv_timeout(FRESHNESS) == Err(mpsc::RecvTimeoutError::Timeout) {
                    publish(claims, publishers, session.settings.iterations);
                }
            });
            work()
        })
    }

    /// Runs until every chain has finished, stopped or failed, and returns how they ended.
    /// `report` gets the status of this runner's chains a few times a second.
    pub fn run(mut self, problem: &Problem, mut report: impl FnMut(&Status)) -> Result<Status> {
        let Self { session, signals, claims, publishers, .. } = &mut self;
        let (settings, signals, claims) = (&session.settings, &*signals, &*claims);
        let next = AtomicUsize::new(0);
        let all_started = Barrier::new(rayon::current_num_threads());
        let (ended, endings) = mpsc::channel();
        rayon::in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| {
                // Otherwise a thread could start its own chain in the middle of helping with another.
                all_started.wait();
                while let Some(claim) = claims.get(next.fetch_add(1, Ordering::Relaxed)) {
                    worker::run(claim, problem, settings, signals);
                    let _ = ended.send(());
                }
            });
            loop {
                let _ = endings.recv_timeout(FRESHNESS);
                endings.try_iter().for_each(drop);
                let status = publish(claims, publishers, settings.iterations);
                report(&status);
                if status.state != State::Running {
                    return publishers.iter_mut().try_for_each(Publisher::take_failure).map(|()| status);
                }
            }
        })
    }

    /// Gives the chains up as failed, so that watchers learn why they did not start.
    pub fn abandon(mut self, error: &anyhow::Error) {
        self.claims.iter().for_each(|claim| claim.end(Reason::Error, Some(format!("{error:#}"))));
        publish(&self.claims, &mut self.publishers, self.session.settings.iterations);
    }
}

fn publish(claims: &[Claim], publishers: &mut [Publisher], total: u64) -> Status {
    let heartbeats = publishers.iter_mut().zip(claims).map(|(publisher, claim)| publisher.publish(claim));
    Status::of(heartbeats.map(|heartbeat| ChainStatus::of(heartbeat, total)).collect(), total)
}

fn already_running(chain: usize, status: &ChainStatus) -> String {
    let process =
        status.process.as_ref().map(|process| format!(" (process {} on {})", process.pid, process.host));
    format!("chain {chain} is already running{}", process.unwrap_or_default())
}

/// Each chain's lock is an open file, and the usual soft limit is 1,024 or less.
fn allow_many_open_files() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let limit = getrlimit(Resource::Nofile);
    let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
}
