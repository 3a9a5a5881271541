//! The names of one chain's files.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct ChainFolder {
    pub number: usize,
    pub path: PathBuf,
}

impl ChainFolder {
    pub fn new(session: &Path, number: usize) -> Self {
        Self { number, path: session.join(format!("chain-{number}")) }
    }

    pub fn trace(&self) -> PathBuf {
        self.path.join("trace.csv")
    }

    pub fn checkpoint(&self) -> PathBuf {
        self.path.join("checkpoint")
    }

    pub fn previous_checkpoint(&self) -> PathBuf {
        self.path.join("checkpoint.previous")
    }

    pub fn heartbeat(&self) -> PathBuf {
        self.path.join("status.json")
    }

    pub fn view(&self) -> PathBuf {
        self.path.join("view.json")
    }

    pub fn hidden(&self) -> PathBuf {
        self.path.join("hidden")
    }

    pub fn samples(&self) -> PathBuf {
        self.path.join("samples.jsonl")
    }

    pub fn lock(&self) -> PathBuf {
        self.path.join("lock")
    }

    pub fn owner(&self) -> PathBuf {
        self.path.join("owner")
    }

    pub fn stop_request(&self) -> PathBuf {
        self.path.join("stop")
    }
}
