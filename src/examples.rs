//! The grammars of `grammars/` with their corpora, built into the binary.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    /// The stem of its two files.
    pub name: &'static str,
    pub title: &'static str,
    pub grammar: &'static str,
    pub corpus: &'static str,
    /// What `score` and `train` need in order to read the corpus.
    pub flags: &'static [&'static str],
}

impl Example {
    pub fn grammar_file(&self) -> String {
        format!("{}.pcfg", self.name)
    }

    pub fn corpus_file(&self) -> String {
        format!("{}.txt", self.name)
    }

    /// Never overwrites. Returns the files that were already there with other contents.
    pub fn write_into(&self, folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        let mut kept = Vec::new();
        for (name, text) in [(self.grammar_file(), self.grammar), (self.corpus_file(), self.corpus)] {
            let path = folder.join(name);
            match File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    if !fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
                        kept.push(path);
                    }
                }
                written => written.with_context(|| format!("cannot write {}", path.display()))?,
            }
        }
        Ok(kept)
    }
}

macro_rules! example {
    ($name:literal, $title:literal $(, $flag:literal)*) => {
        Example {
            name: $name,
            title: $title,
            grammar: include_str!(concat!("../grammars/", $name, ".pcfg")),
            corpus: include_str!(concat!("../grammars/", $name, ".txt")),
            flags: &[$($flag),*],
        }
    };
}

pub const ALL: &[Example] = &[
    example!("word-classes", "Learn parts of speech from word order"),
    example!("bear", "A left-acyclic piece of English"),
    example!("sound", "A sound grammar: where prepositions attach"),
    example!("critical", "A critical grammar: menus of infinite mean length"),
    example!("unsound", "An unsound grammar: a third of it never ends"),
    example!("segmentation", "Find the words in text without spaces", "--chars"),
    example!("hairpin", "Discover base pairing in RNA hairpins", "--chars"),
    example!("server-log", "Recover the tasks behind a log of requests"),
];
