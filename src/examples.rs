//! The examples of `grammars/`, built into the binary.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    /// The stem of its files.
    pub name: &'static str,
    pub title: &'static str,
    /// What it is meant for, as in `train METHOD`.
    pub method: &'static str,
    /// `None` for data that is learned from alone.
    pub grammar: Option<&'static str>,
    pub corpus: &'static str,
    corpus_extension: &'static str,
    /// For a treebank, new sentences to parse.
    sentences: Option<&'static str>,
    /// What `score` and `train` need in order to read the corpus, as `--name` or `--name=value`.
    pub flags: &'static [&'static str],
}

impl Example {
    pub fn grammar_file(&self) -> String {
        format!("{}.pcfg", self.name)
    }

    pub fn corpus_file(&self) -> String {
        format!("{}.{}", self.name, self.corpus_extension)
    }

    /// Never overwrites. Returns the files that were already there with other contents.
    pub fn write_into(&self, folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        let mut kept = Vec::new();
        let grammar = self.grammar.map(|text| (self.grammar_file(), text));
        let sentences = self.sentences.map(|text| (format!("{}.txt", self.name), text));
        for (name, text) in grammar.into_iter().chain([(self.corpus_file(), self.corpus)]).chain(sentences) {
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
            method: "em",
            grammar: Some(include_str!(concat!("../grammars/", $name, ".pcfg"))),
            ..example!($name as "txt", $title $(, $flag)*)
        }
    };
    ($name:literal as $extension:literal, $title:literal $(, $flag:literal)*) => {
        Example {
            name: $name,
            title: $title,
            method: "vhmm",
            grammar: None,
            sentences: None,
            corpus: include_str!(concat!("../grammars/", $name, ".", $extension)),
            corpus_extension: $extension,
            flags: &[$($flag),*],
        }
    };
}

/// The first is what a newcomer trains, so it is one that takes long enough to be watched.
pub const ALL: &[Example] = &[
    example!("drive" as "csv", "Find stops and turns in a simulated drive", "--columns=speed,steering,pedal,brake", "--time-column=time", "--label-column=label"),
    example!("word-classes", "Learn parts of speech from word order"),
    example!("toy" as "tsv", "Find five hidden states, and where they look back two"),
    example!("bear", "A left-acyclic piece of English"),
    example!("sound", "A sound grammar: where prepositions attach"),
    example!("critical", "A critical grammar: menus of infinite mean length"),
    example!("unsound", "An unsound grammar: a third of it never ends"),
    example!("segmentation", "Find the words in text without spaces", "--chars"),
    example!("syllables", "Cut phonemic English into syllables", "--chars"),
    example!("hairpin", "Discover base pairing in RNA hairpins", "--chars"),
    example!("server-log", "Recover the tasks behind a log of requests"),
    example!("brackets", "Two kinds of brackets, also for `train hdp`"),
    Example {
        method: "tig",
        sentences: Some(include_str!("../grammars/adverbs.txt")),
        ..example!("adverbs" as "mrg", "Find idioms and inserted adverbs in a treebank")
    },
];
