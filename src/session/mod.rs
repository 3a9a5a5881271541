//! A run and its folder, which is the only channel between the runner and whoever watches.
//!
//! ```text
//! session.toml                 settings      written at creation; only the total of iterations changes
//! inputs/ROLE/NAME             inputs        copies, checked against their checksums
//! warnings.json                              what the learner said about the inputs
//! chain-N/trace.csv            trace         appended; cut back to the checkpoint on resume
//! chain-N/checkpoint           checkpoint    with checkpoint.previous behind it
//! chain-N/status.json          heartbeat     replaced whole
//! chain-N/view.json                          replaced whole
//! chain-N/hidden               hidden        the labelling or the trees, for watchers; replaced whole
//! chain-N/samples.jsonl        samples       if kept; appended, and cut back like the trace
//! chain-N/owner                owner         the mark of the latest runner, which it checks before it writes
//! chain-N/lock, chain-N/stop   lock          held by the one writer; anyone may ask it to stop
//! ```
//!
//! A [`Session`] reads, and never needs to write in order to read. A [`Runner`] writes.

mod agreement;
mod chain;
mod checkpoint;
mod create;
mod detach;
pub mod files;
mod heartbeat;
pub mod hidden;
mod inputs;
mod learned;
mod lock;
mod method;
mod owner;
mod runner;
mod samples;
mod settings;
mod states;
mod status;
mod tig;
mod trace;
mod trees;
pub mod user_file;

pub use agreement::Agreement;
pub use create::Draft;
pub use detach::own_program;
pub use inputs::{Inputs, Role};
pub use method::{Method, Problem};
pub use runner::{Plan, Runner};
pub use settings::{GrammarSettings, MAX_CHAINS, Settings};
pub use states::Stamp;
pub use status::{ChainStatus, Reason, State, Status};
pub use tig::{Derivations, TrainedTig, Treebank};
pub use trace::{COMMON_COLUMNS, Trace};

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::learn::ModelView;
use chain::ChainFolder;

/// Where runs go unless the user names a place.
pub const DEFAULT_FOLDER: &str = "sessions";
const WARNINGS: &str = "warnings.json";

#[derive(Clone, Debug)]
pub struct Session {
    path: PathBuf,
    settings: Settings,
}

impl Session {
    pub fn is_session(path: &Path) -> bool {
        path.join(settings::FILE).is_file()
    }

    pub fn open(path: &Path) -> Result<Self> {
        let problem = if path.exists() { "it has no session.toml" } else { "there is no such folder" };
        ensure!(
            Self::is_session(path),
            "{} is not a session: {problem}; `espalier status` lists the sessions in ./{DEFAULT_FOLDER}",
            path.display()
        );
        Ok(Self { path: path.to_owned(), settings: Settings::load(path)? })
    }

    /// The sessions directly inside `folder`, oldest first, after those that cannot be opened.
    pub fn list(folder: &Path) -> Result<Vec<(PathBuf, Result<Self>)>> {
        let entries = files::if_present(fs::read_dir(folder));
        let entries = entries.with_context(|| format!("cannot list {}", folder.display()))?;
        let paths = entries.into_iter().flatten().flatten().map(|entry| entry.path());
        let open = |path: PathBuf| (path.clone(), Self::open(&path));
        let mut sessions: Vec<_> = paths.filter(|path| Self::is_session(path)).map(open).collect();
        sessions.sort_by_cached_key(|(path, session)| {
            (session.as_ref().ok().map(|session| session.settings.created), path.clone())
        });
        Ok(sessions)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// As they were when the session was opened.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// An empty reader; [`Trace::refresh`] fills it.
    pub fn trace(&self, chain: usize) -> Trace {
        Trace::new(self.chain(chain).trace())
    }

    /// The model as its runner last published it.
    pub fn view(&self, chain: usize) -> Option<ModelView> {
        files::read_json(&self.chain(chain).view())
    }

    /// What the learner said about the inputs, then what runners met in the chains. One line each.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> = files::read_json(&self.path.join(WARNINGS)).unwrap_or_default();
        let heartbeats = self.chains().filter_map(|chain| heartbeat::Heartbeat::read(&chain));
        warnings.extend(heartbeats.flat_map(|heartbeat| heartbeat.warnings));
        warnings
    }

    /// Asks every running chain to save and stop, and returns how many there were. Does not wait.
    pub fn request_stop(&self) -> Result<usize> {
        let status = self.status();
        let running = self.chains().filter(|chain| status.chains[chain.number].state == State::Running);
        running.map(|chain| files::replace(&chain.stop_request(), b"").map(|()| 1)).sum()
    }

    /// An error unless the session has a chain of this number.
    pub fn check_chain(&self, chain: usize) -> Result<()> {
        let last = self.settings.chains - 1;
        let known = if last == 0 { "only chain 0".to_owned() } else { format!("chains 0 to {last}") };
        ensure!(chain <= last, "there is no chain {chain}: {} has {known}", self.path.display());
        Ok(())
    }

    fn chain(&self, number: usize) -> ChainFolder {
        ChainFolder::new(&self.path, number)
    }

    fn chains(&self) -> impl Iterator<Item = ChainFolder> {
        (0..self.settings.chains).map(|number| self.chain(number))
    }
}
