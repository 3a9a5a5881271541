//! A saved session with one file changed gives an error or works.
//!
//! A checksum would stop nearly every change to a checkpoint, so it is also changed behind a true one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::seed;
use crate::learn::vhmm::Evidence;
use crate::memory::Bytes;
use crate::session::{Method, Problem, Session};

pub(super) const FIXTURES: [&str; 6] = ["em", "mcmc", "hdp", "vhmm-words", "vhmm-numbers", "tig"];
const LIMIT: Bytes = Bytes(8 << 20);
const CHECKPOINT: &str = "chain-0/checkpoint";
/// The magic word and the checksum.
const HEADER: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// What a learner saved.
    Learner,
    /// All of a checkpoint that follows its checksum.
    Body,
    /// Less its checksum.
    Hidden,
    File(&'static str),
}

const PARTS: [Part; 8] = [
    Part::Learner,
    Part::Body,
    Part::File(CHECKPOINT),
    Part::File("session.toml"),
    Part::File("chain-0/trace.csv"),
    Part::Hidden,
    Part::File("chain-0/status.json"),
    Part::File("chain-0/view.json"),
];

/// Enough of a checkpoint to replace its learner.
#[derive(Serialize, Deserialize)]
struct Envelope {
    position: serde_json::Value,
    #[serde(with = "serde_bytes")]
    learner: Vec<u8>,
}

impl Part {
    fn file(self) -> &'static str {
        match self {
            Self::Learner | Self::Body => CHECKPOINT,
            Self::Hidden => "chain-0/hidden",
            Self::File(name) => name,
        }
    }

    fn of(self, file: &[u8]) -> Vec<u8> {
        match self {
            Self::Learner => envelope(file).learner,
            Self::Body => file[HEADER..].into(),
            Self::Hidden => file[..file.len() - 4].into(),
            Self::File(_) => file.into(),
        }
    }

    /// `file` with `bytes` in the place of this part.
    fn replaced(self, file: &[u8], bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Learner => {
                let state = rmp_serde::to_vec_named(&Envelope { learner: bytes.into(), ..envelope(file) });
                Self::Body.replaced(file, &[&file[HEADER..HEADER + 4], &state.unwrap()].concat())
            }
            Self::Body => [&file[..HEADER - 4], &crc32fast::hash(bytes).to_le_bytes(), bytes].concat(),
            Self::Hidden => crate::session::hidden::with_checksum(bytes.into()),
            Self::File(_) => bytes.into(),
        }
    }
}

fn envelope(checkpoint: &[u8]) -> Envelope {
    rmp_serde::from_slice(&checkpoint[HEADER + 4..]).unwrap()
}

fn original(fixture: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(fixture)
}

/// A copy of a fixture, in which files can be changed.
struct Scratch {
    folder: tempfile::TempDir,
    problem: Problem,
}

thread_local!(static COPIES: [Scratch; FIXTURES.len()] = FIXTURES.map(Scratch::of));

impl Scratch {
    fn of(fixture: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut pending = vec![PathBuf::new()];
        while let Some(inner) = pending.pop() {
            let (from, to) = (original(fixture).join(&inner), folder.path().join(&inner));
            if from.is_dir() {
                fs::create_dir_all(to).unwrap();
                pending.extend(from.read_dir().unwrap().map(|entry| inner.join(entry.unwrap().file_name())));
            } else {
                fs::copy(from, to).unwrap();
            }
        }
        Self { problem: Session::open(folder.path()).unwrap().problem(LIMIT).unwrap(), folder }
    }
}

/// Puts a file back, also after a panic.
struct Undo(PathBuf, Vec<u8>);

impl Drop for Undo {
    fn drop(&mut self) {
        let _ = rewrite(&self.0, &self.1);
    }
}

/// Some file systems wait for the disk when a file is overwritten.
fn rewrite(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let _ = fs::remove_file(path);
    fs::write(path, bytes)
}

/// Those of the learners come first, in the order of [`FIXTURES`].
pub fn seeds() -> Vec<Vec<u8>> {
    let pairs = PARTS.into_iter().flat_map(|part| FIXTURES.map(|fixture| (part, fixture)));
    let of = |((part, fixture), choice): ((Part, &str), u8)| {
        Some(seed(choice, part.of(&fs::read(original(fixture).join(part.file())).ok()?)))
    };
    pairs.zip(0..).filter_map(of).collect()
}

pub fn check(bytes: &[u8]) {
    let _ = outcome(bytes);
}

pub(super) fn outcome(bytes: &[u8]) -> Result<()> {
    let Some((&choice, bytes)) = bytes.split_first() else { return Ok(()) };
    let (fixture, part) = (usize::from(choice) % FIXTURES.len(), usize::from(choice) / FIXTURES.len());
    let part = PARTS[part % PARTS.len()];
    COPIES.with(|copies| {
        let Scratch { folder, problem } = &copies[fixture];
        let path = folder.path().join(part.file());
        let undo = Undo(path.clone(), fs::read(&path).unwrap_or_default());
        rewrite(&path, &part.replaced(&undo.1, bytes)).unwrap();
        let session = Session::open(folder.path())?;
        match part.file() {
            CHECKPOINT => export(&session).and(resume(&session, problem)),
            "session.toml" => export(&session).and(resume(&session, &session.problem(LIMIT)?)),
            _ => watch(&session),
        }
    })
}

fn resume(session: &Session, problem: &Problem) -> Result<()> {
    let mut learner = session.resumed_learner(problem)?;
    learner.plan(session.settings().iterations);
    // A chain that has reached its total is shown without another iteration.
    let _ = (learner.view(), learner.hidden(), learner.warning());
    assert_eq!(learner.iterate()?.values.len(), learner.columns().len());
    let _ = (learner.view(), learner.hidden(), learner.sample(), learner.warning());
    learner.save().map(drop)
}

fn export(session: &Session) -> Result<()> {
    match session.settings().method {
        Method::Em(_) | Method::Mcmc(_) | Method::Hdp(_) => {
            let estimate = session.learned_rules(Some(0))?.value;
            let _ = (estimate.intervals(), crate::grammar::write_pcfg(&estimate.grammar));
        }
        Method::Vhmm(_) => {
            session.learned_labelling(Some(0))?;
            let model = session.learned_vhmm(Some(0), LIMIT)?.value;
            model.tag(model.observations(), Evidence::Whole)?;
        }
        Method::Tig(_) => {
            let treebank = session.treebank(LIMIT)?;
            session.elementary_trees(&treebank, Some(0))?;
            session.trained_tig(&treebank, Some(0), Default::default())?.parse(&["we", "often", "ran"], 1);
        }
    }
    Ok(())
}

fn watch(session: &Session) -> Result<()> {
    let _ = (session.status().progress(), session.warnings(), session.view(0), session.labelling(0));
    session.current_trees(0).into_iter().flatten().for_each(|(_, tree)| drop(tree.to_string()));
    if let Ok(treebank) = session.treebank(LIMIT)
        && let Some(derivations) = session.derivations(&treebank, 0)
    {
        derivations.iter().flatten().for_each(|derivation| drop(derivation.to_string()));
    }
    let mut trace = session.trace(0);
    trace.refresh()?;
    assert!(!trace.refresh()?, "an unchanged trace was read differently");
    trace.write_rows("", &mut Vec::new())?;
    session.best_chain().map(drop)
}
