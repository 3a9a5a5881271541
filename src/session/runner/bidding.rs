//! Waiting for the locks of several chains at once.

use std::time::Duration;

use anyhow::Result;

use crate::session::chain::ChainFolder;
use crate::session::heartbeat::SILENCE_LIMIT;
use crate::session::lock::{Answer, Bid, Lock};

const POLL: Duration = Duration::from_millis(50);
/// A wait for a heartbeat is long, and each look is a request to a file server.
const SLOW_POLL: Duration = Duration::from_millis(500);

/// Both in the order of the chains.
pub struct Settled {
    pub locked: Vec<(ChainFolder, Lock)>,
    pub refused: Vec<ChainFolder>,
}

pub fn settle(mut bids: Vec<Bid>, note: impl FnOnce(String)) -> Result<Settled> {
    let (mut locked, mut refused, mut note) = (Vec::new(), Vec::new(), Some(note));
    while !bids.is_empty() {
        let mut pause = Duration::ZERO;
        for mut bid in std::mem::take(&mut bids) {
            match bid.ask()? {
                Answer::Granted(lock) => locked.push((bid.chain, lock)),
                Answer::Refused => refused.push(bid.chain),
                Answer::Contended => {
                    pause = pause.max(POLL);
                    bids.push(bid);
                }
                Answer::InDoubt(process) => {
                    if let Some(note) = note.take() {
                        note(format!(
                            "Chain {} was last run by process {} on {}. Waiting up to {} seconds to see whether that is alive.",
                            bid.chain.number,
                            process.pid,
                            process.host,
                            SILENCE_LIMIT.as_secs()
                        ));
                    }
                    pause = SLOW_POLL;
                    bids.push(bid);
                }
            }
        }
        std::thread::sleep(pause);
    }
    locked.sort_by_key(|(chain, _)| chain.number);
    refused.sort_by_key(|chain| chain.number);
    Ok(Settled { locked, refused })
}
