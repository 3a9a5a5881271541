//! How a run is doing, worked out from its heartbeats.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::chain::ChainFolder;
use super::checkpoint::{Position, Recovered};
use super::heartbeat::{Heartbeat, Process};
use super::{Session, Settings, lock};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    #[default]
    Prepared,
    Running,
    Stopped,
    Finished,
    Failed,
    /// Its process died without a word.
    Lost,
}

/// Why a chain is not running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reason {
    Converged,
    Limit,
    Requested,
    Signal,
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ChainStatus {
    pub state: State,
    pub reason: Option<Reason>,
    /// Why it failed.
    pub message: Option<String>,
    /// Iterations done.
    pub iteration: u64,
    /// Time spent iterating.
    pub seconds: f64,
    pub log_likelihood: Option<f64>,
    /// Iterations a second. A running chain has none while it waits for a thread.
    pub rate: Option<f64>,
    /// Its runner, alive or lost.
    pub process: Option<Process>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub state: State,
    pub reason: Option<Reason>,
    /// Why the first chain that failed did.
    pub message: Option<String>,
    /// Of the chain that is furthest on.
    pub iteration: u64,
    /// The most iterations that a chain will do.
    pub total: u64,
    /// Iterations a second, over all chains.
    pub rate: Option<f64>,
    /// Until the running chains reach the total. They may converge sooner.
    pub time_left: Option<Duration>,
    pub chains: Vec<ChainStatus>,
}

impl Session {
    /// How far a chain's files must reach, if its runner saved them all and left; otherwise 0. Ask before reading them.
    pub fn saved_iteration(&self, chain: usize) -> u64 {
        let ended_well = |last: &Heartbeat| matches!(last.state, State::Finished | State::Stopped);
        Heartbeat::read(&self.chain(chain)).filter(ended_well).map_or(0, |last| last.iteration)
    }

    /// Reads one small file for each chain, and the total, which `resume` may have changed.
    pub fn status(&self) -> Status {
        let total = Settings::load(&self.path).map_or(self.settings.iterations, |now| now.iterations);
        Status::of(self.chains().map(|chain| ChainStatus::read(&chain, total)).collect(), total)
    }
}

impl ChainStatus {
    pub(super) fn read(chain: &ChainFolder, total: u64) -> Self {
        let read = || Heartbeat::read(chain).unwrap_or_else(|| without_heartbeat(chain));
        let mut heartbeat = read();
        while heartbeat.state == State::Running && !lock::is_alive(chain, &heartbeat) {
            // It may have ended properly between the two looks.
            let earlier = std::mem::replace(&mut heartbeat, read());
            if heartbeat == earlier {
                heartbeat.state = State::Lost;
            }
        }
        Self::of(heartbeat, total)
    }

    pub(super) fn of(heartbeat: Heartbeat, total: u64) -> Self {
        let Heartbeat { state, reason, message, iteration, seconds, log_likelihood, process, .. } = heartbeat;
        // The total may have changed since the chain ended.
        let (state, reason) = match (state, reason) {
            (State::Finished, Some(Reason::Limit)) if iteration < total => (State::Stopped, None),
            (State::Stopped, _) if iteration >= total => (State::Finished, Some(Reason::Limit)),
            unchanged => unchanged,
        };
        let rate = heartbeat.rate.filter(|_| state == State::Running);
        Self { state, reason, message, iteration, seconds, log_likelihood, rate, process }
    }
}

/// Heartbeats do not wait for the disk, so a power cut can take one and leave the checkpoint.
fn without_heartbeat(chain: &ChainFolder) -> Heartbeat {
    let Position { iteration, seconds, log_likelihood, .. } =
        Recovered::read(chain).map(|recovered| recovered.position()).unwrap_or_default();
    let state = if iteration == 0 { State::Prepared } else { State::Lost };
    Heartbeat { state, iteration, seconds, log_likelihood, ..Heartbeat::default() }
}

impl Status {
    pub(super) fn of(chains: Vec<ChainStatus>, total: u64) -> Self {
        let in_state = |state| chains.iter().filter(move |chain| chain.state == state);
        let urgent = [State::Running, State::Failed, State::Lost];
        let urgent = urgent.into_iter().find(|&state| in_state(state).next().is_some());
        let shared = chains.first().map(|first| first.state).filter(|&s| in_state(s).count() == chains.len());
        let state = urgent.or(shared).unwrap_or(State::Stopped);
        // A run has converged only if all its chains have.
        let reasons = in_state(state).filter_map(|chain| chain.reason);
        let reason = reasons.min_by_key(|&reason| reason == Reason::Converged);
        let rate = chains.iter().filter_map(|chain| chain.rate).reduce(|sum, rate| sum + rate);
        let left: f64 =
            in_state(State::Running).map(|chain| total.saturating_sub(chain.iteration) as f64).sum();
        Self {
            state,
            reason,
            message: chains.iter().find_map(|chain| chain.message.clone()),
            iteration: chains.iter().map(|chain| chain.iteration).max().unwrap_or(0),
            total,
            rate,
            time_left: rate.and_then(|rate| Duration::try_from_secs_f64(left / rate).ok()),
            chains,
        }
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let share = |chain: &ChainStatus| match chain.state {
            State::Finished => 1.0,
            _ => (chain.iteration as f64 / self.total as f64).min(1.0),
        };
        self.chains.iter().map(share).sum::<f64>() / self.chains.len() as f64
    }
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

#[cfg(test)]
mod tests {
    use super::Reason::{Converged, Error, Limit};
    use super::State::{Failed, Finished, Lost, Prepared, Running, Stopped};
    use super::*;

    fn chain(state: State, reason: Option<Reason>, iteration: u64) -> ChainStatus {
        ChainStatus::of(Heartbeat { state, reason, iteration, rate: Some(2.0), ..Heartbeat::default() }, 10)
    }

    #[test]
    fn a_run_takes_the_most_urgent_state_of_its_chains() {
        let converged = || chain(Finished, Some(Converged), 4);
        for (other, expected) in [
            (converged(), (Finished, Some(Converged))),
            (chain(Finished, Some(Limit), 10), (Finished, Some(Limit))),
            (chain(Finished, Some(Limit), 5), (Stopped, None)),
            (chain(Prepared, None, 0), (Stopped, None)),
            (chain(Lost, None, 3), (Lost, None)),
            (chain(Failed, Some(Error), 3), (Failed, Some(Error))),
            (chain(Running, None, 3), (Running, None)),
        ] {
            let status = Status::of(vec![converged(), other], 10);
            assert_eq!((status.state, status.reason), expected);
        }
    }

    #[test]
    fn time_left_counts_only_running_chains() {
        let status = Status::of(vec![chain(Running, None, 4), chain(Lost, None, 1)], 10);
        assert_eq!(status.time_left, Some(Duration::from_secs(3)));
        assert_eq!(status.progress(), 0.25);
    }
}
