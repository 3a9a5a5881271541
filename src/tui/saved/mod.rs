//! `workbench.toml`: what was on screen when a session was left.
//!
//! These names are stored for good. Any may be missing, and no value is trusted: each view checks its own
//! against what there is now. Lines, steps, sentences and parses count from 1, chains and states from 0.

mod file;

pub use file::{read, write};

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Saved {
    pub format: Option<u32>,
    /// Where the session then lay, to find the files that did not move with it.
    pub saved_in: Option<PathBuf>,
    pub view: Option<String>,
    pub grammar: SavedGrammar,
    pub runs: SavedRuns,
    pub timeline: SavedTimeline,
    pub trees: SavedTrees,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedGrammar {
    pub file: Option<PathBuf>,
    /// The run whose learned grammar was open in place of a file.
    pub learned_by: Option<PathBuf>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub top_line: Option<usize>,
    pub left_column: Option<usize>,
    /// Whether the wheel had taken the window away from the cursor.
    pub scrolled_away: Option<bool>,
    pub tried: Option<String>,
    pub pane: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedRuns {
    pub selected: Option<PathBuf>,
    /// By their letters.
    pub pinned: BTreeMap<String, PathBuf>,
    pub column: Option<String>,
    pub axis: Option<String>,
    pub clipped: Option<bool>,
    pub pane: Option<String>,
}

/// Of the selected run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedTimeline {
    /// Only if the user chose one.
    pub chain: Option<usize>,
    /// A step of the whole series, which also tells the sequence.
    pub cursor: Option<usize>,
    pub first_step: Option<usize>,
    /// 0 when each step is spelled out.
    pub steps_per_cell: Option<usize>,
    pub first_channel: Option<usize>,
    pub state: Option<usize>,
    pub pane: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedTrees {
    pub corpus: Option<PathBuf>,
    pub chars: Option<bool>,
    pub lowercase: Option<bool>,
    pub shows_sampled: Option<bool>,
    /// Among the best parses.
    pub best: SavedTree,
    /// Among the trees of the selected run.
    pub sampled: SavedTree,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedTree {
    /// Of the corpus. Without it, the tried sentence or else the first.
    pub sentence: Option<usize>,
    pub parse: Option<usize>,
    /// The columns and rows that were scrolled out of sight.
    pub scroll: Option<[usize; 2]>,
    pub pane: Option<String>,
}

/// The one of `choices` that has this saved name.
pub fn named<T: Copy, const N: usize>(name: &Option<String>, names: [&str; N], choices: [T; N]) -> Option<T> {
    names.iter().position(|known| Some(*known) == name.as_deref()).map(|place| choices[place])
}

/// From a saved number, which counts from 1.
pub fn index(number: Option<usize>) -> usize {
    number.unwrap_or(0).saturating_sub(1)
}

impl SavedGrammar {
    pub fn is_open(&self) -> bool {
        self.file.is_some() || self.learned_by.is_some()
    }
}

impl Saved {
    /// Replaces every path, or drops it. `change` is told whether it is that of a session.
    fn change_paths(&mut self, mut change: impl FnMut(PathBuf, bool) -> Option<PathBuf>) {
        let Self { grammar, runs, trees, .. } = self;
        let paths = [
            (&mut grammar.file, false),
            (&mut trees.corpus, false),
            (&mut grammar.learned_by, true),
            (&mut runs.selected, true),
        ];
        for (path, is_session) in paths {
            *path = path.take().and_then(|path| change(path, is_session));
        }
        runs.pinned.retain(|_, path| change(path.clone(), true).map(|changed| *path = changed).is_some());
    }

    /// For when another run is selected than the one that was.
    pub fn forget_run(&mut self) {
        (self.runs.selected, self.timeline, self.trees.sampled) = Default::default();
    }
}
