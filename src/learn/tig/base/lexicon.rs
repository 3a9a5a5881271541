//! The terminals, and their probabilities under each tag.
//!
//! A word seen twice is a terminal, and a class stands for any other. A word suits a tag by
//! P(tag | word) = (count(tag, word) + k P(tag | spelling)) / (count(word) + k), and Bayes' rule turns that
//! into P(terminal | tag). In the paper's setting k is 0.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Symbol;
use super::classes::{ANY, classes_of};
use super::spelling::{Spelling, features};
use crate::learn::tig::forest::Leaf;
use crate::names::{Names, index_type};

index_type!(Terminal);

/// The k of the formula.
const WEIGHT_OF_SPELLING: f64 = 0.5;
const LEAST_SHARE_OF_A_TAG: f64 = 1e-4;
const MOST_USES_OF_A_RARE_WORD: f64 = 5.0;
const SMALLEST_CLASS: usize = 60;
/// Lets a class take every tag.
const STRAY_COUNT: f64 = 1e-3;

/// A number for some of the tags, by their places in [`Lexicon::tags`].
type ByTag = SmallVec<[(usize, f64); 2]>;

pub struct Lexicon {
    tags: Vec<Symbol>,
    words: Names,
    /// Of each word.
    counts: Vec<ByTag>,
    own_terminals: Vec<Option<Terminal>>,
    /// They are the first terminals.
    classes: Names,
    entries: Vec<Entry>,
    /// Of each tag: the sum that turns P(tag | terminal) count(terminal) into a probability.
    totals: Vec<f64>,
    /// None in the paper's setting.
    spelling: Option<Spelling>,
}

#[derive(Default)]
struct Entry {
    /// None for a class.
    word: Option<u32>,
    /// The words that a class stands for, with their tags.
    members: Vec<(u32, Symbol)>,
    count: f64,
    /// P(tag | terminal).
    tags: ByTag,
}

fn count(counts: &mut ByTag, tag: usize, amount: f64) {
    match counts.iter_mut().find(|(own, _)| *own == tag) {
        Some((_, count)) => *count += amount,
        None => counts.push((tag, amount)),
    }
}

fn total(counts: &ByTag) -> f64 {
    counts.iter().map(|(_, count)| count).sum()
}

impl Lexicon {
    /// From each token: its text, whether it begins a sentence, and its tag.
    pub fn new(tokens: &[(&str, bool, Symbol)], is_paper: bool) -> Self {
        let mut tags: Vec<Symbol> = tokens.iter().map(|token| token.2).collect();
        tags.sort_unstable();
        tags.dedup();
        let (mut words, mut counts, mut rows) = (Names::default(), Vec::new(), Vec::new());
        for &(text, is_first, tag) in tokens {
            let (word, tag) = (words.intern(text), tags.partition_point(|&own| own < tag));
            counts.resize(words.len(), ByTag::new());
            count(&mut counts[word as usize], tag, 1.0);
            rows.push((word, is_first, tag));
        }
        rows.sort_unstable();
        rows.dedup();
        let mut lexicon = Self {
            own_terminals: vec![None; words.len()],
            totals: vec![0.0; tags.len()],
            tags,
            words,
            counts,
            classes: Names::default(),
            entries: Vec::new(),
            spelling: None,
        };
        lexicon.spelling = (!is_paper).then(|| lexicon.fit_spelling(&rows));
        rows.retain(|&(word, ..)| total(&lexicon.counts[word as usize]) == 1.0);
        lexicon.add_classes(&rows);
        lexicon.add_words();
        for entry in &lexicon.entries {
            entry.tags.iter().for_each(|&(tag, share)| lexicon.totals[tag] += share * entry.count);
        }
        lexicon
    }

    fn fit_spelling(&self, rows: &[(u32, bool, usize)]) -> Spelling {
        let rare =
            rows.iter().filter(|&&(word, ..)| total(&self.counts[word as usize]) <= MOST_USES_OF_A_RARE_WORD);
        let examples =
            rare.map(|&(word, is_first, tag)| (self.features(self.words.name(word), is_first), tag));
        Spelling::fit(&examples.collect::<Vec<_>>(), self.tags.len())
    }

    fn features(&self, word: &str, is_first: bool) -> Vec<u64> {
        features(word, is_first, |related| {
            let counts = &self.counts[self.words.find(related)? as usize];
            counts.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(tag, _)| tag)
        })
    }

    fn add_classes(&mut self, seen_once: &[(u32, bool, usize)]) {
        let is_paper = self.spelling.is_none();
        let mut sizes = FxHashMap::<String, usize>::default();
        self.classes.intern(ANY);
        for &(word, is_first, _) in seen_once {
            for class in classes_of(self.words.name(word), is_first, is_paper) {
                let size = sizes.entry(class.clone()).or_default();
                *size += 1;
                if is_paper || *size >= SMALLEST_CLASS {
                    self.classes.intern(&class);
                }
            }
        }
        self.entries.resize_with(self.classes.len(), Entry::default);
        for &(word, is_first, tag) in seen_once {
            let class = self.class(self.words.name(word), is_first).index();
            count(&mut self.entries[class].tags, tag, 1.0);
            self.entries[class].members.push((word, self.tags[tag]));
        }
        // A class that got few words, or none, leans on the tags that take many different words.
        let mut variety = vec![0.0; self.tags.len()];
        self.counts.iter().flatten().for_each(|&(tag, _)| variety[tag] += 1.0 / self.words.len() as f64);
        for entry in &mut self.entries {
            (0..variety.len())
                .for_each(|tag| count(&mut entry.tags, tag, STRAY_COUNT + variety[tag].powi(2)));
            entry.count = total(&entry.tags);
            entry.tags.iter_mut().for_each(|(_, share)| *share /= entry.count);
        }
    }

    fn add_words(&mut self) {
        for word in 0..self.words.len() {
            let count = total(&self.counts[word]);
            if count > 1.0 {
                let tags = self.suited(self.words.name(word as u32), false);
                self.own_terminals[word] = Some(Terminal::new(self.entries.len()));
                self.entries.push(Entry { word: Some(word as u32), count, tags, ..Entry::default() });
            }
        }
    }

    /// P(tag | word), without the tags that are hardly possible.
    fn suited(&self, word: &str, is_first: bool) -> ByTag {
        let mut tags =
            self.words.find(word).map_or_else(ByTag::new, |word| self.counts[word as usize].clone());
        if let Some(spelling) = &self.spelling {
            let seen = total(&tags);
            for (tag, &share) in spelling.predict(&self.features(word, is_first)).iter().enumerate() {
                let suggested = WEIGHT_OF_SPELLING * f64::from(share);
                if suggested >= LEAST_SHARE_OF_A_TAG * (seen + WEIGHT_OF_SPELLING) {
                    count(&mut tags, tag, suggested);
                }
            }
        }
        let sum = total(&tags);
        tags.iter_mut().for_each(|(_, share)| *share /= sum);
        tags
    }

    fn class(&self, word: &str, is_first: bool) -> Terminal {
        let classes = classes_of(word, is_first, self.spelling.is_none());
        Terminal::new(classes.iter().find_map(|class| self.classes.find(class)).unwrap_or(0) as usize)
    }

    pub fn terminal(&self, word: &str, is_first: bool) -> Terminal {
        let own = self.words.find(word).and_then(|word| self.own_terminals[word as usize]);
        own.unwrap_or_else(|| self.class(word, is_first))
    }

    pub fn terminals(&self) -> impl Iterator<Item = Terminal> + Clone + use<> {
        (0..self.entries.len()).map(Terminal::new)
    }

    pub fn is_class(&self, terminal: Terminal) -> bool {
        terminal.index() < self.classes.len()
    }

    pub fn name(&self, terminal: Terminal) -> &str {
        match self.entries[terminal.index()].word {
            Some(word) => self.words.name(word),
            None => self.classes.name(terminal.index() as u32),
        }
    }

    /// The words of the treebank that a class stands for under this tag.
    pub fn members(&self, class: Terminal, tag: Symbol) -> Vec<&str> {
        let members = self.entries[class.index()].members.iter().filter(|(_, own)| *own == tag);
        members.map(|&(word, _)| self.words.name(word)).collect()
    }

    pub fn leaf(&self, terminal: Terminal, tag: Symbol) -> Option<Leaf> {
        let entry = &self.entries[terminal.index()];
        let &(tag, share) = entry.tags.iter().find(|&&(own, _)| self.tags[own] == tag)?;
        Some(Leaf { terminal, probability: (share * entry.count / self.totals[tag]) as f32, evidence: 1.0 })
    }

    /// The tags that a word of a new sentence may have.
    pub fn leaves(&self, word: &str, is_first: bool) -> Vec<(Symbol, Leaf)> {
        let terminal = self.terminal(word, is_first);
        let entry = &self.entries[terminal.index()];
        let own = (self.is_class(terminal) && self.spelling.is_some()).then(|| self.suited(word, is_first));
        let own = own.filter(|own| !own.is_empty());
        let leaf = |&(tag, share): &(usize, f64)| {
            let evidence = match &own {
                Some(own) => own.iter().find(|&&(own, _)| own == tag)?.1 / share,
                None => 1.0,
            };
            Some((self.tags[tag], Leaf { evidence: evidence as f32, ..self.leaf(terminal, self.tags[tag])? }))
        };
        entry.tags.iter().filter_map(leaf).collect()
    }
}
