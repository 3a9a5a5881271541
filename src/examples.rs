//! The grammars of `grammars/` with their corpora, built into the binary.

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
    example!("critical", "A critical grammar: lists of infinite mean length"),
    example!("unsound", "An unsound grammar: a third of it never ends"),
    example!("segmentation", "Find the words in text without spaces", "--chars"),
    example!("hairpin", "Discover base pairing in RNA hairpins", "--chars"),
    example!("server-log", "Recover the tasks behind a log of requests"),
];
